package dev.longshot.pipeline;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Arrays;
import java.util.jar.Attributes;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the tests in {@code python/}, against the classes that were just compiled. */
class PythonPackageTest {
    private static final Path ROOT = Path.of("..").toAbsolutePath().normalize();

    @TempDir
    Path folder;

    @Test
    void itsQuickTestsPass() throws IOException, InterruptedException {
        pytest("not long and not manual");
    }

    @Test
    @Tag("long")
    void itsLongTestsPass() throws IOException, InterruptedException {
        pytest("long");
    }

    private void pytest(String marks) throws IOException, InterruptedException {
        String named = System.getenv("LONGSHOT_PYTHON");
        String python = named == null ? "python3" : named;
        assumeTrue(
                named != null
                        || new ProcessBuilder(python, "-c", "import numpy, pytest")
                                        .start()
                                        .waitFor()
                                == 0,
                "python3 lacks NumPy or pytest; install them, or set LONGSHOT_PYTHON");
        ProcessBuilder command = new ProcessBuilder(
                        python, "-m", "pytest", "-q", "-p", "no:cacheprovider", "--durations=5", "-m", marks)
                .directory(ROOT.resolve("python").toFile())
                .redirectErrorStream(true);
        command.environment().put("LONGSHOT", launcher().toString());
        Process tests = command.start();
        String said = new String(tests.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        System.out.print(said);
        assertEquals(0, tests.waitFor(), said);
    }

    /** An installation as the archive has it, whose jar only points to this test's classes. */
    private Path launcher() throws IOException {
        Manifest manifest = new Manifest();
        manifest.getMainAttributes().put(Attributes.Name.MANIFEST_VERSION, "1.0");
        manifest.getMainAttributes()
                .put(
                        Attributes.Name.CLASS_PATH,
                        Arrays.stream(System.getProperty("java.class.path").split(File.pathSeparator))
                                .map(entry -> Path.of(entry).toUri().toString())
                                .collect(Collectors.joining(" ")));
        new JarOutputStream(Files.newOutputStream(folder.resolve("longshot.jar")), manifest).close();
        Files.copy(Path.of("jvm.options"), folder.resolve("jvm.options"));
        return Files.copy(ROOT.resolve("longshot"), folder.resolve("longshot"), StandardCopyOption.COPY_ATTRIBUTES);
    }
}
