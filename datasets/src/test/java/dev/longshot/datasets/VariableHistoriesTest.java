package dev.longshot.datasets;

import static org.junit.jupiter.api.Assertions.assertAll;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class VariableHistoriesTest {
    private final List<String> warnings = new ArrayList<>();
    private HistoryFile expected;

    @BeforeEach
    void readTheNumPyFile() {
        expected = HistoryFile.read(PythonFiles.get("histories.npy"));
    }

    private HistoryFile read(String name, @Nullable String array) {
        return HistoryFile.read(PythonFiles.get(name), array, warnings::add);
    }

    @ParameterizedTest
    @ValueSource(strings = {"histories", "noise"})
    void everyFormatAndLayoutGivesWhatTheNumPyFileDoes(String folder) throws IOException {
        HistoryFile numpy = read(folder + ".npy", null);
        assertAll(PythonFiles.in(folder).stream().map(file -> () -> {
            HistoryFile read = HistoryFile.read(file, null, warnings::add);
            assertArrayEquals(numpy.times(), read.times(), file.toString());
            assertArrayEquals(numpy.values(), read.values(), file.toString());
        }));
        assertEquals(List.of(), warnings);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "several-netcdf4.nc | q",
                "several-netcdf4.nc | probes[:, :, 1]",
                "several-cdf2.nc | probes[:,0:99,-1]",
                "groups.h5 | b/q",
                "groups.h5 | /b/q",
                "twice.h5 | q[:, 1:]",
                "histories.npz | q"
            })
    void aNamePicksAVariableOrAPartOfOne(String file, String array) {
        assertArrayEquals(expected.values(), read(file, array).values());
    }

    @ParameterizedTest
    @ValueSource(strings = {"compressed.nc", "cdf1-packed-records.nc", "cdf5.nc"})
    void aSliceTakesItsTimesAlong(String file) {
        HistoryFile part = read("histories/" + file, "q[2:-1:7, 3::6]");
        assertArrayEquals(new double[] {0.2, 0.9, 1.6}, part.times());
        for (int t = 0; t < 3; t++) {
            double[] row = expected.values()[2 + 7 * t];
            assertArrayEquals(new double[] {row[3], row[9], row[15]}, part.values()[t]);
        }
    }

    @Test
    void timesWithoutACoordinateAreCountedOnlyWithAWarning() {
        HistoryFile counted = read("bare-time.nc", null);
        assertArrayEquals(IntStream.range(0, 21).asDoubleStream().toArray(), counted.times());
        assertArrayEquals(expected.values(), counted.values());
        assertTrue(warnings.get(0).contains("the times are its indices"), warnings.toString());
        PythonFiles.assertRefused("has no times", () -> HistoryFile.read(PythonFiles.get("bare-time.nc")));
    }

    @Test
    void aFirstColumnThatLooksLikeARunIsDoubted() {
        read("growth.h5", null);
        assertTrue(warnings.get(0).contains("unevenly spaced"), warnings.toString());
    }

    @ParameterizedTest
    @ValueSource(strings = {"path.h5", "histories/table.h5"})
    void readsOnePath(String file) {
        HistoryFile path = HistoryFile.readFirstRun(PythonFiles.get(file));
        assertArrayEquals(expected.times(), path.times());
        assertArrayEquals(
                HistoryFile.readFirstRun(PythonFiles.get("histories.npy")).values(), path.values());
    }

    @ParameterizedTest
    @CsvSource({
        "fill, the stored -999 is its _FillValue",
        "default, the stored 9.969209968386869E36 is the fill value",
        "unfilled, the stored -2.147483647E9 is the fill value",
        "missing, the stored -2 is its missing_value",
        "nan, it holds NaN",
        "range, the stored 99 is above its valid_range",
        "min, the stored -1 is below its valid_min",
        "unsigned, the stored 255 is its _FillValue"
    })
    void aMissingValueIsRefusedByItsPlace(String name, String reason) {
        for (String kind : List.of("netcdf4", "cdf1")) {
            PythonFiles.assertRefused(
                    "at index [time 3, run 5], counting from 0: " + reason,
                    () -> read(name + "-" + kind + ".nc", null));
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '"',
            value = {
                "several-netcdf4.nc | | variables probes(time = 21, run = 21, probe = 2), q(time = 21, run = 21); name",
                "several-cdf2.nc | | variables probes(time = 21, run = 21, probe = 2), q(time = 21, run = 21); name",
                "groups.h5 | | variables a/q(21, 22), b/q(21, 22)",
                "groups.h5 | q | no variable 'q', only a/q",
                "complex-and-real.h5 | | variables psi(21, 22), q(21, 22)",
                "several-cdf2.nc | probes | such as 'probes[:, :, 0]'",
                "several-cdf2.nc | probes[:, :, 2] | has no part [:, :, 2]",
                "several-cdf2.nc | q[::-1] | has no part",
                "several-cdf2.nc | q[:, :, :] | has no part",
                "histories.npy | q | an array was named",
                "other-precision.h5 | | [3, 5], counting from 0: the stored 1.0000000200408773E20 is its missing_value",
                "own-fill.h5 | | [3, 5], counting from 0: the stored -7 is the fill value",
                "short-cdf2.nc | | missing value at index [time 20, run 0]",
                "short-netcdf4.nc | | has 20 times, but 'time' has 21",
                "unwritten.h5 | | [0, 0], counting from 0: that part was never written",
                "unwritten-older.h5 | | [6, 0], counting from 0: that part was never written",
                "unwritten-newer.h5 | | [6, 0], counting from 0: that part was never written",
                "unwritten-growing.h5 | | of the 7 chunks of 'q' can be found",
                "gaps-in-the-index.h5 | | save it without libver='latest'",
                "unused-pages.h5 | | save it without libver='latest'",
                "named-type.h5 | | 'q' has a type that the file defines",
                "overlap.nc | | the values of 'q' overlap those of another variable",
                "temperature.h5 | q | does not tell which of its dimensions is the time",
                "scaleoffset.h5 | | the filter scaleoffset",
                "flipped-checksum.h5 | | a chunk of 'q' has a wrong checksum",
                "flipped-gzip.h5 | | truncated or damaged (a chunk of 'q'",
                "complex.h5 | | 'psi' does not hold plain real numbers",
                "link.h5 | | 'q' is a link to another file",
                "virtual.h5 | | Virtual storage",
                "square.h5 | | does not tell which of its dimensions is the time",
                "nameless-square.nc | | does not tell which of its dimensions is the time",
                "unmarked-times.h5 | q | does not tell which of its dimensions is the time",
                "no-times.h5 | | its first column does not increase",
                "twice.h5 | | repeats the times as its first run",
                "falling.nc | | has 1.9 at index 1, after 2",
                "worded-scale.nc | | scale_factor that is not a number"
            })
    void namesWhatIsWrong(String file, @Nullable String array, String cause) {
        PythonFiles.assertRefused(cause, () -> read(file, array));
    }

    @ParameterizedTest
    @ValueSource(strings = {"table.h5", "scales.h5", "compressed.nc", "cdf1.nc", "cdf5-packed-records.nc"})
    void aFileThatWasCutAnywhereIsRefused(String name, @TempDir Path folder) throws IOException {
        byte[] whole = Files.readAllBytes(PythonFiles.get("histories/" + name));
        int first = name.equals("scales.h5") ? 1_032 : 8;
        for (int length = whole.length - 1; length >= first; length -= 1 + length / 4) {
            Path cut = Files.write(folder.resolve(name), Arrays.copyOf(whole, length));
            PythonFiles.assertRefused("truncated or damaged", () -> HistoryFile.read(cut));
        }
    }
}
