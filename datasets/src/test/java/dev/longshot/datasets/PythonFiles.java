package dev.longshot.datasets;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.junit.jupiter.api.function.Executable;

/** The files that h5py and netCDF4 write for the tests, once for all of them. */
final class PythonFiles {
    /** What the interpreter exits with if it lacks a package. */
    private static final int LACKING = 3;

    private static final String START = """
            import runpy, sys
            try:
                import h5py, netCDF4
            except ImportError as error:
                print(error)
                sys.exit(3)
            runpy.run_path(sys.argv[1], run_name="__main__")
            """;

    /** Each process has its own, since tests may run in several at once. */
    private static final Path FOLDER =
            Path.of("target", "python-files-" + ProcessHandle.current().pid());

    private static boolean written;

    private PythonFiles() {}

    /** Skips the test if there is no Python with both packages, unless LONGSHOT_PYTHON names one. */
    static synchronized Path get(String name) {
        if (!written) {
            try {
                write();
            } catch (IOException | InterruptedException e) {
                throw new AssertionError(e);
            }
            written = true;
        }
        return FOLDER.resolve(name);
    }

    private static void write() throws IOException, InterruptedException {
        String named = System.getenv("LONGSHOT_PYTHON");
        String needs = "this test needs a Python with h5py and netCDF4; name one in LONGSHOT_PYTHON";
        FileUtils.deleteDirectory(FOLDER.toFile());
        Runtime.getRuntime().addShutdownHook(new Thread(() -> FileUtils.deleteQuietly(FOLDER.toFile())));
        Path log = Files.createDirectories(FOLDER).resolve("log.txt");
        Process python;
        try {
            python = new ProcessBuilder(
                            named == null ? "python3" : named,
                            "-c",
                            START,
                            Path.of("src/test/python/write_files.py")
                                    .toAbsolutePath()
                                    .toString())
                    .directory(FOLDER.toFile())
                    .redirectErrorStream(true)
                    .redirectOutput(log.toFile())
                    .start();
        } catch (IOException absent) {
            assumeTrue(named != null, needs);
            throw absent;
        }
        try {
            assertTrue(python.waitFor(2, TimeUnit.MINUTES));
        } finally {
            python.destroyForcibly();
        }
        assumeTrue(named != null || python.exitValue() != LACKING, needs);
        assertEquals(0, python.exitValue(), Files.readString(log));
    }

    static List<Path> in(String folder) throws IOException {
        try (Stream<Path> files = Files.list(get(folder))) {
            List<Path> found = files.sorted().toList();
            assertFalse(found.isEmpty());
            return found;
        }
    }

    static void assertRefused(String cause, Executable reading) {
        String message = assertThrows(DataFileException.class, reading).getMessage();
        assertTrue(message.contains(cause), message);
    }
}
