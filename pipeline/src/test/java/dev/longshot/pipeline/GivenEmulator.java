package dev.longshot.pipeline;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Seed;
import dev.longshot.pipeline.internal.choice.ChosenMethod;
import dev.longshot.pipeline.internal.config.Config;
import dev.longshot.pipeline.internal.run.SystemJob;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.emulation.Emulation;
import dev.longshot.sampling.internal.plan.Stages;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** The emulator that a configuration gives to its population. */
record GivenEmulator(ArraySimulator model, int stride, String hash) {
    /** A system with four values and 41 steps of 0.05. */
    static final String JOB = """
            system: {type: lorenz96, dimension: 4, forcing: 8, dt: 0.05, horizon: 2.05}
            event: {thresholds: [20]}
            estimator: {budget: 200}
            """;

    /** Reads a configuration in a folder, and uses its emulator before the job is closed. */
    static <T> T use(Path folder, String text, Function<GivenEmulator, T> action) {
        List<T> found = new ArrayList<>();
        SystemJob.open(
                Schemas.source(folder.resolve("job.yaml"), text),
                note -> {},
                job -> {
                    try (Config config = job.config()) {
                        Emulation emulation = ((ChosenMethod) job.method())
                                .options()
                                .emulator()
                                .orElseThrow();
                        Stages.Stored<ArraySimulator> ready = emulation
                                .plan(config.estimation(Stages.inMemory(Workers.of(1)), Optional.empty()), () -> {
                                    throw new AssertionError("it has nothing to learn");
                                })
                                .get();
                        found.add(action.apply(new GivenEmulator(ready.value(), emulation.stride(), ready.hash())));
                    }
                },
                design -> {});
        return found.get(0);
    }

    static GivenEmulator of(Path folder, String section) {
        return use(folder, JOB + "emulator: " + section, emulator -> emulator);
    }

    static List<double[]> states(int count) {
        return IntStream.range(0, count)
                .mapToObj(i -> new double[] {Math.sin(i), Math.cos(3 * i), i / 100.0, -0.5})
                .toList();
    }

    List<double[]> advanced(List<double[]> states, int steps) {
        List<double[]> copies = states.stream().map(double[]::clone).toList();
        model.advance(copies, 0, steps, Seed.of(1)::child);
        return copies;
    }

    /** Two steps are the map twice. A state gets the same bits alone on any thread, and one that is lost stays so and harms no other. */
    void assertApplies(UnaryOperator<double[]> map, double tolerance) {
        List<double[]> states = states(150);
        states.get(7)[2] = Double.NaN;
        List<double[]> together = advanced(states, 2);
        List<double[]> alone = Workers.of(3)
                .map(
                        states.size(),
                        i -> advanced(List.<double[]>of(states.get(i)), 2).get(0));
        for (int i = 0; i < states.size(); i++) {
            assertArrayEquals(i == 7 ? states.get(i) : map.apply(map.apply(states.get(i))), together.get(i), tolerance);
            assertArrayEquals(together.get(i), alone.get(i));
        }
    }
}
