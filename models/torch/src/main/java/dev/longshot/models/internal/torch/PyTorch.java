package dev.longshot.models.internal.torch;

import com.sun.jna.Native;
import com.sun.jna.NativeLibrary;
import com.sun.jna.Platform;
import com.sun.management.OperatingSystemMXBean;
import dev.longshot.models.internal.nn.Device;
import dev.longshot.models.internal.nn.DeviceException;
import dev.longshot.models.internal.nn.Library;
import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.bytedeco.javacpp.Loader;
import org.bytedeco.pytorch.global.torch;

/** Loads PyTorch, and names its devices. */
public final class PyTorch implements Library {
    private static final String NEEDS =
            "; its GPU build needs the libraries of CUDA 13, cuDNN 9 and NCCL 2, where the system finds them or on LD_LIBRARY_PATH";

    private static boolean loaded;

    @Override
    public Device cpu() {
        load("");
        return new TorchDevice(
                "PyTorch on the CPU",
                "pytorch-cpu-1",
                "cpu",
                ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class).getTotalMemorySize());
    }

    @Override
    public List<Device> gpus() {
        load(NEEDS);
        if (!torch.hasCUDA() && !torch.getCUDAHooks().hasCUDART()) {
            throw new DeviceException(
                    "this build of PyTorch is for the CPU alone; run 'longshot add cuda', and set LONGSHOT_BACKEND=cuda");
        }
        if (!torch.cuda_is_available()) {
            throw DeviceException.noGpu(
                    "PyTorch finds no GPU; check nvidia-smi and CUDA_VISIBLE_DEVICES, and that the driver supports CUDA 13");
        }
        // Reduced precision would part a GPU's outputs from the CPU's, and a search for the fastest algorithm would
        // part one run from the next.
        torch.globalContext().setAllowTF32CuDNN(false);
        torch.globalContext().setAllowTF32CuBLAS(false);
        torch.globalContext().setBenchmarkCuDNN(false);
        torch.globalContext().setDeterministicCuDNN(true);
        return IntStream.range(0, torch.cuda_device_count())
                .mapToObj(PyTorch::gpu)
                .toList();
    }

    /** PyTorch tells a GPU's name and memory only through a further library, so the driver is asked. */
    private static Device gpu(int ordinal) {
        NativeLibrary driver = NativeLibrary.getInstance(Platform.isWindows() ? "nvcuda" : "libcuda.so.1");
        int[] handle = new int[1];
        byte[] model = new byte[256];
        long[] bytes = new long[1];
        if (driver.getFunction("cuInit").invokeInt(new Object[] {0}) != 0
                || driver.getFunction("cuDeviceGet").invokeInt(new Object[] {handle, ordinal}) != 0
                || driver.getFunction("cuDeviceGetName").invokeInt(new Object[] {model, model.length, handle[0]}) != 0
                || driver.getFunction("cuDeviceTotalMem_v2").invokeInt(new Object[] {bytes, handle[0]}) != 0) {
            throw new DeviceException(
                    "the driver could not describe GPU " + ordinal + "; check the machine with nvidia-smi");
        }
        return new TorchDevice(
                "GPU " + ordinal + ", " + Native.toString(model) + " (" + Math.round(bytes[0] / 0x1p30) + " GB)",
                "pytorch-cuda-1",
                "cuda:" + ordinal,
                bytes[0]);
    }

    /** Longshot shares out the cores itself, so each call stays on its caller's thread. */
    private static synchronized void load(String advice) {
        if (!loaded) {
            try {
                Loader.load(torch.class);
            } catch (LinkageError missing) {
                throw new DeviceException("PyTorch's libraries could not be loaded ("
                        + TorchDevice.firstLine(ExceptionUtils.getRootCause(missing)) + ")" + advice);
            }
            torch.set_num_threads(1);
            loaded = true;
        }
    }
}
