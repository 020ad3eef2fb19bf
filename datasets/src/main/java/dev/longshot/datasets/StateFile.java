package dev.longshot.datasets;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A user's own states, in a .npy, .npz, HDF5, NetCDF or delimited text file. */
public final class StateFile {
    /** The names of an archive's times. A capital T is more often a temperature. */
    private static final String TIMES = "t|(?i:times?)";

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
     * Unbroken runs of equal length, by run, then time, then position. It reads what {@link #trajectories} does, but takes rows that no axis
     * or column groups for one run.
     *
     * @throws DataFileException as that does; or if the runs differ in length, or the file has times that are not evenly spaced
     */
    public static double[][][] runs(Path file, @Nullable String arrayName, int dimension) {
        String name = arrayName == null ? besideTimes(file).orElse(null) : arrayName;
        double[][][] read = trajectories(file, name, dimension);
        double[][][] runs = Arrays.stream(read).allMatch(run -> run.length == 1)
                ? new double[][][] {Arrays.stream(read).map(run -> run[0]).toArray(double[][]::new)}
                : read;
        if (Arrays.stream(runs).anyMatch(run -> run.length != runs[0].length)) {
            throw new DataFileException(file, "its runs differ in length; cut them to the shortest");
        }
        requireEven(
                file,
                VariableFile.read(file, catalogue -> VariableStates.times(catalogue, name))
                        .orElseGet(() -> times(file, name)),
                runs[0].length);
        return runs;
    }

    /** @param length that of a run, after which the times may begin anew */
    static void requireEven(Path file, double[] times, int length) {
        int[] later =
                IntStream.range(1, times.length).filter(i -> i % length != 0).toArray();
        double[] steps = Arrays.stream(later)
                .mapToDouble(i -> times[i] - times[i - 1])
                .sorted()
                .toArray();
        for (int i : later) {
            double step = times[i] - times[i - 1];
            double usual = steps[steps.length / 2];
            if (step <= 0) {
                throw new DataFileException(
                        file,
                        "its times must increase, but time " + times[i] + " follows " + times[i - 1]
                                + "; put the states in order, and leave out those that a restart repeated");
            }
            if (usual > 0 && !(Math.abs(step - usual) < 0.4 * usual)) {
                throw new DataFileException(
                        file,
                        "it has a gap: time " + times[i] + " follows " + times[i - 1] + ", where most steps are "
                                + (float) usual
                                + "; give the pieces as separate runs of equal length, or one of them alone");
            }
        }
    }

    /** An archive's only array apart from its times. */
    private static Optional<String> besideTimes(Path file) {
        List<String> others = ArrayFile.isZip(file) && !Workbook.is(file)
                ? Npz.arrayNames(file).stream()
                        .filter(name -> !name.matches(TIMES))
                        .toList()
                : List.of();
        return others.size() == 1 ? Optional.of(others.get(0)) : Optional.empty();
    }

    /** Those of an archive's array or a table's column named time or t; none if there is none. */
    private static double[] times(Path file, @Nullable String arrayName) {
        if (ArrayFile.isZip(file) && !Workbook.is(file)) {
            return Npz.arrayNames(file).stream()
                    .filter(name -> name.matches(TIMES) && !name.equals(arrayName))
                    .findFirst()
                    .flatMap(name -> ArrayFile.read(file, name))
                    .map(NumericArray::values)
                    .orElse(new double[0]);
        }
        if (Npy.opensWithMagic(ArrayFile.start(file))) {
            return new double[0];
        }
        Table table = Table.read(file);
        OptionalInt time = table.column("time", "t");
        OptionalInt run = table.column("trajectory", "run");
        if (time.isEmpty() || table.isText(time.getAsInt())) {
            return new double[0];
        }
        Map<String, List<Row>> groups = table.rows().stream()
                .collect(Collectors.groupingBy(
                        row -> run.isPresent() ? row.cell(run.getAsInt()) : "",
                        LinkedHashMap::new,
                        Collectors.toList()));
        return groups.values().stream()
                .flatMap(List::stream)
                .mapToDouble(row -> table.number(row, time.getAsInt()))
                .toArray();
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
        // A state of one value needs no axis of its own.
        List<Integer> shape = Stream.concat(
                        array.squeezed().shape().stream(), Stream.of(1).filter(one -> dimension == 1))
                .toList();
        if (shape.size() < 2 || shape.size() > 3 || shape.get(shape.size() - 1) != dimension || shape.contains(0)) {
            throw new DataFileException(
                    file,
                    "its shape is " + array.shape() + ", but this system needs [states, " + dimension
                            + "] or [trajectories, states, " + dimension + "]");
        }
        double[][] rows = new NumericArray(shape, array.values()).rows();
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
