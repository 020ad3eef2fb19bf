package dev.longshot.models.internal.cuda;

import com.sun.jna.FunctionMapper;
import com.sun.jna.Library;
import com.sun.jna.Native;
import com.sun.jna.Pointer;
import com.sun.jna.ptr.PointerByReference;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The part of CUDA's driver API that is used, on a 64-bit machine. Each function returns 0, or the code of an error. */
public interface Driver extends Library {
    /** The attributes that hold a device's compute capability. */
    int MAJOR = 75;

    int MINOR = 76;

    /**
     * Binds it to a library.
     *
     * @throws UnsatisfiedLinkError if there is none of that name
     */
    static Driver load(String library) {
        // As in cuda.h, these names stand for the functions' second versions.
        FunctionMapper names =
                (loaded, method) -> method.getName() + (method.getName().matches(".*(Mem.*|CtxRelease)") ? "_v2" : "");
        return Native.load(library, Driver.class, Map.of(Library.OPTION_FUNCTION_MAPPER, names));
    }

    int cuInit(int flags);

    int cuDriverGetVersion(int[] version);

    int cuGetErrorString(int error, PointerByReference text);

    int cuDeviceGetCount(int[] count);

    int cuDeviceGet(int[] device, int ordinal);

    int cuDeviceGetName(byte[] name, int length, int device);

    int cuDeviceGetAttribute(int[] value, int attribute, int device);

    int cuDeviceTotalMem(long[] bytes, int device);

    int cuDevicePrimaryCtxRetain(PointerByReference context, int device);

    int cuDevicePrimaryCtxRelease(int device);

    int cuCtxSetCurrent(Pointer context);

    int cuModuleLoadData(PointerByReference module, byte[] image);

    int cuModuleUnload(Pointer module);

    int cuModuleGetFunction(PointerByReference function, Pointer module, String name);

    int cuMemAlloc(long[] address, long bytes);

    int cuMemFree(long address);

    int cuMemsetD32(long address, int value, long count);

    int cuMemcpyHtoD(long address, float[] values, long bytes);

    int cuMemcpyDtoH(float[] values, long address, long bytes);

    int cuLaunchKernel(
            Pointer function,
            int gridX,
            int gridY,
            int gridZ,
            int blockX,
            int blockY,
            int blockZ,
            int sharedBytes,
            @Nullable Pointer stream,
            Pointer arguments,
            @Nullable Pointer extra);
}
