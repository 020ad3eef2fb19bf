package dev.longshot.sampling;

import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.Simulator;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.stream.IntStream;

/**
 * Plain Monte Carlo: the share of particles × replicates independent trajectories that reach each threshold. Instances
 * are immutable.
 *
 * @param <S> the simulator's state
 */
public final class MonteCarlo<S> {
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

    /** Sets the trajectories per replicate. */
    public MonteCarlo<S> particles(int count) {
        return new MonteCarlo<>(solver, count, replicates);
    }

    /** Sets the number of replicates. */
    public MonteCarlo<S> replicates(int count) {
        return new MonteCarlo<>(solver, particles, count);
    }

    /** Sets the threads. */
    public MonteCarlo<S> workers(Workers workers) {
        return new MonteCarlo<>(new Solver<>(solver.simulator(), workers), particles, replicates);
    }

    /** Runs every replicate. */
    public Tail estimate(Event event, Seed seed) {
        List<Replicate> runs = solver.workers().map(replicates, index -> replicate(event, seed.child(index)));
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
        AtomicLongArray hits = new AtomicLongArray(event.thresholds().size());
        solver.stream(particles, seed, (first, states, batchSeed) -> {
            double[] finals = solver.advance(states, 0, steps, batchSeed);
            for (int level = 0; level < hits.length(); level++) {
                double threshold = event.thresholds().get(level);
                hits.addAndGet(
                        level,
                        Arrays.stream(finals)
                                .filter(value -> event.side().reaches(value, threshold))
                                .count());
            }
        });
        double[] shares = IntStream.range(0, hits.length())
                .mapToDouble(level -> (double) hits.get(level) / particles)
                .toArray();
        return new Replicate(
                shares,
                Arrays.stream(shares).map(share -> share * particles).toArray(),
                (long) particles * steps,
                List.of(),
                Optional.empty());
    }
}
