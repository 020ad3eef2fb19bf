package dev.longshot.models.internal.emulator;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.datasets.DataFileException;
import dev.longshot.datasets.Npz;
import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Lorenz96;
import dev.longshot.dynamics.Model;
import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Trajectories;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.emulation.Emulation;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.math.Views;
import dev.longshot.sampling.internal.plan.Estimation;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EmulatorTrainingTest {
    private static final ArraySimulator RING = Lorenz96.of(8, 8, 0.02, 10);

    /** The same with no symmetry, so that its states are plain arrays. */
    private static final ArraySimulator PLAIN = new Asymmetric();

    private static final class Asymmetric implements Model {
        @Override
        public int steps() {
            return RING.steps();
        }

        @Override
        public double timeStep() {
            return RING.timeStep();
        }

        @Override
        public boolean stochastic() {
            return false;
        }

        @Override
        public double[] start(RandomGenerator random) {
            return RING.start(Seed.of(random.nextLong()));
        }

        @Override
        public void step(double[] state, int step, RandomGenerator random) {
            RING.advance(List.of(state), step, step + 1, Seed::of);
        }

        @Override
        public double observe(double[] state) {
            return RING.observe(state);
        }
    }

    private static double[][][] runs(int count, long seed) {
        return Trajectories.sample(RING, count, IntStream.range(200, 500).toArray(), Seed.of(seed), Workers.of(1));
    }

    private static EmulatorNetwork trained(ArraySimulator system, int steps, int threads) {
        EmulatorTraining training = new EmulatorTraining(
                new Estimation.Subject(system, "ring", ""),
                new Emulation.Examples(Views.ofRuns(runs(20, 1)), 1),
                new EmulatorSize(Optional.empty(), Optional.of(steps)));
        return training.train(Seed.of(2), Workers.of(threads));
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void itForecastsRunsThatItHasNotSeen(boolean field) {
        EmulatorNetwork network = trained(field ? RING : PLAIN, 400, 2);
        int stride = (int) Math.round(network.timeStep() / RING.timeStep());
        double[][][] unseen = runs(20, 3);
        List<double[]> states = Arrays.stream(unseen).map(run -> run[0].clone()).toList();

        network.of(RING, stride).advance(states, 0, 2, Seed::of);

        double error = IntStream.range(0, 20)
                .mapToDouble(i -> Vectors.distance(states.get(i), unseen[i][2 * stride]))
                .sum();
        double change = Arrays.stream(unseen)
                .mapToDouble(run -> Vectors.distance(run[0], run[2 * stride]))
                .sum();
        assertTrue(error < 0.2 * change, () -> "an error of " + error + " in a change of " + change);
        assertEquals(field ? 8 : 0, ((Scaling) network.encoding()).points());
    }

    @Test
    void itHasTheSameBitsOnAnyThreadsAndFromItsFile() {
        EmulatorNetwork one = trained(RING, 10, 1);
        EmulatorNetwork read = EmulatorNetwork.from(trained(RING, 10, 2).archive());
        List<double[]> first = List.of(RING.start(Seed.of(4)));
        List<double[]> second = List.of(RING.start(Seed.of(4)));

        one.of(RING, 1).advance(first, 0, 3, Seed::of);
        read.of(RING, 1).advance(second, 0, 3, Seed::of);

        assertArrayEquals(first.get(0), second.get(0));
        assertEquals(one.timeStep(), read.timeStep());
    }

    @Test
    void aDamagedFileIsRefused() {
        Npz archive = trained(RING, 2, 1).archive().put("points", 0);

        assertThrows(DataFileException.class, () -> EmulatorNetwork.from(archive));
    }

    @Test
    void aSmoothFieldIsSeenOnACoarserGrid() {
        List<double[]> fields = IntStream.range(0, 50)
                .mapToObj(shift -> Vectors.tabulate(64, j -> 3 + Math.sin(2 * Math.PI * 5 * j / 64 + shift)))
                .toList();
        Scaling scaling = Scaling.of(fields, true);
        double[] back = new double[64];

        scaling.decode(scaling.encoded(fields.get(7)), back);

        assertEquals(12, scaling.points());
        assertArrayEquals(fields.get(7), back, 1e-12);
    }
}
