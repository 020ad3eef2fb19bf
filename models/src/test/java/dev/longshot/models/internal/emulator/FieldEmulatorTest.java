package dev.longshot.models.internal.emulator;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.KolmogorovFlow;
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
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class FieldEmulatorTest {
    private static final ArraySimulator FLOW = KolmogorovFlow.of(16, 25, 2, 0.05, 100);

    private static double[][][] runs(long seed) {
        return Trajectories.sample(
                FLOW, 8, IntStream.range(0, 100).map(k -> 1_000 + 10 * k).toArray(), Seed.of(seed), Workers.of(1));
    }

    private static EmulatorNetwork trained(int steps, int threads) {
        EmulatorTraining training = new EmulatorTraining(
                new Estimation.Subject(FLOW, "flow", ""),
                new Emulation.Examples(Views.ofRuns(runs(1)), 10),
                new EmulatorSize(Optional.of(64), Optional.of(steps)));
        return training.train(Seed.of(2), Workers.of(threads));
    }

    @Test
    void itForecastsAFlowThatItHasNotSeen() {
        EmulatorNetwork network = trained(120, 2);
        int lag = (int) Math.round(network.timeStep() / 0.5);
        double[][][] unseen = runs(3);
        List<double[]> states = Arrays.stream(unseen).map(run -> run[0].clone()).toList();
        Encoding encoding = network.encoding();

        network.of(FLOW, 10 * lag).advance(states, 0, 1, Seed::of);

        double error = IntStream.range(0, 8)
                .mapToDouble(i -> Vectors.distance(encoding.encoded(states.get(i)), encoding.encoded(unseen[i][lag])))
                .sum();
        double change = Arrays.stream(unseen)
                .mapToDouble(run -> Vectors.distance(encoding.encoded(run[0]), encoding.encoded(run[lag])))
                .sum();
        assertTrue(error < 0.65 * change, () -> "an error of " + error + " in a change of " + change);
    }

    @Test
    void itHasTheSameBitsOnAnyThreadsAndFromItsFile() {
        List<double[]> first = List.of(FLOW.start(Seed.of(4)));
        List<double[]> second = List.of(FLOW.start(Seed.of(4)));

        trained(3, 1).of(FLOW, 10).advance(first, 0, 3, Seed::of);
        EmulatorNetwork.from(trained(3, 2).archive()).of(FLOW, 10).advance(second, 0, 3, Seed::of);

        assertArrayEquals(first.get(0), second.get(0));
    }
}
