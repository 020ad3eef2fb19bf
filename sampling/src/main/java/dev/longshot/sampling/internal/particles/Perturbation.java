package dev.longshot.sampling.internal.particles;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.sampling.Cloner;
import dev.longshot.sampling.internal.along.PathOptions;
import dev.longshot.sampling.internal.along.Run;
import dev.longshot.sampling.internal.plan.Ensemble;
import dev.longshot.sampling.internal.plan.OpaqueStates;
import dev.longshot.sampling.internal.splitting.ShapedCloner;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * How a population's clones are made to differ.
 *
 * @param size 0 for exact copies. It is a share of the population's own spread; or for white noise and for a program, in their own units
 * @param white whether every value gets independent noise
 * @param driving for each variable, whether it may be moved; empty if all may
 */
record Perturbation(double size, boolean white, boolean[] driving) {
    static final Perturbation NONE = new Perturbation(0, false, new boolean[0]);

    /** The population's spread is taken from this many particles, or from as many as have the second number of values. */
    private static final int SAMPLE = 128;

    private static final int MOST_VALUES = 1 << 23;

    static Perturbation of(PathOptions.Noise noise, boolean[] driving) {
        return new Perturbation(noise.size(), noise.white(), driving);
    }

    static Cloner<double[]> cloner(ArraySimulator simulator, Ensemble ensemble, double size) {
        return simulator instanceof OpaqueStates program
                ? program.cloner(size)
                : new ShapedCloner(simulator, ensemble, size);
    }

    /** @param multiple of the size */
    Optional<Cloner<double[]>> cloner(ArraySimulator simulator, List<Run> population, double multiple) {
        if (size == 0) {
            return Optional.empty();
        }
        if (white && !(simulator instanceof OpaqueStates)) {
            return Optional.of(Cloner.gaussian(multiple * size));
        }
        int count = Math.min(population.size(), Math.max(8, Math.min(SAMPLE, MOST_VALUES / simulator.dimension())));
        double[][] others = IntStream.range(0, Math.max(2, count))
                .mapToObj(i -> population.get((int) ((long) (i % count) * population.size() / count)).state)
                .toArray(double[][]::new);
        boolean[] movable = driving;
        if (driving.length == 0) {
            movable = new boolean[simulator.dimension()];
            Arrays.fill(movable, true);
        }
        return Optional.of(cloner(simulator, Ensemble.of(others, movable), multiple * size));
    }
}
