package dev.longshot.sampling.internal.along;

import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.internal.choice.Advice;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.rng.UniformRandomProvider;

/**
 * Adaptive multilevel splitting, in the generalised form of Bréhier, Gazeau, Goudenège, Lelièvre and Rousset (2016).
 *
 * <p>Each run is paused where its coordinate is higher than ever before. The next level is the median of those values. The runs that are
 * not strictly above it go on until they are, or until they end. All that ended as a miss, ties included, are replaced by copies of the
 * others, and the common weight falls by the share that was lost. If all are lost, nothing more is added.
 *
 * <p>A level depends only on the past, so the estimate is unbiased for any coordinate and any number of particles. A run never gets
 * beyond the state from which it may be copied, so one state for each particle is all that is held.
 *
 * @param recording whether a replicate's notes are its {@link TrainingSamples}, and not its {@link Depths}
 */
record AdaptiveMultilevelSplitting(Coordinate coordinate, Copies copies, boolean recording) implements PathAlgorithm {
    static final String TYPE = "ams";

    /** The median is taken of this many runs. */
    private static final int POLLED = 63;

    private static final double SMALLEST = 1e-300;

    @Override
    public String method() {
        return TYPE;
    }

    @Override
    public Object inputs() {
        return List.of(TYPE, coordinate.inputs(), copies.inputs());
    }

    @Override
    public String settings(PathRules rules) {
        return coordinate.name() + " as the reaction coordinate, ";
    }

    @Override
    public Estimate judged(Estimate estimate, List<Passages> replicates) {
        return Advice.withNextStep(estimate, Coordinate.REMEDY);
    }

    @Override
    public Passages replicate(PathRules rules, Propagator propagator, int particles, boolean traced, Seed seed) {
        UniformRandomProvider random = seed.random();
        Coordinate.Reading gauge = coordinate.gauge().on(rules, propagator);
        Passages.Tally tally = new Passages.Tally(rules, seed);
        TrainingSamples entries = new TrainingSamples(rules, recording, seed.child("diary"));
        Depths.Builder depths = new Depths.Builder();
        List<Run> runs = propagator.start(particles, traced);
        runs.stream().filter(Run::going).forEach(run -> run.coordinate = gauge.applyAsDouble(run));
        double level = Double.NEGATIVE_INFINITY;
        double mass = 1;
        int hits = 0;
        while (true) {
            List<Run> going = new ArrayList<>(runs.size());
            for (Run run : runs) {
                tally.add(run, mass / particles);
                rules.keep(run, mass / particles);
                entries.paused(run, mass);
                if (run.going()) {
                    going.add(run);
                } else {
                    hits += run.fate == Run.Fate.HIT ? 1 : 0;
                    propagator.release(run);
                }
            }
            runs = going;
            int survivors = runs.size() + hits;
            if (runs.isEmpty() || propagator.exhausted() || mass < SMALLEST) {
                break;
            }
            // Evenly spaced survivors are copied. A copy of one that has reached the event only counts.
            List<Run> parents = new ArrayList<>();
            double offset = random.nextDouble();
            for (int k = 0, lost = particles - survivors; k < lost; k++) {
                int index = Math.min(survivors - 1, (int) ((k + offset) * survivors / lost));
                if (index < runs.size()) {
                    parents.add(runs.get(index));
                } else {
                    hits++;
                }
            }
            runs.addAll(propagator.copies(parents, copies.cloner()));
            mass *= (double) survivors / particles;
            depths.add(level, mass);
            level = median(runs);
            climb(runs, level, mass, propagator, gauge, entries);
        }
        runs.forEach(propagator::release);
        return tally.finish(propagator, recording ? entries.rows() : depths.rows());
    }

    private static void climb(
            List<Run> runs,
            double level,
            double mass,
            Propagator propagator,
            Coordinate.Reading gauge,
            TrainingSamples entries) {
        List<Run> low = new ArrayList<>(runs.size());
        for (Run run : runs) {
            if (run.coordinate <= level) {
                low.add(run);
            }
        }
        propagator.move(low, Double.POSITIVE_INFINITY, new Propagator.Pause() {
            @Override
            public boolean test(Run run) {
                entries.moved(run, mass);
                run.coordinate = gauge.applyAsDouble(run);
                return run.coordinate > level;
            }

            @Override
            public void sift(List<Run> moved) {
                moved.forEach(run -> entries.moved(run, mass));
                gauge.setAll(moved);
                moved.removeIf(run -> run.coordinate > level);
            }
        });
    }

    private static double median(List<Run> runs) {
        double[] polled = new double[Math.min(POLLED, runs.size())];
        Arrays.setAll(polled, i -> runs.get((int) ((long) i * runs.size() / polled.length)).coordinate);
        Arrays.sort(polled);
        return polled[(polled.length - 1) / 2];
    }
}
