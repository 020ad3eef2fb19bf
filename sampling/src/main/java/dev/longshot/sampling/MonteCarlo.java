package dev.longshot.sampling;

import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.Simulator;
import dev.longshot.sampling.internal.math.Counts;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.paths.Lineages;
import dev.longshot.sampling.internal.paths.PathRecorder;
import dev.longshot.sampling.internal.paths.PathSample;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * Plain Monte Carlo: the share of particles × replicates independent trajectories that reach each threshold. Instances
 * are immutable.
 *
 * @param <S> the simulator's state
 */
public final class MonteCarlo<S> {
    /** Each thread runs this many batches between the points at which a replicate can be saved. */
    private static final int BATCHES_PER_ROUND = 32;

    private final Solver<S> solver;
    private final int particles;
    private final int replicates;

    private MonteCarlo(Solver<S> solver, int particles, int replicates) {
        this.solver = solver;
        this.particles = Counts.atLeast(1, "particles", particles);
        this.replicates = Counts.atLeast(1, "replicates", replicates);
    }

    /** 100 replicates of 1,000 trajectories, on all cores. */
    public static <S> MonteCarlo<S> of(Simulator<S> simulator) {
        return new MonteCarlo<>(new Solver<>(simulator, Workers.allCores()), 1_000, 100);
    }

    /**
     * Sets the trajectories per replicate.
     *
     * @param count from 1
     * @throws IllegalArgumentException if it is less
     */
    public MonteCarlo<S> particles(int count) {
        return new MonteCarlo<>(solver, count, replicates);
    }

    /**
     * Sets the number of replicates.
     *
     * @param count from 1
     * @throws IllegalArgumentException if it is less
     */
    public MonteCarlo<S> replicates(int count) {
        return new MonteCarlo<>(solver, particles, count);
    }

    /** Sets the threads. */
    public MonteCarlo<S> workers(Workers workers) {
        return new MonteCarlo<>(new Solver<>(solver.simulator(), workers), particles, replicates);
    }

    /**
     * Runs every replicate.
     *
     * @return with binomial errors and Clopper-Pearson intervals
     * @throws BlowUpException if the system does not stay finite
     */
    public Tail estimate(Event event, Seed seed) {
        IntFunction<Replicate> task = index -> replicate(
                event,
                PathRecorder.of(solver.workers().ledger(), index, replicates, particles, seed.child(index)),
                seed.child(index));
        List<Replicate> runs = solver.workers().results(new Tasks<>(seed, replicates, 1, Replicate.PACKING, task));
        List<Estimate> estimates = IntStream.range(0, event.thresholds().size())
                .mapToObj(level -> ErrorBars.ofHits(
                        event.thresholds().get(level),
                        runs.stream()
                                .mapToLong(run -> Math.round(run.probabilities()[level] * particles))
                                .sum(),
                        (long) particles * replicates))
                .toList();
        return new Tail(estimates, runs, 0, List.of());
    }

    /** The hits of some runs at each threshold, and the paths of those that are followed, each with the weight 1. */
    private record Tally(double[] hits, PathSample paths) {
        /** This layout is a file format. A sum is followed by its count of batches alone, unless it has paths. */
        static Packing<Tally> packing(long steps) {
            return new Packing<>(
                    (packet, sum) -> {
                        packet.add(sum.hits);
                        if (!sum.paths.paths().isEmpty()) {
                            sum.paths.write(packet::add);
                        }
                    },
                    packet -> new Tally(
                            packet.next(),
                            packet.arrays().size() > 2 ? PathSample.read(packet::next) : PathSample.EMPTY),
                    sum -> steps);
        }

        Tally plus(Tally other) {
            return new Tally(
                    Vectors.less(hits, -1, other.hits),
                    other.paths.paths().isEmpty() ? paths : PathSample.joined(List.of(paths, other.paths)));
        }
    }

    private Replicate replicate(Event event, Optional<PathRecorder> recorder, Seed seed) {
        int steps = solver.simulator().steps();
        IntFunction<Tally> batch = index -> solver.fresh(
                index,
                particles,
                seed,
                (states, own) -> recorder.isPresent() && recorder.get().follows(index)
                        ? recorded(
                                event,
                                recorder.get(),
                                states,
                                (long) index * solver.simulator().batch(),
                                own)
                        : new Tally(hits(event, solver.advance(states, 0, steps, own)), PathSample.EMPTY));
        Tally all = solver.workers()
                .sumInRounds(
                        new Tasks<>(
                                seed,
                                solver.batches(particles),
                                0,
                                Tally.packing((long) solver.simulator().batch() * steps),
                                batch),
                        BATCHES_PER_ROUND,
                        new Tally(new double[event.thresholds().size()], PathSample.EMPTY),
                        Tally::plus);
        recorder.ifPresent(paths -> {
            paths.add(all.paths);
            paths.finish(1.0 / particles);
        });
        double[] shares = Vectors.map(all.hits, count -> count / particles);
        return new Replicate(
                shares, Vectors.scaled(shares, particles), (long) particles * steps, List.of(), Optional.empty());
    }

    /** @param first the index of the first of these runs */
    private Tally recorded(Event event, PathRecorder recorder, List<S> states, long first, Seed seed) {
        Lineages lineages = new Lineages(recorder);
        List<double[]> arrays = solver.saved(states);
        lineages.begin(solver.advance(states, 0, 0, seed), arrays::get, run -> true);
        double[] finals = lineages.advance(
                0, solver.simulator().steps(), (from, to) -> solver.advance(states, from, to, seed), arrays::get);
        return new Tally(hits(event, finals), lineages.ended(i -> first + i, i -> 1));
    }

    private static double[] hits(Event event, double[] finals) {
        return Vectors.of(event.thresholds(), threshold -> {
            int hits = 0;
            for (double value : finals) {
                hits += event.side().reaches(value, threshold) ? 1 : 0;
            }
            return hits;
        });
    }
}
