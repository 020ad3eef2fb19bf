package dev.longshot.sampling.internal.along;

import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.choice.Advice;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.splitting.SplittingPlan;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.apache.commons.math3.util.FastMath;

/**
 * Splitting at fixed times for a first passage. A run's score is the depth of its coordinate, so every level holds about as many runs. A
 * replicate's notes are the weighted times that its runs spent above none of the levels, above one, and so on; and then how
 * {@link WeightWindow#busy} its selections were.
 *
 * @param depths those of the share of the time that runs spend above each level
 * @param interval between selections, in steps
 */
record PassageSplitter(Coordinate coordinate, Depths depths, double interval, Copies copies) implements PathAlgorithm {
    static final int ROUNDS = 4;

    /** The population may grow to this multiple of its usual size. */
    private static final double CROWDING = 4;

    /** Selections are spaced so that about this share of the runs is split or plays roulette at each. */
    private static final double BUSY = 0.2;

    private static final double LONGEST_STRETCH = 8;

    /** What {@link #refined} found. */
    record Tuning(Depths depths, double interval) {}

    /**
     * Rough depths starve some levels and flood others. A few small rounds measure them, and each reaches further.
     *
     * @param spacing whether they also lengthen the interval, where most selections would change nothing
     */
    Tuning refined(
            PathRules rules,
            double stepsEach,
            double length,
            boolean spacing,
            StepCap cap,
            Seed seed,
            Workers workers) {
        double apart = interval;
        Depths table = depths.extended();
        double[] times = new double[table.levels().length + 1];
        int particles = (int) Math.max(FEWEST, Math.min(mostParticles(rules) / 2.0, stepsEach / 2 / length));

        for (int round = 0; round < ROUNDS; round++) {
            double busy = 0;
            for (Passages one : new PassageSplitter(coordinate, table, apart, copies)
                    .run(
                            rules,
                            size(rules, particles, 2, particles * length),
                            cap,
                            false,
                            seed.child(round),
                            workers)) {

                // Later rounds have better depths, and count for more.
                Vectors.add(times, round + 1.0, one.notes()[0]);
                busy += one.notes()[1][0] / 2;
            }
            if (spacing && round > 0) {
                double stretch = Math.min(LONGEST_STRETCH, BUSY / Math.max(1e-9, busy));
                apart = interval * Math.max(1, Math.floor(Math.min(length / FEWEST, apart * stretch) / interval));
            }
            table = table.measured(times);
        }
        return new Tuning(table, apart);
    }

    @Override
    public String method() {
        return SplittingPlan.TYPE;
    }

    @Override
    public Object inputs() {
        return List.of(method(), coordinate.inputs(), depths, interval, copies.inputs());
    }

    /** Where runs go on to the horizon, the bound on the population is one on the steps. */
    @Override
    public double limit(PathRules rules, double expected) {
        return rules.event.before().isEmpty() ? Double.POSITIVE_INFINITY : PathAlgorithm.super.limit(rules, expected);
    }

    @Override
    public int fewestOfUse() {
        return 5 * FEWEST;
    }

    @Override
    public String settings(PathRules rules) {
        return coordinate.name() + " as the reaction coordinate, selections at intervals of "
                + Numbers.brief(interval * rules.simulator.timeStep()) + ", ";
    }

    @Override
    public Estimate judged(Estimate estimate, List<Passages> replicates) {
        return Advice.withNextStep(estimate, Coordinate.REMEDY);
    }

    @Override
    public Passages replicate(PathRules rules, Propagator propagator, int particles, boolean traced, Seed seed) {
        ToDoubleFunction<Run> gauge = coordinate.gauge().on(rules, propagator);
        Passages.Tally tally = new Passages.Tally(rules, seed);
        // Each unit of depth will hold about as many runs as there are at first.
        int first = (int) Math.max(2, particles / (1 + depths.after(depths.levels().length)));
        WeightWindow population = new WeightWindow(propagator, copies, first, traced, seed);
        double[] times = new double[depths.levels().length + 1];
        ToDoubleFunction<Run> score = run -> {
            int passed = depths.passed(gauge.applyAsDouble(run));
            times[passed] += FastMath.exp(run.logWeight);
            return depths.after(passed);
        };
        for (long selection = 1; !population.runs().isEmpty() && !propagator.exhausted(); selection++) {
            for (Run run : population.runs()) {
                if (run.reached > run.tallied) {
                    tally.add(run, StrictMath.exp(run.logWeight));
                }
            }
            population.select(score, CROWDING * particles, -StrictMath.log(first));
            propagator.move(population.runs(), selection * interval, Propagator.NEVER);
        }
        population.release();
        return tally.finish(propagator, times, new double[] {population.busy()});
    }
}
