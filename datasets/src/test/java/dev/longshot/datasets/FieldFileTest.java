package dev.longshot.datasets;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.longshot.datasets.internal.StateTable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FieldFileTest {
    private static final FieldFile FIELDS = new FieldFile(
            List.of("field", "y", "x"),
            List.of(2, 3, 4),
            List.of("u", "v"),
            0,
            () -> IntStream.range(0, 24)
                    .mapToDouble(j -> j == 5 ? -7 : Double.NaN)
                    .toArray());

    @TempDir
    Path folder;

    private static NumericArray counted(Integer... shape) {
        return new NumericArray(
                List.of(shape),
                IntStream.range(0, Stream.of(shape).reduce(1, (a, b) -> a * b))
                        .asDoubleStream()
                        .toArray());
    }

    private Path saved(NumericArray array) throws IOException {
        try (OutputStream out = Files.newOutputStream(folder.resolve("states.npy"))) {
            Npy.write(array, out);
        }
        return folder.resolve("states.npy");
    }

    @Test
    void anArrayMayHaveRunsAndMayBeFlat() throws IOException {
        double[] last = IntStream.range(9 * 24, 10 * 24).asDoubleStream().toArray();

        assertArrayEquals(
                last,
                FIELDS.runs(saved(counted(10, 2, 3, 4)), null, true).get(0).get(9));
        assertArrayEquals(
                last,
                FIELDS.runs(saved(counted(2, 5, 2, 3, 4)), null, true).get(1).get(4));
        assertArrayEquals(
                last, FIELDS.runs(saved(counted(2, 5, 24)), null, true).get(1).get(4));
    }

    @Test
    void anotherOrderOfAsManyValuesIsRefused() throws IOException {
        Path file = saved(counted(10, 3, 4, 2));

        PythonFiles.assertRefused("needs [times, field = 2, y = 3, x = 4]", () -> FIELDS.runs(file, null, true));
    }

    @Test
    void anArchiveMayHaveAnArrayForEachFieldBesideItsTimes() throws IOException {
        Path file = folder.resolve("states.npz");
        try (OutputStream out = Files.newOutputStream(file)) {
            Npz.empty()
                    .put("v", counted(5, 3, 4))
                    .put("u", new NumericArray(List.of(5, 3, 4), new double[60]))
                    .put("time", 0, 1, 2, 4, 5)
                    .write(out);
        }

        assertArrayEquals(
                IntStream.range(0, 24).mapToDouble(j -> j < 12 ? 0 : j).toArray(),
                FIELDS.runs(file, null, false).get(0).get(1));
        PythonFiles.assertRefused("it has a gap", () -> FIELDS.runs(file, null, true));
    }

    @Test
    void onlyAMaskMayBeMissing() throws IOException {
        NumericArray array = counted(3, 2, 3, 4);
        IntStream.range(0, 3).forEach(time -> array.values()[24 * time + 5] = Double.NaN);

        assertEquals(-7, FIELDS.runs(saved(array), null, true).get(0).get(2)[5]);
        array.values()[30] = Double.NaN;
        PythonFiles.assertRefused("value 6 of the state at time index 1", () -> FIELDS.runs(saved(array), null, true));
    }

    @Test
    void statesOnTheDiskReadAsThoseOnTheHeapDo() {
        for (boolean spills : List.of(false, true)) {
            StateTable table = new StateTable(2, 3, 2, spills);
            IntStream.range(0, 6).forEach(i -> table.add(new double[] {i, Math.PI * i}));

            assertArrayEquals(
                    new double[] {4, Math.PI * 4},
                    table.runs().get(1).subList(1, 3).get(0));
        }
    }
}
