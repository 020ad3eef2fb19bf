package dev.longshot.models.gan;

import dev.longshot.datasets.Snapshots;
import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.KuramotoSivashinsky;
import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.StateShape;
import dev.longshot.sampling.Trajectories;
import dev.longshot.sampling.Workers;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;

/** Small training problems. */
final class Fixtures {
    static final Workers WORKERS = Workers.of(2);

    private Fixtures() {}

    /** Kuramoto-Sivashinsky on a shorter domain, at the paper's resolution. */
    static KuramotoSivashinsky smallSystem(int points) {
        return KuramotoSivashinsky.of(points, points * Math.PI / 4, 0.25, 100);
    }

    static TrainingSet data(ArraySimulator system, int runs) {
        int[] steps =
                IntStream.rangeClosed(5, 8).map(k -> k * system.steps() / 8).toArray();
        return new TrainingSet(
                system,
                Snapshots.holdingOut(Trajectories.sample(system, runs, steps, Seed.of(1), WORKERS), 0.2),
                Seed.of(2));
    }

    static GanSettings settings(int steps, boolean batchNorm) {
        return new GanSettings(new GeneratorSize(2, 16, 3, batchNorm), 2, steps, 8, 8, 2, 3e-3, new Losses(3, 0.1, 30));
    }

    /** Independent normal values with different means and deviations, and no symmetry. */
    static ArraySimulator unevenNoise(int dimension, ToDoubleFunction<double[]> observable) {
        return unevenNoise(dimension, observable, Optional.empty());
    }

    /** The same as two fields, which are the last dimension, with walls along two axes of three. */
    static ArraySimulator volume() {
        StateShape shape = new StateShape(
                List.of("u", "v"),
                List.of(
                        new StateShape.Axis("z", 2, false, 0),
                        new StateShape.Axis("y", 3, false, 0),
                        new StateShape.Axis("x", 4, true, 0)),
                3);
        return unevenNoise(shape.size(), state -> state[0], Optional.of(shape));
    }

    private static ArraySimulator unevenNoise(
            int dimension, ToDoubleFunction<double[]> observable, Optional<StateShape> shape) {
        return new ArraySimulator() {
            @Override
            public Optional<StateShape> stateShape() {
                return shape;
            }

            @Override
            public int dimension() {
                return dimension;
            }

            @Override
            public int steps() {
                return 8;
            }

            @Override
            public double timeStep() {
                return 1;
            }

            @Override
            public double[] start(Seed seed) {
                ContinuousSampler normal = ZigguratSampler.NormalizedGaussian.of(seed.random());
                return IntStream.range(0, dimension)
                        .mapToDouble(j -> 2 * j + (1 + j) * normal.sample())
                        .toArray();
            }

            @Override
            public void advance(List<double[]> states, int from, int to, IntFunction<Seed> noise) {
                for (int i = 0; i < states.size(); i++) {
                    System.arraycopy(start(noise.apply(i)), 0, states.get(i), 0, dimension);
                }
            }

            @Override
            public double observe(double[] state) {
                return observable.applyAsDouble(state);
            }
        };
    }
}
