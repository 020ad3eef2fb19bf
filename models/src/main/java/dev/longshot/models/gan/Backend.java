package dev.longshot.models.gan;

import dev.longshot.models.internal.nn.Device;
import dev.longshot.models.internal.nn.DeviceException;
import dev.longshot.models.internal.nn.Devices;
import dev.longshot.models.internal.nn.KernelDevice;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.math.Numbers;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * Where networks train and run, which the environment variable {@code LONGSHOT_BACKEND} says: {@code cpu}, the default, for Longshot's own
 * kernels; {@code pytorch} for PyTorch on the CPU; and {@code cuda} for PyTorch on the first GPU. One that is asked for and cannot be used is an error.
 */
public final class Backend {
    private static final double TIMED_SECONDS = 3;

    /** What became of one device's test. */
    public sealed interface Verdict {
        /**
         * It can train.
         *
         * @param difference the largest relative difference between its training step and the CPU's
         * @param samplesPerSecond in training both networks at the paper's size
         */
        record Passed(String device, double difference, double samplesPerSecond) implements Verdict {}

        /** It is there, but cannot be used. */
        record Failed(String device, String reason) implements Verdict {}

        /** There is no GPU, and none was asked for. */
        record Absent(String reason) implements Verdict {}
    }

    private Backend() {}

    /**
     * Names the back end. PyTorch must first repeat a small training step of Longshot's own kernels.
     *
     * @return a phrase for the user
     * @throws IllegalStateException with the cause and the mend, if it cannot be used
     */
    public static String start() {
        return device().name()
                + (Devices.choice() == Devices.Choice.CUDA
                        ? ". Small trained networks run on "
                                + KernelDevice.cpu().name()
                        : "");
    }

    /**
     * Tests and times the CPU, then PyTorch on it if that was asked for, and then each GPU. That takes some seconds for each.
     *
     * @throws IllegalStateException before any test, if the back end that is asked for is not there
     */
    public static void survey(Workers workers, Consumer<Verdict> listener) {
        Device asked = Devices.training();
        survey(
                Devices.choice() == Devices.Choice.PYTORCH ? List.of(asked) : List.of(),
                Devices::gpus,
                new EngineWorkload(EngineWorkload.PAPER),
                TIMED_SECONDS,
                workers,
                listener);
    }

    /** @param others the devices that are no GPUs, apart from Longshot's own kernels */
    static void survey(
            List<Device> others,
            Supplier<List<Device>> gpus,
            EngineWorkload trial,
            double seconds,
            Workers workers,
            Consumer<Verdict> listener) {
        Device own = KernelDevice.cpu();
        List<double[]> expected = trial.step(own);
        listener.accept(new Verdict.Passed(own.name(), 0, trial.rate(own, seconds, workers)));
        Consumer<Device> test = device -> {
            try {
                double difference = agreeing(expected, trial.step(device));
                listener.accept(new Verdict.Passed(device.name(), difference, trial.rate(device, seconds, workers)));
            } catch (DeviceException fault) {
                listener.accept(new Verdict.Failed(device.name(), reason(fault)));
            }
        };
        others.forEach(test);
        try {
            gpus.get().forEach(test);
        } catch (DeviceException none) {
            listener.accept(
                    none.absent() ? new Verdict.Absent(reason(none)) : new Verdict.Failed("The GPU", reason(none)));
        }
    }

    /** The one that trains. */
    static Device device() {
        Device device = Devices.training();
        return device instanceof KernelDevice ? device : proven(device);
    }

    /** A device, once it has repeated the step of Longshot's own kernels. */
    static Device proven(Device device) {
        try {
            EngineWorkload trial = new EngineWorkload(EngineWorkload.SMALL);
            agreeing(trial.step(KernelDevice.cpu()), trial.step(device));
            return device;
        } catch (DeviceException fault) {
            throw Devices.refusal(device.name() + " cannot be used: ", fault);
        }
    }

    private static double agreeing(List<double[]> expected, List<double[]> found) {
        double difference = EngineWorkload.difference(expected, found);
        if (!(difference <= EngineWorkload.TOLERANCE)) {
            throw new DeviceException("its training step differs from the CPU's by "
                    + (Double.isFinite(difference) ? Numbers.percent(difference) : "values that are not finite")
                    + "; please report this, with the output of 'longshot devices'");
        }
        return difference;
    }

    private static String reason(DeviceException fault) {
        return Objects.requireNonNull(fault.getMessage());
    }
}
