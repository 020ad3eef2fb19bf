package dev.longshot.models.gan;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.models.internal.engine.Buffer;
import dev.longshot.models.internal.engine.Doubles;
import dev.longshot.models.internal.engine.Engine;
import dev.longshot.models.internal.nn.Chain;
import dev.longshot.models.internal.nn.Device;
import dev.longshot.models.internal.nn.DeviceException;
import dev.longshot.models.internal.nn.KernelDevice;
import dev.longshot.models.internal.nn.NetworkParameters;
import dev.longshot.models.internal.nn.Tensor;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class BackendTest {
    private static final EngineWorkload SMALL = new EngineWorkload(EngineWorkload.SMALL);

    /** A device whose forward passes come out too large by a factor. */
    private record Faulty(double factor) implements Device {
        @Override
        public String name() {
            return "a made-up GPU";
        }

        @Override
        public String arithmetic() {
            return "made-up";
        }

        @Override
        public Engine engine() {
            return Engine.cpu();
        }

        @Override
        public long memory() {
            return Long.MAX_VALUE;
        }

        @Override
        public Pass bind(Chain chain, NetworkParameters parameters) {
            Pass sound = KernelDevice.cpu().bind(chain, parameters);
            return new Pass() {
                @Override
                public Tensor output() {
                    return sound.output();
                }

                @Override
                public void forward() {
                    sound.forward();
                    engine().updates().combine(factor, output().values(), 0, output().values());
                }

                @Override
                public Buffer backward(Buffer outputGradient, boolean learn) {
                    return sound.backward(outputGradient, learn);
                }
            };
        }
    }

    @Test
    void aStepAgreesWithDoublePrecisionOnEveryEngine() {
        List<double[]> expected = SMALL.step(new KernelDevice(Doubles.ENGINE));
        for (Engine engine : List.of(Engine.cpu(), Doubles.SINGLE)) {
            assertEquals(
                    0,
                    EngineWorkload.difference(expected, SMALL.step(new KernelDevice(engine))),
                    1e-3,
                    engine.arithmetic());
        }
    }

    @Test
    void aDeviceThatComputesWronglyIsRefused() {
        String said = assertThrows(IllegalStateException.class, () -> Backend.proven(new Faulty(1.1)))
                .getMessage();

        assertTrue(
                said.contains("its training step differs from the CPU") && said.endsWith("set LONGSHOT_BACKEND=cpu"),
                said);
    }

    @Test
    void theSurveyTestsEachDevice() {
        List<Backend.Verdict> verdicts = new ArrayList<>();

        Backend.survey(
                List.of(), () -> List.of(new Faulty(1), new Faulty(2)), SMALL, 0, Fixtures.WORKERS, verdicts::add);
        Backend.survey(
                List.of(),
                () -> {
                    throw DeviceException.noGpu("there is no driver");
                },
                SMALL,
                0,
                Fixtures.WORKERS,
                verdicts::add);

        assertTrue(
                assertInstanceOf(Backend.Verdict.Passed.class, verdicts.get(1)).samplesPerSecond() > 0);
        assertInstanceOf(Backend.Verdict.Failed.class, verdicts.get(2));
        assertEquals(new Backend.Verdict.Absent("there is no driver"), verdicts.get(4));
    }
}
