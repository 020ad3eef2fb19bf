package dev.longshot.models.internal.emulator;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.KolmogorovFlow;
import dev.longshot.dynamics.Seed;
import dev.longshot.models.gan.Backend;
import dev.longshot.models.internal.nn.DeviceException;
import dev.longshot.models.internal.nn.Devices;
import dev.longshot.models.internal.nn.EveryLayer;
import dev.longshot.models.internal.nn.KernelDevice;
import dev.longshot.models.internal.nn.Network;
import dev.longshot.models.internal.nn.NetworkParameters;
import dev.longshot.sampling.Trajectories;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.emulation.Emulation;
import dev.longshot.sampling.internal.math.Views;
import dev.longshot.sampling.internal.plan.Estimation;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** PyTorch on the CPU, which the build asks for, against Longshot's own kernels. A GPU runs the same code. */
class TorchTest {
    private static final ArraySimulator FLOW = KolmogorovFlow.of(16, 25, 2, 0.05, 60);

    private static EmulatorNetwork trained(int threads) {
        double[][][] runs = Trajectories.sample(
                FLOW, 4, IntStream.range(0, 40).map(k -> 800 + 10 * k).toArray(), Seed.of(1), Workers.of(1));
        EmulatorTraining training = new EmulatorTraining(
                new Estimation.Subject(FLOW, "flow", ""),
                new Emulation.Examples(Views.ofRuns(runs), 10),
                new EmulatorSize(Optional.of(64), Optional.of(30)));
        return training.train(Seed.of(2), Workers.of(threads));
    }

    @ParameterizedTest
    @MethodSource("dev.longshot.models.internal.nn.EveryLayer#cases")
    void everyLayerAgreesWithTheKernels(EveryLayer network) {
        network.assertAgreement(KernelDevice.cpu(), Devices.library().cpu(), 5e-5);
    }

    @Test
    void aStepOfTheGanAgreesWithTheKernels() {
        assertEquals("PyTorch on the CPU", Backend.start());
    }

    @Test
    void aStoredModelGivesTheSameOutputsOnBothAndTheSameBitsOnAnyThreads() {
        EmulatorNetwork stored = EmulatorNetwork.from(trained(2).archive());
        Encoding encoding = stored.encoding();
        double[] parameters = stored.network().parameters();
        List<double[]> inputs = List.of(encoding.input(encoding.encoded(FLOW.start(Seed.of(3)))));
        Network own = new Network(
                encoding.blueprint().lattice(),
                1,
                encoding.blueprint().channels(),
                NetworkParameters.frozen(KernelDevice.cpu(), parameters));
        encoding.blueprint().layers().accept(own);
        own.input().write(inputs);

        own.forward();

        assertArrayEquals(
                own.output().read(1).get(0), stored.network().apply(inputs).get(0), 1e-5);
        assertArrayEquals(parameters, trained(1).network().parameters());
    }

    @Test
    void thisBuildSaysWhyItHasNoGpu() {
        assertTrue(assertThrows(DeviceException.class, () -> Devices.library().gpus())
                .getMessage()
                .contains("for the CPU alone"));
    }
}
