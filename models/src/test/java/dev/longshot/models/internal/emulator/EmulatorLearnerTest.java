package dev.longshot.models.internal.emulator;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Lorenz96;
import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.auto.Answer;
import dev.longshot.sampling.auto.Estimator;
import dev.longshot.sampling.auto.Problem;
import dev.longshot.sampling.internal.emulation.Emulation;
import dev.longshot.sampling.internal.horizon.HorizonProblem;
import dev.longshot.sampling.internal.methods.Candidates;
import dev.longshot.sampling.internal.plan.Choices;
import dev.longshot.sampling.internal.plan.Effort;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.Setting;
import dev.longshot.sampling.internal.plan.Stage;
import dev.longshot.sampling.internal.plan.Stages;
import dev.longshot.sampling.internal.plan.Stages.Stored;
import dev.longshot.sampling.internal.problem.Request;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class EmulatorLearnerTest {
    /** The stages of a job whose pilot is said to have taken some time. It is given up where the training or the estimate would begin. */
    private static List<String> stages(ArraySimulator system, double seconds) {
        Stages memory = Stages.inMemory(Workers.of(1));
        List<String> names = new ArrayList<>();
        Stages timed = new Stages() {
            @Override
            public <T> Stored<T> result(Stage<T> stage) {
                names.add(stage.name());
                if (List.of(Emulation.TRAINING, Stage.ESTIMATE).contains(stage.name())) {
                    throw new CancellationException();
                }
                return memory.result(stage);
            }

            @Override
            public double seconds(String stage) {
                return seconds;
            }

            @Override
            public long steps() {
                return memory.steps();
            }

            @Override
            public String hash(Object... values) {
                return memory.hash(values);
            }
        };
        Estimation job = Estimation.of(
                Optional.of(new Estimation.Subject(system, "", "")),
                Optional.of(Event.above(14)),
                1,
                timed,
                Choices.UNHEARD);
        Candidates.plan(
                new HorizonProblem(job, new Request(Effort.of(600, Setting.named("budget")), Optional.empty())));
        assertThrows(CancellationException.class, job.plan()::run);
        return names;
    }

    @Test
    @Tag("long")
    void theLibraryLearnsOneWhenItIsAsked() {
        Answer answer = Estimator.of(Problem.atHorizon(Lorenz96.of(16, 8, 0.01, 12), Event.above(13)))
                .learnEmulator()
                .budget(150)
                .estimate(Seed.of(1));

        assertTrue(String.join(" ", answer.choices()).contains("The emulator foresees"), answer.choices()::toString);
    }

    @Test
    void theLibraryRefusesToLearnTooLargeAState() {
        Estimator large = Estimator.of(Problem.atHorizon(Lorenz96.of(10_000, 8, 0.01, 12), Event.above(13)));

        assertThrows(IllegalArgumentException.class, large::learnEmulator);
    }

    @Test
    void anEmulatorIsLearnedOnlyForASlowAndChaoticSystem() {
        ArraySimulator chaotic = Lorenz96.of(16, 8, 0.025, 12);

        assertEquals(List.of("first-runs", "parting", "first-states", "emulator"), stages(chaotic, 100));
        assertEquals(List.of("first-runs", "parting", "estimate"), stages(chaotic, 1));
        assertEquals(List.of("first-runs", "parting", "estimate"), stages(Lorenz96.of(16, 0.5, 0.025, 12), 100));
    }
}
