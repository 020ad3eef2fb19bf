package dev.longshot.pipeline;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The commands on files that h5py and netCDF4 wrote. */
class DataFormatsTest {
    /** What the script exits with if it lacks a package. */
    private static final int LACKING = 3;

    private static final String SCRIPT = """
            import sys
            try:
                import h5py, netCDF4, numpy as np
            except ImportError as error:
                print(error)
                sys.exit(3)
            times = np.arange(1, 9) / 10
            walks = np.random.default_rng(1).normal(size=(8, 100)).cumsum(axis=0)
            np.save("walks.npy", np.column_stack([times, walks]))
            with h5py.File("walks.h5", "w") as file:
                file.create_dataset("model/q", data=walks.T, compression="gzip")
                file["model/other"] = -walks
                file["time"] = times
            for name, kind in (("walks.nc4", "NETCDF4"), ("walks.nc", "NETCDF3_CLASSIC")):
                with netCDF4.Dataset(name, "w", format=kind) as file:
                    file.createDimension("time", None)
                    file.createDimension("run", 100)
                    file.createVariable("time", "f4", ("time",))[:] = times
                    file.createVariable("q", "f8", ("time", "run"))[:] = walks
            """;

    @TempDir
    static Path folder;

    /** Skips the tests if there is no Python with both packages, unless LONGSHOT_PYTHON names one. */
    @BeforeAll
    static void writeTheFiles() throws IOException, InterruptedException {
        String named = System.getenv("LONGSHOT_PYTHON");
        String needs = "these tests need a Python with h5py and netCDF4; name one in LONGSHOT_PYTHON";
        Path log = folder.resolve("log.txt");
        Process python;
        try {
            python = new ProcessBuilder(named == null ? "python3" : named, "-c", SCRIPT)
                    .directory(folder.toFile())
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

    private static Shell.Reply paths(String name, String... options) {
        return Shell.call(Stream.concat(
                        Stream.of(
                                "paths",
                                folder.resolve(name).toString(),
                                "--threshold",
                                "8",
                                "--out",
                                folder.resolve("out").toString()),
                        Arrays.stream(options))
                .toArray(String[]::new));
    }

    private static String result(String name, String... options) throws IOException {
        paths(name, options).succeeded();
        Shell shell = new Shell(folder);
        return shell.read("rare-path.csv") + shell.read("paths.json");
    }

    @Test
    void theSameHistoriesGiveTheSamePathInEveryFormat() throws IOException {
        String expected = result("walks.npy");
        assertEquals(expected, result("walks.h5", "--array", "model/q"));
        assertEquals(expected, result("walks.nc4"));
        assertEquals(expected, result("walks.nc"));
    }

    @Test
    void severalVariablesAreListed() {
        paths("walks.h5").refused("model/other(8, 100), model/q(100, 8)", "--array");
    }
}
