package dev.longshot.models.internal.cuda;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

@EnabledOnOs(OS.LINUX)
class KernelCompilerTest {
    /** Like NVIDIA's library, it opens its second half by name when it compiles. */
    private static final String NVRTC = """
            #include <dlfcn.h>
            int nvrtcVersion(int *major, int *minor) { *major = 12; *minor = 99; return 0; }
            int nvrtcCompileProgram() { return dlopen("libnvrtc-builtins.so.12.99", RTLD_LAZY) ? 0 : 7; }
            """;

    @TempDir
    Path toolkit;

    private void library(String name, String source) throws IOException, InterruptedException {
        Path file = Files.createDirectories(toolkit.resolve("lib64")).resolve(name);
        Path text = Files.writeString(toolkit.resolve("source.c"), source);
        assertEquals(
                0,
                new ProcessBuilder(
                                "cc",
                                "-shared",
                                "-fPIC",
                                "-Wl,-soname," + name,
                                text.toString(),
                                "-ldl",
                                "-o",
                                file.toString())
                        .start()
                        .waitFor());
    }

    @Test
    void aToolkitOutsideTheLibraryPathCompilesIfTheDriverAllowsIt() throws IOException, InterruptedException {
        library("libnvrtc.so.12", NVRTC);
        library("libnvrtc-builtins.so.12.99", "int builtins;");
        List<String> toolkits = List.of(toolkit.resolve("absent").toString(), toolkit.toString());

        assertEquals(0, KernelCompiler.find(13, toolkits).nvrtcCompileProgram(null, 0, new String[0]));

        String refusal = assertThrows(GpuException.class, () -> KernelCompiler.find(11, toolkits))
                .getMessage();
        assertTrue(refusal.contains("from 11.2 to 11.x"), refusal);
    }
}
