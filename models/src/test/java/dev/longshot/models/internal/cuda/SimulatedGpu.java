package dev.longshot.models.internal.cuda;

import static org.junit.jupiter.api.Assertions.assertEquals;

import com.sun.jna.Library;
import com.sun.jna.Native;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;

/** Builds and loads simulated.cpp, which runs the GPU's kernels on the CPU behind the driver's own interface. */
public final class SimulatedGpu {
    private static final String LIBRARY = build();

    public static final Controls CONTROLS = Native.load(LIBRARY, Controls.class);

    /** What the stand-in has beside the driver's functions. */
    public interface Controls extends Library {
        /**
         * @param version the CUDA that the driver supports, times 1,000
         * @param refuses whether the driver refuses all code
         * @param faulty whether one kernel does nothing
         */
        void simulate(int devices, int capability, int version, boolean refuses, boolean faulty);

        long countLaunches();

        /** The copies, which are the only calls of the driver that wait for the device. */
        long countWaits();

        long countAllocations();

        long countHeld();
    }

    private SimulatedGpu() {}

    /** The GPUs that were last set up. */
    public static List<Gpu> all() {
        return Gpu.all(Driver.load(LIBRARY), release -> nvrtc());
    }

    /** One with the compute capability of an H100. */
    public static Gpu sound() {
        CONTROLS.simulate(1, 90, 12_040, false, false);
        return all().get(0);
    }

    /** The option with which the kernels are compiled for a GPU. */
    public static String target(int capability) {
        return Native.toString(new KernelCompiler(nvrtc()).compile(capability));
    }

    private static Nvrtc nvrtc() {
        return Native.load(LIBRARY, Nvrtc.class);
    }

    private static String build() {
        String folder = "resources/dev/longshot/models/internal/cuda";
        String library = Path.of("target", System.mapLibraryName("simulated"))
                .toAbsolutePath()
                .toString();
        try {
            Process compiler = new ProcessBuilder(
                            "c++",
                            "-std=c++17",
                            "-O1",
                            "-shared",
                            "-fPIC",
                            "-I/usr/local/cuda/include",
                            "-Isrc/main/" + folder,
                            "src/test/" + folder + "/simulated.cpp",
                            "-o",
                            library)
                    .redirectErrorStream(true)
                    .start();
            String said = new String(compiler.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
            assertEquals(0, compiler.onExit().join().exitValue(), said);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return library;
    }
}
