package dev.longshot.models.internal.cuda;

import com.sun.jna.Native;
import com.sun.jna.NativeLibrary;
import com.sun.jna.Platform;
import com.sun.jna.Pointer;
import com.sun.jna.ptr.PointerByReference;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/** Compiles the kernels for one GPU. */
record KernelCompiler(Nvrtc nvrtc) {
    /** The first release whose NVRTC lists its architectures. */
    private static final int OLDEST = 11;

    /** JNA unloads a library that nothing refers to. */
    private static final Set<NativeLibrary> HELD = ConcurrentHashMap.newKeySet();

    /** The first NVRTC to be found whose code a driver for this release of CUDA can run. */
    static Nvrtc find(int release) {
        return find(
                release,
                Stream.of(System.getenv("CUDA_HOME"), System.getenv("CUDA_PATH"), "", "/usr/local/cuda")
                        .filter(Objects::nonNull)
                        .toList());
    }

    /** @param toolkits their folders, of which an empty one stands for the library path */
    static Nvrtc find(int release, List<String> toolkits) {
        List<String> folders = toolkits.stream()
                .flatMap(home -> home.isEmpty()
                        ? Stream.of("")
                        : Stream.of("lib64", "lib", "bin")
                                .map(part -> new File(home, part).getAbsolutePath() + File.separator))
                .toList();
        for (String folder : folders) {
            for (int major = release; major >= OLDEST; major--) {
                String name = Platform.isWindows()
                        ? "nvrtc64_" + major + (major == OLDEST ? "2" : "0") + "_0.dll"
                        : "libnvrtc.so." + major + (major == OLDEST ? ".2" : "");
                try {
                    Nvrtc nvrtc = Native.load(folder + name, Nvrtc.class);
                    loadBuiltins(folder, new KernelCompiler(nvrtc).version());
                    return nvrtc;
                } catch (UnsatisfiedLinkError absent) {
                    // It may be in the next place.
                }
            }
        }
        throw new GpuException("CUDA's compiler library, NVRTC, was not found in a version from 11.2 to " + release
                + ".x, which the driver allows; install such a CUDA toolkit, and set CUDA_HOME to its folder");
    }

    /** NVRTC asks for this second library by name alone. Outside the library path, it gets it only if it is loaded already. */
    private static void loadBuiltins(String folder, String version) {
        String path = folder
                + (Platform.isWindows()
                        ? "nvrtc-builtins64_" + version.replace(".", "") + ".dll"
                        : "libnvrtc-builtins.so." + version);
        if (!folder.isEmpty() && new File(path).isFile()) {
            HELD.add(NativeLibrary.getInstance(path));
        }
    }

    /**
     * Machine code, if NVRTC knows the GPU. For a newer GPU it is PTX, which the driver translates.
     *
     * @param capability the compute capability, times 10
     */
    byte[] compile(int capability) {
        int[] count = new int[1];
        check(nvrtc.nvrtcGetNumSupportedArchs(count));
        int[] known = new int[count[0]];
        check(nvrtc.nvrtcGetSupportedArchs(known));
        int target = Arrays.stream(known)
                .filter(architecture -> architecture <= capability)
                .max()
                .orElseThrow(() ->
                        new GpuException("it is too old for NVRTC " + version() + ", which needs compute capability "
                                + Arrays.stream(known).min().orElseThrow() / 10.0
                                + " or more; set CUDA_HOME to an older CUDA toolkit, from 11.2"));
        boolean exact = target == capability;
        PointerByReference created = new PointerByReference();
        check(nvrtc.nvrtcCreateProgram(created, source(), "kernels.cu", 0, null, null));
        try {
            Pointer program = created.getValue();
            long[] size = new long[1];
            if (nvrtc.nvrtcCompileProgram(
                            program, 1, new String[] {"--gpu-architecture=" + (exact ? "sm_" : "compute_") + target})
                    != 0) {
                check(nvrtc.nvrtcGetProgramLogSize(program, size));
                byte[] log = new byte[Math.toIntExact(size[0])];
                check(nvrtc.nvrtcGetProgramLog(program, log));
                throw new GpuException("NVRTC " + version() + " could not compile the kernels: "
                        + Native.toString(log).strip());
            }
            check(exact ? nvrtc.nvrtcGetCUBINSize(program, size) : nvrtc.nvrtcGetPTXSize(program, size));
            byte[] code = new byte[Math.toIntExact(size[0])];
            check(exact ? nvrtc.nvrtcGetCUBIN(program, code) : nvrtc.nvrtcGetPTX(program, code));
            return code;
        } finally {
            nvrtc.nvrtcDestroyProgram(created);
        }
    }

    String version() {
        int[] major = new int[1];
        int[] minor = new int[1];
        check(nvrtc.nvrtcVersion(major, minor));
        return major[0] + "." + minor[0];
    }

    private static String source() {
        try (InputStream text = Objects.requireNonNull(KernelCompiler.class.getResourceAsStream("kernels.cu"))) {
            return new String(text.readAllBytes(), StandardCharsets.US_ASCII);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static void check(int status) {
        if (status != 0) {
            throw new GpuException("NVRTC failed with its error " + status + "; check the CUDA toolkit's installation");
        }
    }
}
