package dev.longshot.sampling.internal.methods;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Lorenz96;
import dev.longshot.dynamics.OrnsteinUhlenbeck;
import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.auto.Estimator;
import dev.longshot.sampling.auto.Problem;
import dev.longshot.sampling.internal.along.PathOptions;
import dev.longshot.sampling.internal.emulation.StateMap;
import dev.longshot.sampling.internal.plan.Choices;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.Setting;
import dev.longshot.sampling.internal.plan.Stages;
import java.lang.reflect.Field;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;

/** An emulator that is given in code. */
class ProbedEmulationTest {
    private static final ArraySimulator SYSTEM = OrnsteinUhlenbeck.of(1, 1, 0.125, 2);
    private static final Problem PROBLEM = Problem.firstPassage(SYSTEM, Event.above(2));

    private static String hash(DoubleUnaryOperator step) {
        StateMap emulator = new StateMap(SYSTEM, 2) {
            @Override
            protected void apply(List<double[]> states, int times) {
                for (int time = 0; time < times; time++) {
                    states.forEach(state -> state[0] = step.applyAsDouble(state[0]));
                }
            }
        };
        Estimation job =
                Estimation.of(Optional.empty(), Optional.empty(), 1, Stages.inMemory(Workers.of(1)), Choices.UNHEARD);
        return new ProbedEmulation(emulator, SYSTEM, "", 17, Setting.named("emulator"))
                .plan(job, () -> null)
                .get()
                .hash();
    }

    @Test
    void itsHashFollowsWhatItDoes() {
        assertEquals(hash(x -> 0.8 * x), hash(x -> x * 0.8));
        assertNotEquals(hash(x -> 0.8 * x), hash(x -> 0.800001 * x));
        assertEquals(hash(x -> Double.NaN), hash(x -> Double.NaN));
    }

    @Test
    void oneThatDoesNotRepeatItselfKeepsItsHash() {
        AtomicInteger calls = new AtomicInteger();
        assertEquals(hash(x -> calls.incrementAndGet()), hash(x -> calls.incrementAndGet()));
    }

    @Test
    void theEstimatorRefusesOneThatDoesNotFit() {
        Estimator estimator = Estimator.of(PROBLEM);
        assertRefused("whole number", () -> estimator.emulator(OrnsteinUhlenbeck.of(1, 1, 0.2, 2)));
        assertRefused("horizon", () -> estimator.emulator(OrnsteinUhlenbeck.of(1, 1, 0.25, 1)));
        assertRefused("values", () -> estimator.emulator(Lorenz96.of(4, 8, 0.25, 2)));
        assertRefused(
                "an emulator steers one population",
                () -> estimator.emulator(SYSTEM).method("ams").estimate(Seed.of(1)));
    }

    @Test
    void itCombinesWithAControlRunInEitherOrder() throws ReflectiveOperationException {
        double[][][] runs = new double[1][1][1];
        Estimator plain = Estimator.of(PROBLEM);
        for (Estimator both : List.of(
                plain.emulator(SYSTEM).control(runs, 0.125, false),
                plain.control(runs, 0.125, false).emulator(SYSTEM))) {
            Field field = Estimator.class.getDeclaredField("options");
            field.setAccessible(true);
            PathOptions options = (PathOptions) ((Supplier<?>) field.get(both)).get();
            assertTrue(options.control().isPresent() && options.emulator().isPresent());
        }
    }

    private static void assertRefused(String part, Executable call) {
        String message = assertThrows(IllegalArgumentException.class, call).getMessage();
        assertTrue(message.contains(part), message);
    }
}
