package dev.longshot.models.internal.nn;

import com.sun.jna.NativeLibrary;
import com.sun.jna.Platform;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.ServiceLoader;
import java.util.function.Function;
import java.util.regex.Pattern;

/**
 * Chooses the device of a network by the environment variable {@code LONGSHOT_BACKEND}: {@code cpu} for Longshot's own kernels, {@code pytorch}
 * for PyTorch on the CPU, or {@code cuda} for PyTorch on the first GPU. One that cannot be used is an error, and no other takes its place.
 */
public final class Devices {
    public static final String VARIABLE = "LONGSHOT_BACKEND";

    /** A trained network with fewer multiplications than this takes longer to launch on a GPU than to run on the CPU. */
    private static final long SMALL = 5_000_000;

    /** PyTorch's libraries need this release of the GNU C library. */
    private static final String GLIBC = "2.35";

    /** Gradients and the collector need as much room again as the activations. */
    private static final double HEAP_SHARE = 0.5;

    /** The values of the variable. */
    public enum Choice {
        CPU,
        PYTORCH,
        CUDA
    }

    private Devices() {}

    public static Choice choice() {
        String asked = Optional.ofNullable(System.getenv(VARIABLE))
                .filter(text -> !text.isEmpty())
                .orElse("cpu");
        return Arrays.stream(Choice.values())
                .filter(choice -> choice.name().toLowerCase(Locale.ROOT).equals(asked))
                .findFirst()
                .orElseThrow(() -> new IllegalStateException(
                        VARIABLE + ": expected cpu, pytorch or cuda, but found '" + asked + "'"));
    }

    /** Where networks are trained. */
    public static Device training() {
        Choice choice = choice();
        try {
            return choice == Choice.CPU
                    ? KernelDevice.cpu()
                    : choice == Choice.PYTORCH ? library().cpu() : gpus().get(0);
        } catch (DeviceException unusable) {
            throw refusal((choice == Choice.CUDA ? "a GPU" : "PyTorch") + " was asked for, but ", unusable);
        }
    }

    /** Where a trained one runs. */
    public static Device running(NetworkParameters.Size size) {
        return choice() == Choice.CUDA && size.multiplications() < SMALL ? KernelDevice.cpu() : training();
    }

    /** Names the rounding of small trained networks, for the stages that depend on it. */
    public static String arithmetic() {
        return running(new NetworkParameters.Size(0, 0, 0)).arithmetic();
    }

    public static IllegalStateException refusal(String opening, DeviceException cause) {
        return new IllegalStateException(
                opening + cause.getMessage() + ". To train on the CPU, set " + VARIABLE + "=cpu", cause);
    }

    /** The GPUs, of which there is at least one. The driver is looked for first, since without one the GPU build of PyTorch is not fetched. */
    public static List<Device> gpus() {
        try {
            NativeLibrary.getInstance(Platform.isWindows() ? "nvcuda" : "libcuda.so.1");
        } catch (UnsatisfiedLinkError absent) {
            throw DeviceException.noGpu("no NVIDIA driver was found; check the machine with nvidia-smi");
        }
        return library().gpus();
    }

    public static Library library() {
        glibc().ifPresent(Devices::requireGlibc);
        return ServiceLoader.load(Library.class, Library.class.getClassLoader())
                .findFirst()
                .orElseThrow(() -> new DeviceException("PyTorch does not come with Longshot; run 'longshot add "
                        + (choice() == Choice.PYTORCH ? "pytorch" : "cuda") + "'"));
    }

    static void requireGlibc(String found) {
        Function<String, int[]> numbers = version -> Pattern.compile("\\d+")
                .matcher(version)
                .results()
                .mapToInt(part -> Integer.parseInt(part.group()))
                .toArray();
        if (Arrays.compare(numbers.apply(found), numbers.apply(GLIBC)) < 0) {
            throw new DeviceException("the C library is too old: PyTorch needs glibc " + GLIBC
                    + ", and this machine has " + found + "; use a newer system or a container");
        }
    }

    /** Why a network could not be trained on this many samples at once, if it could not. */
    public static Optional<String> lackOfRoom(Device device, NetworkParameters.Size size, int samples) {
        double needed = Float.BYTES * (double) size.activations() * samples / HEAP_SHARE;
        return needed <= (double) device.memory()
                ? Optional.empty()
                : Optional.of(String.format(
                        Locale.ROOT,
                        "the network is too large for memory: training it needs about %.1f GB, and %s may use %.1f GB",
                        needed / 1e9,
                        device.name(),
                        (double) device.memory() / 1e9));
    }

    private static Optional<String> glibc() {
        try {
            return Platform.isLinux()
                    ? Optional.of(NativeLibrary.getInstance(Platform.C_LIBRARY_NAME)
                            .getFunction("gnu_get_libc_version")
                            .invokeString(new Object[0], false))
                    : Optional.empty();
        } catch (UnsatisfiedLinkError another) {
            throw new DeviceException("the C library is not glibc, of which PyTorch needs " + GLIBC);
        }
    }
}
