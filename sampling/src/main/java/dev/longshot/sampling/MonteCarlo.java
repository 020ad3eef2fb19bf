package dev.longshot.sampling;

import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.Simulator;
import dev.longshot.sampling.internal.math.Counts;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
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
        List<Replicate> runs = solver.workers()
                .results(new Tasks<>(
                        seed, replicates, 1, Replicate.PACKING, index -> replicate(event, seed.child(index))));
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
        Checkpoints checkpoints = solver.workers().ledger().checkpoints(seed);
        Optional<Packet> saved = checkpoints.latest().map(Checkpoints.Saved::values);
        double[] hits =
                saved.map(Packet::next).orElse(new double[event.thresholds().size()]);
        int next = saved.map(packet -> (int) packet.next()[0]).orElse(0);
        while (next < solver.batches(particles)) {
            int first = next;
            if (first > 0) {
                checkpoints.offer(() -> new Checkpoints.Saved(
                        (long) first * solver.simulator().batch() * steps,
                        new Packet().add(hits).add(first)));
            }
            int count = Math.min(
                    solver.batches(particles) - first,
                    BATCHES_PER_ROUND * solver.workers().threads());
            solver.workers()
                    .map(
                            count,
                            i -> solver.fresh(
                                    first + i,
                                    particles,
                                    seed,
                                    (states, batchSeed) -> hits(event, solver.advance(states, 0, steps, batchSeed))))
                    .forEach(found -> Arrays.setAll(hits, level -> hits[level] + found[level]));
            next += count;
        }
        checkpoints.finish();
        double[] shares = Arrays.stream(hits).map(count -> count / particles).toArray();
        return new Replicate(
                shares,
                Arrays.stream(shares).map(share -> share * particles).toArray(),
                (long) particles * steps,
                List.of(),
                Optional.empty());
    }

    private static int[] hits(Event event, double[] finals) {
        int[] hits = new int[event.thresholds().size()];
        for (int level = 0; level < hits.length; level++) {
            double threshold = event.thresholds().get(level);
            for (double value : finals) {
                hits[level] += event.side().reaches(value, threshold) ? 1 : 0;
            }
        }
        return hits;
    }
}
