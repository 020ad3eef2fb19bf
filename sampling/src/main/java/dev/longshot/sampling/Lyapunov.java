package dev.longshot.sampling;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.Simulator;
import dev.longshot.sampling.internal.math.Counts;
import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.commons.rng.UniformRandomProvider;

/**
 * The largest Lyapunov exponent, from pairs of trajectories whose distance is reset as it grows (Benettin et al., 1980).
 *
 * @param exponent per unit of model time; at most about 0 for a system that is not chaotic
 * @param standardError from the spread between the pairs
 * @param scale the deviation of one value of the state at the horizon
 * @param steps the particle-steps that it took
 */
public record Lyapunov(double exponent, double standardError, double scale, long steps) {
    private static final double SEPARATION = 1e-8;
    private static final int RESETS_PER_LAP = 25;

    /**
     * Runs pairs to the horizon, which turns their separation into the direction that grows fastest, and then measures over
     * the second half of the steps again and again. That suits systems whose equations do not depend on time.
     *
     * @param pairs from 2
     * @param laps from 1: how often the second half is run
     * @throws IllegalArgumentException if there are fewer
     * @throws BlowUpException if the system does not stay finite
     */
    public static Lyapunov of(ArraySimulator simulator, int pairs, int laps, Seed seed, Workers workers) {
        Counts.atLeast(2, "pairs", pairs);
        Counts.atLeast(1, "laps", laps);
        Solver<double[]> solver = new Solver<>(simulator, workers);
        int half = simulator.steps() / 2;
        Checkpoints checkpoints = solver.checkpoints(seed);
        Optional<Checkpoints.Saved> saved = checkpoints.latest();
        List<double[]> states =
                saved.map(Checkpoints.Saved::states).orElseGet(() -> started(solver, pairs, half, seed));
        List<double[]> leaders = states.subList(0, pairs);
        List<double[]> shadows = states.subList(pairs, 2 * pairs);
        double[] growth = saved.map(from -> from.values().next()).orElse(new double[pairs]);
        double[] reached = saved.map(from -> from.values().next()).orElse(new double[2]);
        double scale = reached[1];
        for (int lap = (int) reached[0]; lap <= laps; lap++) {
            int from = half;
            for (int reset = 1; reset <= RESETS_PER_LAP; reset++) {
                int to = half + (int) ((long) reset * (simulator.steps() - half) / RESETS_PER_LAP);
                double[] before =
                        Vectors.tabulate(pairs, i -> bringClose(leaders.get(i), shadows.get(i), seed.child(i)));
                // The same seed gives both members of a pair the same noise.
                solver.advance(leaders, from, to, seed.child(lap));
                solver.advance(shadows, from, to, seed.child(lap));
                for (int i = 0; lap > 0 && i < pairs; i++) {
                    growth[i] += StrictMath.log(
                            Math.max(Vectors.distance(leaders.get(i), shadows.get(i)) / before[i], SEPARATION));
                }
                from = to;
            }
            scale = lap == 0 ? spread(leaders) : scale;
            Checkpoints.Saved state = new Checkpoints.Saved(
                    cost(simulator, pairs, lap), new Packet().add(growth).add(lap + 1, scale), states);
            checkpoints.offer(() -> state);
        }
        checkpoints.finish();
        double time = (double) laps * (simulator.steps() - half) * simulator.timeStep();
        double error = Math.sqrt(Moments.variance(growth) / pairs) / time;
        return new Lyapunov(Moments.mean(growth) / time, error, scale, cost(simulator, pairs, laps));
    }

    /** The particle-steps that a measurement will take. */
    public static long cost(Simulator<?> simulator, int pairs, int laps) {
        int half = simulator.steps() / 2;
        return pairs * (half + 2L * (laps + 1) * (simulator.steps() - half));
    }

    /** The leaders at a step, and then their shadows. */
    private static List<double[]> started(Solver<double[]> solver, int pairs, int step, Seed seed) {
        List<double[]> leaders = solver.start(pairs, seed);
        solver.advance(leaders, 0, step, seed);
        return Stream.concat(leaders.stream(), solver.start(pairs, seed.child("directions")).stream())
                .toList();
    }

    /** Moves the shadow along its line to a tiny distance from the leader, and returns that distance. */
    private static double bringClose(double[] leader, double[] shadow, Seed seed) {
        if (Vectors.distance(leader, shadow) == 0) {
            UniformRandomProvider random = seed.random();
            Arrays.setAll(shadow, j -> leader[j] + (1 + Math.abs(leader[j])) * random.nextDouble(-1, 1));
        }
        double norm = Vectors.distance(leader, new double[leader.length]);
        double factor = SEPARATION * (norm > 0 ? norm : 1) / Vectors.distance(leader, shadow);
        Arrays.setAll(shadow, j -> leader[j] + factor * (shadow[j] - leader[j]));
        return Vectors.distance(leader, shadow);
    }

    private static double spread(List<double[]> states) {
        double[] variances =
                Vectors.tabulate(states.get(0).length, j -> Moments.variance(Vectors.of(states, state -> state[j])));
        return Math.sqrt(Moments.mean(variances));
    }
}
