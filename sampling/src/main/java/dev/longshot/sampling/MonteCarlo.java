package dev.longshot.sampling;

import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.Simulator;
import dev.longshot.sampling.internal.math.Counts;
import dev.longshot.sampling.internal.math.Vectors;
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
        IntFunction<Replicate> task = index -> replicate(event, seed.child(index));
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

    private Replicate replicate(Event event, Seed seed) {
        int steps = solver.simulator().steps();
        long stepsPerBatch = (long) solver.simulator().batch() * steps;
        Packing<double[]> packing = new Packing<>(Packet::add, Packet::next, hits -> stepsPerBatch);
        Solver.Batch<S, double[]> run = (states, batchSeed) -> hits(event, solver.advance(states, 0, steps, batchSeed));
        IntFunction<double[]> batch = index -> solver.fresh(index, particles, seed, run);
        double[] hits = solver.workers()
                .sumInRounds(
                        new Tasks<>(seed, solver.batches(particles), 0, packing, batch),
                        BATCHES_PER_ROUND,
                        new double[event.thresholds().size()],
                        (a, b) -> Vectors.tabulate(a.length, level -> a[level] + b[level]));
        double[] shares = Vectors.map(hits, count -> count / particles);
        return new Replicate(
                shares, Vectors.scaled(shares, particles), (long) particles * steps, List.of(), Optional.empty());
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
