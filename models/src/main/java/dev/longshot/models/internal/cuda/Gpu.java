package dev.longshot.models.internal.cuda;

import com.sun.jna.Native;
import com.sun.jna.Platform;
import dev.longshot.models.internal.engine.Engine;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** One of the machine's GPUs. Every method throws {@link GpuException} if it cannot be used. */
public final class Gpu {
    private final Driver driver;
    private final IntFunction<Nvrtc> compilers;
    private final int ordinal;
    private final int device;

    private Gpu(Driver driver, IntFunction<Nvrtc> compilers, int ordinal) {
        this.driver = driver;
        this.compilers = compilers;
        this.ordinal = ordinal;
        int[] found = new int[1];
        check(driver.cuDeviceGet(found, ordinal));
        device = found[0];
    }

    /** All that CUDA lets this process see, which is at least one. */
    public static List<Gpu> all() {
        Driver driver;
        try {
            driver = Driver.load(Platform.isWindows() ? "nvcuda" : "libcuda.so.1");
        } catch (UnsatisfiedLinkError absent) {
            throw new GpuException("no NVIDIA driver was found; check the machine with nvidia-smi");
        }
        return all(driver, KernelCompiler::find);
    }

    /**
     * Those of one driver.
     *
     * @param compilers finds an NVRTC for the release of CUDA that the driver supports
     */
    public static List<Gpu> all(Driver driver, IntFunction<Nvrtc> compilers) {
        int[] count = new int[1];
        int status = driver.cuInit(0);
        status = status == 0 ? driver.cuDeviceGetCount(count) : status;
        if (status != 0 || count[0] == 0) {
            throw new GpuException(
                    "NVIDIA's driver finds no GPU" + (status == 0 ? "" : ": " + GpuException.describe(driver, status))
                            + "; check nvidia-smi and CUDA_VISIBLE_DEVICES");
        }
        return IntStream.range(0, count[0])
                .mapToObj(ordinal -> new Gpu(driver, compilers, ordinal))
                .toList();
    }

    /** Its number, model, compute capability and memory. */
    public String name() {
        byte[] model = new byte[256];
        long[] bytes = new long[1];
        check(driver.cuDeviceGetName(model, model.length, device));
        check(driver.cuDeviceTotalMem(bytes, device));
        return "GPU " + ordinal + ", " + Native.toString(model) + " (compute capability " + capability() / 10.0 + ", "
                + Math.round(bytes[0] / 0x1p30) + " GB)";
    }

    /** Compiles and loads the kernels. The caller must close the engine. */
    public Engine open() {
        int[] version = new int[1];
        check(driver.cuDriverGetVersion(version));
        String supported = version[0] / 1_000 + "." + version[0] % 1_000 / 10;
        if (version[0] < 11_020) {
            throw new GpuException("its driver is too old, as it supports CUDA " + supported
                    + " and 11.2 is needed; update the driver");
        }
        KernelCompiler compiler = new KernelCompiler(compilers.apply(version[0] / 1_000));
        Context context = new Context(
                driver,
                device,
                compiler.compile(capability()),
                "it may be too new for NVRTC " + compiler.version() + " with a driver for CUDA " + supported
                        + ", so install a CUDA toolkit and a driver that both know it. The driver refused the kernels");
        Launches launches = new Launches(context);
        return new Engine("cuda-1", context, launches, launches, launches, launches);
    }

    private int capability() {
        int[] major = new int[1];
        int[] minor = new int[1];
        check(driver.cuDeviceGetAttribute(major, Driver.MAJOR, device));
        check(driver.cuDeviceGetAttribute(minor, Driver.MINOR, device));
        return 10 * major[0] + minor[0];
    }

    private void check(int status) {
        GpuException.check(driver, status, "the driver could not describe GPU " + ordinal);
    }
}
