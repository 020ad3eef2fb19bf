package dev.longshot.models.internal.cuda;

import com.sun.jna.Library;
import com.sun.jna.Pointer;
import com.sun.jna.ptr.PointerByReference;
import org.jspecify.annotations.Nullable;

/** The part of CUDA's run-time compiler that is used, from version 11.2. Each function returns 0, or the code of an error. */
public interface Nvrtc extends Library {
    int nvrtcVersion(int[] major, int[] minor);

    int nvrtcGetNumSupportedArchs(int[] count);

    int nvrtcGetSupportedArchs(int[] architectures);

    int nvrtcCreateProgram(
            PointerByReference program,
            String source,
            String name,
            int headers,
            @Nullable Pointer texts,
            @Nullable Pointer names);

    int nvrtcCompileProgram(Pointer program, int count, String[] options);

    int nvrtcGetProgramLogSize(Pointer program, long[] size);

    int nvrtcGetProgramLog(Pointer program, byte[] log);

    int nvrtcGetPTXSize(Pointer program, long[] size);

    int nvrtcGetPTX(Pointer program, byte[] code);

    int nvrtcGetCUBINSize(Pointer program, long[] size);

    int nvrtcGetCUBIN(Pointer program, byte[] code);

    int nvrtcDestroyProgram(PointerByReference program);
}
