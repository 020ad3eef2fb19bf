package dev.longshot.models.internal.restore;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.datasets.DataFileException;
import dev.longshot.datasets.Npz;
import dev.longshot.dynamics.Model;
import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.Symmetry;
import dev.longshot.models.internal.math.WeightedSample;
import dev.longshot.sampling.Cloner;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.splitting.Cloning;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.random.RandomGenerator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Restorers of laws whose moments are known. With 10,000 states, each tolerance is over four standard errors beyond the network's own error. */
class RestorerTest {
    private static final int STATES = 10_000;

    @TempDir
    Path folder;

    /** A law as a system that does not move. */
    private record Law(Function<RandomGenerator, double[]> draw, Symmetry symmetry) implements Model {
        @Override
        public int steps() {
            return 1;
        }

        @Override
        public double timeStep() {
            return 1;
        }

        @Override
        public double[] start(RandomGenerator random) {
            return draw.apply(random);
        }

        @Override
        public void step(double[] state, int step, RandomGenerator random) {}

        @Override
        public double observe(double[] state) {
            return StatUtils.sumSq(state);
        }

        List<double[]> sample(int count, long seed) {
            return IntStream.range(0, count)
                    .mapToObj(i -> start(Seed.of(seed).child(i)))
                    .toList();
        }
    }

    /** A bent ridge in two unlike units, and a constant. */
    private static final Law RIDGE = new Law(
            random -> {
                double x = random.nextGaussian();
                return new double[] {x, 100 * (x * x / 2 + random.nextGaussian() / 2), 7};
            },
            Symmetry.NONE);

    /** Independent values, each about −1 or 1. */
    private static final Law FIELD = new Law(
            random -> DoubleStream.generate(() -> (random.nextBoolean() ? 1 : -1) + random.nextGaussian() / 2)
                    .limit(16)
                    .toArray(),
            Symmetry.SHIFTS_AND_REFLECTION);

    private static Restorer trained(Law law, int steps, int threads) {
        List<double[]> states = law.sample(2 * STATES, 1);
        boolean[] driving = new boolean[law.dimension()];
        Arrays.fill(driving, true);
        RestorerTraining training = new RestorerTraining(law, Optional.empty(), 1);
        Restorer start = training.untrained("a law", states, driving, spread -> 0.25 * spread, Seed.of(2));
        double[][] rows = states.toArray(double[][]::new);
        return training.train(
                start,
                TailSample.beyond(law, 1, rows).joined(rows, List.of()),
                steps,
                1,
                OptionalDouble.of(start.largest()),
                Seed.of(3),
                Workers.of(threads));
    }

    private static List<double[]> moved(Law law, Restorer restorer, int count, int moves) {
        List<double[]> states = law.sample(count, 4);
        Cloner<double[]> cloner = restorer.cloner(Optional.empty(), restorer.largest(), 0);
        IntStream.range(0, moves)
                .forEach(move -> cloner.perturb(
                        1, Cloning.broods(states, new double[count]), Seed.of(5).child(move)));
        return states;
    }

    private static double mean(List<double[]> states, ToDoubleFunction<double[]> function) {
        return states.stream().mapToDouble(function).average().orElseThrow();
    }

    /** Without the network's part, the ridge's width would more than double. */
    @Test
    void aDenseNetworkKeepsABentLawInAnyUnits() {
        List<double[]> states = moved(RIDGE, trained(RIDGE, 1_500, 2), STATES, 6);

        assertEquals(1, mean(states, state -> state[0] * state[0]), 0.08);
        assertEquals(0.25, mean(states, state -> Math.pow(state[1] / 100 - state[0] * state[0] / 2, 2)), 0.03);
        assertEquals(7, mean(states, state -> state[2]));
        List<double[]> parents = RIDGE.sample(STATES, 4);
        assertTrue(IntStream.range(0, STATES)
                        .mapToDouble(i -> Math.pow(states.get(i)[0] - parents.get(i)[0], 2))
                        .average()
                        .orElseThrow()
                > 0.2);
    }

    /** A normal law with the same variance has 4.69 as its fourth moment, and these moves would take it a good part of the way there. */
    @Test
    @Tag("long")
    void aConvolutionalNetworkKeepsAFieldWithTwoPhases() {
        List<double[]> states = moved(FIELD, trained(FIELD, 2_500, 2), STATES, 6);

        assertEquals(1.25, mean(states, state -> StatUtils.sumSq(state) / 16), 0.03);
        assertEquals(
                2.6875,
                mean(
                        states,
                        state -> Arrays.stream(state).map(x -> x * x * x * x).sum() / 16),
                0.15);
    }

    @Test
    void neitherThreadsNorAFileChangeTheClones() throws IOException {
        for (Law law : List.of(RIDGE, FIELD)) {
            Path file = folder.resolve("restorer.npz");
            try (OutputStream out = Files.newOutputStream(file)) {
                trained(law, 10, 3).archive().write(out);
            }

            assertArrayEquals(
                    moved(law, trained(law, 10, 1), 40, 1).toArray(),
                    moved(law, Restorer.from(Npz.read(file)), 40, 1).toArray());
        }
    }

    @Test
    void aModelWhosePartsDoNotFitIsRefused() {
        Npz archive = trained(RIDGE, 10, 1).archive().put("parameters", 1, 2, 3);

        assertThrows(DataFileException.class, () -> Restorer.from(archive));
    }

    @Test
    void theSnapshotsAndARoundShareTheTail() {
        double[][] rows = RIDGE.sample(1_000, 1).toArray(double[][]::new);
        WeightedSample round = new WeightedSample(new double[][] {{0, 1e4, 7}}, new double[] {0.005});

        WeightedSample joined = TailSample.beyond(RIDGE, 1, rows).joined(rows, List.of(round));

        assertEquals(1, joined.mass(i -> 1), 1e-12);
        assertEquals(0.0025, joined.weights()[1_000]);
    }
}
