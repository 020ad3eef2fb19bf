package dev.longshot.models.internal.emulator;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Lorenz96;
import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Trajectories;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.emulation.Emulation;
import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.math.Views;
import dev.longshot.sampling.internal.particles.PlainStates;
import dev.longshot.sampling.internal.plan.Stage;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ActiveLearningTest {
    private static final ArraySimulator RING = Lorenz96.of(8, 8, 0.02, 10);

    private static Stage.Done<PlainStates> runs(int sign, boolean chosen) {
        double[][][] known =
                Trajectories.sample(RING, 10, IntStream.range(200, 300).toArray(), Seed.of(1), Workers.of(1));
        return new ActiveLearning(
                        RING, Lorenz96.of(8, 8, 0.04, 10), new Emulation.Examples(Views.ofRuns(known), 1), sign, chosen)
                .run(6, Seed.of(2), Workers.of(2));
    }

    private static double[] peaks(Stage.Done<PlainStates> runs, int sign) {
        return Vectors.of(
                List.of(runs.value().rows()), run -> Moments.max(Vectors.scaled(RING.observeAll(List.of(run)), sign)));
    }

    /** Runs that are drawn at random would pass once in 30,000. */
    @ParameterizedTest
    @ValueSource(ints = {1, -1})
    void theQCriterionPicksRunsThatGoFurtherIntoTheTail(int sign) {
        double[] chosen = peaks(runs(sign, true), sign);
        double[] drawn = peaks(runs(sign, false), sign);

        assertTrue(
                Moments.mean(chosen) > Moments.mean(drawn) + 4 * Math.sqrt(2 * Moments.variance(drawn) / drawn.length));
    }

    @Test
    void theRunsAreTheSystemsOwnAndKeepTheirBudget() {
        Stage.Done<PlainStates> runs = runs(1, false);
        double[][] run = runs.value().rows()[0];
        List<double[]> state = List.of(run[0].clone());

        RING.advance(state, 0, run.length - 1, Seed::of);

        assertArrayEquals(run[run.length - 1], state.get(0), 1e-9);
        assertEquals((long) runs.value().rows().length * (run.length - 1), runs.steps());
        assertTrue(runs.steps() <= 6L * RING.steps());
    }
}
