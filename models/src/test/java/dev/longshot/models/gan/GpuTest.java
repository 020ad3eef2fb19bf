package dev.longshot.models.gan;

import static dev.longshot.models.internal.cuda.SimulatedGpu.CONTROLS;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.models.internal.cuda.SimulatedGpu;
import dev.longshot.models.internal.engine.Doubles;
import dev.longshot.models.internal.engine.Engine;
import dev.longshot.sampling.Workers;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The GPU's path, on a simulated driver that runs its kernels on the CPU and refuses a thread that is bound to no device. */
class GpuTest {
    private static final EngineWorkload SMALL = new EngineWorkload(EngineWorkload.SMALL);

    @Test
    void aStepAgreesWithDoublePrecisionOnEveryEngine() {
        List<double[]> expected = SMALL.step(Doubles.ENGINE);
        try (Engine gpu = SimulatedGpu.sound().open()) {
            for (Engine engine : List.of(Engine.cpu(), Doubles.SINGLE, gpu)) {
                assertEquals(0, EngineWorkload.difference(expected, SMALL.step(engine)), 1e-3, engine.arithmetic());
            }
        }
        assertEquals(0, CONTROLS.countHeld());
    }

    @ParameterizedTest
    @CsvSource({"1,false,BOTH,529", "1,false,GENERATOR,300", "1,false,DISCRIMINATOR,408", "16,true,BOTH,1321"})
    void aStepWaitsSixTimesAtAnyDepth(int blocks, boolean batchNorm, Shard.Turn turn, int mostLaunches) {
        EngineWorkload trial = new EngineWorkload(
                new GanSettings(new GeneratorSize(blocks, 2, 1, batchNorm), 1, 9, 2, 2, 2, 1e-3, new Losses(3, 1, 30)));
        try (Engine gpu = SimulatedGpu.sound().open()) {
            Training training = trial.training(gpu);
            training.step(0, turn, Fixtures.WORKERS);
            long launches = CONTROLS.countLaunches();
            long waits = CONTROLS.countWaits();
            long allocations = CONTROLS.countAllocations();

            training.step(1, turn, Fixtures.WORKERS);

            assertEquals(6, CONTROLS.countWaits() - waits);
            assertEquals(0, CONTROLS.countAllocations() - allocations);
            assertTrue(
                    CONTROLS.countLaunches() - launches <= mostLaunches,
                    CONTROLS.countLaunches() - launches + " launches");
        }
    }

    @Test
    void newThreadsAreBoundAndChangeNoBit() {
        EngineWorkload trial = new EngineWorkload(
                new GanSettings(new GeneratorSize(1, 2, 1, false), 1, 3, 3, 2, 3, 1e-3, new Losses(3, 1, 30)));
        try (Engine gpu = SimulatedGpu.sound().open()) {
            assertArrayEquals(
                    trial.training(gpu).run(Workers.of(1)).parameters(),
                    trial.training(gpu).run(Workers.of(3)).parameters());
        }
    }

    @ParameterizedTest
    @CsvSource({"90,sm_90", "86,sm_86", "120,compute_90"})
    void aGpuThatNvrtcDoesNotKnowGetsCodeThatItsDriverTranslates(int capability, String target) {
        assertEquals("--gpu-architecture=" + target, SimulatedGpu.target(capability));
    }

    @ParameterizedTest
    @CsvSource({
        "0,90,12040,false,false,a GPU was asked for",
        "1,37,12040,false,false,'too old for NVRTC 12.4, which needs compute capability 5.0'",
        "1,70,10020,false,false,'its driver is too old, as it supports CUDA 10.2'",
        "1,120,12040,true,false,too new for NVRTC 12.4",
        "1,90,12040,false,true,its training step differs from the CPU"
    })
    void aGpuThatCannotTrainIsRefused(
            int devices, int capability, int version, boolean refuses, boolean faulty, String reason) {
        CONTROLS.simulate(devices, capability, version, refuses, faulty);
        String said = assertThrows(IllegalStateException.class, () -> Backend.proven(Backend.first(SimulatedGpu::all)))
                .getMessage();
        assertTrue(said.contains(reason) && said.endsWith("set LONGSHOT_BACKEND=cpu"), said);
        assertEquals(0, CONTROLS.countHeld());
    }

    @Test
    void theSurveyTestsEachDevice() {
        List<Backend.Verdict> verdicts = new ArrayList<>();
        CONTROLS.simulate(2, 90, 12_040, false, false);
        Backend.survey(SimulatedGpu::all, SMALL, 0, Fixtures.WORKERS, verdicts::add);
        Backend.Verdict.Passed last = assertInstanceOf(Backend.Verdict.Passed.class, verdicts.get(2));
        assertEquals("GPU 1, Simulated GPU (compute capability 9.0, 80 GB)", last.device());
        assertTrue(last.difference() > 0 && last.difference() < 1e-3 && last.samplesPerSecond() > 0, last::toString);

        CONTROLS.simulate(0, 90, 12_040, false, false);
        Backend.survey(SimulatedGpu::all, SMALL, 0, Fixtures.WORKERS, verdicts::add);
        assertInstanceOf(Backend.Verdict.Absent.class, verdicts.get(4));
    }
}
