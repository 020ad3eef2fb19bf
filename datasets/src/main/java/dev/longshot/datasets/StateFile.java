package dev.longshot.datasets;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A user's own states, in a .npy, .npz or delimited text file. The kind is told from the content. */
public final class StateFile {
    private StateFile() {}

    /**
     * States by trajectory, then time, then position. An array with three axes, or a table with a column named {@code
     * trajectory} or {@code run}, says which states belong together; otherwise each row stands alone.
     *
     * @param arrayName which array of a .npz file; needed only if it holds several
     */
    public static double[][][] trajectories(Path file, @Nullable String arrayName, int dimension) {
        Optional<NumericArray> array = binary(file, arrayName);
        return array.isPresent() ? cut(file, array.get(), dimension) : group(Table.read(file), dimension);
    }

    /** One state, saved as a row or as a column. */
    public static double[] state(Path file, int dimension) {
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
        byte[] start;
        try (InputStream in = Files.newInputStream(file)) {
            start = in.readNBytes(8);
        } catch (IOException e) {
            throw new DataFileException(file, e);
        }
        if (start.length > 2 && start[0] == 'P' && start[1] == 'K' && start[2] < ' ') {
            String name = choose(file, Npz.arrayNames(file), arrayName);
            return Optional.of(finite(file, Npz.read(file, name::equals).array(name)));
        }
        if (arrayName != null) {
            throw new DataFileException(file, "an array was named, but this is not a .npz archive");
        }
        boolean npy = Npy.opensWithMagic(start)
                || file.toString().toLowerCase(Locale.ROOT).endsWith(".npy");
        return npy ? Optional.of(finite(file, Npy.read(file))) : Optional.empty();
    }

    private static String choose(Path file, List<String> names, @Nullable String wanted) {
        if (names.isEmpty()) {
            throw new DataFileException(
                    file, "this archive holds no NumPy array; if it is a workbook, save the sheet as CSV");
        }
        if (wanted == null && names.size() > 1) {
            throw new DataFileException(
                    file, "it holds the arrays " + names + "; name the one with the states, or save it alone");
        }
        if (wanted != null && !names.contains(wanted)) {
            throw new DataFileException(file, "it has no array '" + wanted + "', only " + names);
        }
        return wanted == null ? names.get(0) : wanted;
    }

    private static NumericArray finite(Path file, NumericArray array) {
        double[] values = array.values();
        IntStream.range(0, values.length)
                .filter(i -> !Double.isFinite(values[i]))
                .findFirst()
                .ifPresent(i -> {
                    throw new DataFileException(
                            file,
                            "it holds " + values[i] + " at index "
                                    + i / (values.length / array.shape().get(0))
                                    + " of its first axis; remove the states that are not finite");
                });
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
        return table.rows().stream()
                .collect(Collectors.groupingBy(
                        row -> trajectory.isPresent()
                                ? row.cells().get(trajectory.getAsInt())
                                : String.valueOf(row.line()),
                        LinkedHashMap::new,
                        Collectors.toList()))
                .values()
                .stream()
                .map(rows ->
                        rows.stream().map(row -> numbers(table, row, columns)).toArray(double[][]::new))
                .toArray(double[][][]::new);
    }

    private static int[] stateColumns(Table table) {
        List<OptionalInt> others = List.of(table.column("trajectory", "run"), table.column("time", "t"));
        return IntStream.range(0, table.width())
                .filter(column -> !others.contains(OptionalInt.of(column)) && !table.isLabel(column))
                .toArray();
    }

    private static double[] numbers(Table table) {
        int[] columns = stateColumns(table);
        return table.rows().stream()
                .flatMapToDouble(row -> Arrays.stream(numbers(table, row, columns)))
                .toArray();
    }

    private static double[] numbers(Table table, Table.Row row, int[] columns) {
        return Arrays.stream(columns)
                .mapToDouble(column -> table.number(row, column))
                .toArray();
    }
}
