package dev.longshot.datasets;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A user's own states, in a .npy, .npz, HDF5, NetCDF or delimited text file. */
public final class StateFile {
    private StateFile() {}

    /**
     * States by trajectory, then time, then position. An array with three axes, or a table with a column named {@code
     * trajectory} or {@code run}, says which states belong together; otherwise each row stands alone.
     *
     * @param arrayName which array of a .npz file, or which variable of an HDF5 or NetCDF file, as in {@code u}, {@code group/u} or {@code u[::10]}; needed only if the file holds several
     * @param dimension the values in one state
     * @throws DataFileException if the file cannot be read, the array is missing or ambiguous, a value is not finite,
     *     or the states have another dimension
     */
    public static double[][][] trajectories(Path file, @Nullable String arrayName, int dimension) {
        return Heap.guard(
                file,
                () -> VariableFile.read(file, catalogue -> VariableStates.trajectories(catalogue, arrayName, dimension))
                        .or(() -> binary(file, arrayName).map(array -> cut(file, array, dimension)))
                        .orElseGet(() -> group(Table.read(file), dimension)));
    }

    /**
     * One state, saved as a row or as a column. Among several variables of an HDF5 or NetCDF file, it is the one named {@code initial_state}.
     *
     * @throws DataFileException if the file cannot be read, or does not hold exactly {@code dimension} finite values
     */
    public static double[] state(Path file, int dimension) {
        return Heap.guard(
                file,
                () -> VariableFile.read(file, catalogue -> VariableStates.state(catalogue, dimension))
                        .orElseGet(() -> only(file, dimension)));
    }

    private static double[] only(Path file, int dimension) {
        double[] values = binary(file, null).map(NumericArray::values).orElseGet(() -> {
            // One column with decimal commas looks like two; only the dimension tells them apart.
            try {
                double[] column = numbers(Table.readColumn(file));
                return column.length == dimension ? column : numbers(Table.read(file));
            } catch (DataFileException notOneColumn) {
                return numbers(Table.read(file));
            }
        });
        if (values.length != dimension) {
            throw new DataFileException(
                    file, "it holds " + values.length + " values, but one state of this system has " + dimension);
        }
        return values;
    }

    private static Optional<NumericArray> binary(Path file, @Nullable String arrayName) {
        return ArrayFile.read(file, arrayName).map(array -> finite(file, array));
    }

    private static NumericArray finite(Path file, NumericArray array) {
        double[] values = array.values();
        for (int i = 0; i < values.length; i++) {
            if (!Double.isFinite(values[i])) {
                int index = i == 0 ? 0 : i / (values.length / array.shape().get(0));
                throw new DataFileException(
                        file,
                        "it holds " + values[i] + " at index " + index
                                + " of its first axis; remove the states that are not finite");
            }
        }
        return array;
    }

    private static double[][][] cut(Path file, NumericArray array, int dimension) {
        List<Integer> shape = array.squeezed().shape();
        if (shape.size() < 2 || shape.size() > 3 || shape.get(shape.size() - 1) != dimension || shape.contains(0)) {
            throw new DataFileException(
                    file,
                    "its shape is " + array.shape() + ", but this system needs [states, " + dimension
                            + "] or [trajectories, states, " + dimension + "]");
        }
        double[][] rows = array.squeezed().rows();
        int length = rows.length / shape.get(0);
        return IntStream.range(0, shape.get(0))
                .mapToObj(i -> Arrays.copyOfRange(rows, i * length, (i + 1) * length))
                .toArray(double[][][]::new);
    }

    private static double[][][] group(Table table, int dimension) {
        int[] columns = stateColumns(table);
        if (columns.length != dimension) {
            throw new DataFileException(
                    table.file(),
                    "its rows hold " + columns.length + " values, but a state of this system has " + dimension
                            + "; other columns must be named trajectory or time");
        }
        OptionalInt trajectory = table.column("trajectory", "run");
        Map<String, List<Row>> groups = new LinkedHashMap<>();
        for (Row row : table.rows()) {
            String key = trajectory.isPresent() ? row.cell(trajectory.getAsInt()) : String.valueOf(row.line());
            groups.computeIfAbsent(key, unused -> new ArrayList<>()).add(row);
        }
        return groups.values().stream()
                .map(rows ->
                        rows.stream().map(row -> numbers(table, row, columns)).toArray(double[][]::new))
                .toArray(double[][][]::new);
    }

    private static int[] stateColumns(Table table) {
        List<OptionalInt> others = List.of(table.column("trajectory", "run"), table.column("time", "t"));
        return IntStream.range(0, table.width())
                .filter(column ->
                        !others.contains(OptionalInt.of(column)) && !table.isIndex(column) && !table.isText(column))
                .toArray();
    }

    private static double[] numbers(Table table) {
        int[] columns = stateColumns(table);
        return table.rows().stream()
                .flatMapToDouble(row -> Arrays.stream(numbers(table, row, columns)))
                .toArray();
    }

    private static double[] numbers(Table table, Row row, int[] columns) {
        return Arrays.stream(columns)
                .mapToDouble(column -> table.number(row, column))
                .toArray();
    }
}
