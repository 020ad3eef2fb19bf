package dev.longshot.datasets;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One number's history in each of many runs, recorded by any simulator: a time column and one column per run, or three
 * columns for run, time and value, or a variable with a time coordinate.
 *
 * @param times in increasing order, in the file's own units
 * @param values by time, then by run
 */
public record HistoryFile(double[] times, double[][] values) {
    private static final String[] TIME = {"time", "t", "step"};
    private static final String[] RUN = {
        "run", "id", "run_id", "trajectory", "sample", "member", "realization", "realisation", "case", "simulation"
    };
    private static final String[] VALUE = {"value", "q", "observable"};
    static final int LONG_FORM = 3;

    /** A column of a table or an array, with NaN for a gap. Labels are the cells as they were written. */
    private record Column(String name, double[] numbers, IntFunction<String> labels) {
        boolean is(String... names) {
            return List.of(names).contains(Role.plain(name));
        }

        boolean fractional() {
            return Arrays.stream(numbers).anyMatch(number -> Double.isFinite(number) && number != Math.rint(number));
        }

        boolean text() {
            return Arrays.stream(numbers).allMatch(Double::isNaN);
        }
    }

    /**
     * Reads a delimited text file, a .npy array or the one variable of an HDF5 or NetCDF file, and refuses gaps and runs of unequal length by name.
     *
     * @throws DataFileException if the file cannot be read, has fewer than three columns or leaves their roles
     *     unclear, has times that repeat or (with a column per run) fall, or lacks a finite value for some run and
     *     time
     */
    public static HistoryFile read(Path file) {
        return read(file, null, Optional.empty());
    }

    /**
     * Reads as {@link #read(Path)} does, but makes do where a warning is enough. Of a variable that is too large for memory it keeps evenly spaced times, the last among them, and it counts the times of a dimension that has no coordinate.
     *
     * @param arrayName which array of a .npz file, or which variable of an HDF5 or NetCDF file, as in {@code q}, {@code group/q} or {@code q[:, :, 3]}; needed only if the file holds several
     * @param warnings is given a sentence for the user each time
     * @throws DataFileException as {@link #read(Path)} does, and if the array is missing or ambiguous
     */
    public static HistoryFile read(Path file, @Nullable String arrayName, Consumer<String> warnings) {
        return read(file, arrayName, Optional.of(warnings));
    }

    private static HistoryFile read(Path file, @Nullable String arrayName, Optional<Consumer<String>> warnings) {
        return Heap.guard(
                file,
                () -> VariableFile.read(file, catalogue -> {
                            VariableHistories histories = new VariableHistories(catalogue.named(arrayName), warnings);
                            return histories.isNarrowTable()
                                    ? fromEitherForm(file, columns(file, histories.table()))
                                    : histories.ofManyRuns();
                        })
                        .orElseGet(() -> fromEitherForm(file, withoutRemarks(columnsOf(file, arrayName)))));
    }

    /** Three columns are a long form, in which words name the runs. */
    private static List<Column> withoutRemarks(List<Column> columns) {
        return columns.stream()
                .filter(column -> columns.size() <= LONG_FORM || !(Table.namesRemarks(column.name()) && column.text()))
                .toList();
    }

    private static HistoryFile fromEitherForm(Path file, List<Column> columns) {
        if (columns.size() < LONG_FORM) {
            throw new DataFileException(
                    file,
                    "it has " + columns.size()
                            + " columns; give a time column and one per run, or the columns run, time and value");
        }
        if (columns.size() > LONG_FORM
                && columns.stream().filter(column -> column.is(RUN)).count() == 1
                && columns.stream().anyMatch(column -> column.is(TIME))) {
            return fromLongForm(file, withoutExtras(file, columns));
        }
        return columns.size() == LONG_FORM ? fromLongForm(file, columns) : fromWideForm(file, columns);
    }

    /** The run, time and value columns of a long form that has others too. */
    private static List<Column> withoutExtras(Path file, List<Column> columns) {
        boolean named = columns.stream().anyMatch(column -> column.is(VALUE));
        List<Column> kept = columns.stream()
                .filter(column -> column.is(RUN) || column.is(TIME) || (named ? column.is(VALUE) : !column.text()))
                .toList();
        if (kept.size() != LONG_FORM) {
            throw new DataFileException(
                    file,
                    "of its columns " + columns.stream().map(Column::name).toList()
                            + ", it is not clear which is the observable; name that one 'value'");
        }
        return kept;
    }

    /**
     * Reads a single history: the times in the first column, and the values in the second. In an HDF5 or NetCDF file it may also be a variable along time; among several, it is the one named {@code rare_path}.
     *
     * @return a history of one run
     * @throws DataFileException if the file cannot be read, has fewer than two columns, has times that do not
     *     increase, or has a gap
     */
    public static HistoryFile readFirstRun(Path file) {
        return Heap.guard(
                file,
                () -> VariableFile.read(file, catalogue -> {
                            VariableHistories histories =
                                    new VariableHistories(catalogue.onlyOr("rare_path"), Optional.empty());
                            return histories.isTable()
                                    ? fromFirstTwo(file, columns(file, histories.table()))
                                    : histories.ofOneRun();
                        })
                        .orElseGet(() -> fromFirstTwo(file, columnsOf(file, null))));
    }

    private static HistoryFile fromFirstTwo(Path file, List<Column> columns) {
        if (columns.size() < 2) {
            throw new DataFileException(file, "it needs a column of times and a column of values");
        }
        return fromWideForm(file, columns.subList(0, 2));
    }

    private static List<Column> columnsOf(Path file, @Nullable String arrayName) {
        return ArrayFile.read(file, arrayName)
                .map(array -> columns(file, array))
                .orElseGet(() -> columns(Table.readRagged(file)));
    }

    private static List<Column> columns(Path file, NumericArray array) {
        if (array.squeezed().shape().size() != 2 || array.values().length == 0) {
            throw new DataFileException(
                    file,
                    "its shape is " + array.shape() + ", but histories are a table with the times in its first column");
        }
        double[] values = array.values();
        int width = array.squeezed().shape().get(1);
        return IntStream.range(0, width)
                .mapToObj(j -> {
                    double[] numbers = new double[values.length / width];
                    Arrays.setAll(numbers, i -> values[i * width + j]);
                    return new Column("in column " + (j + 1), numbers, i -> plain(numbers[i]));
                })
                .toList();
    }

    private static List<Column> columns(Table table) {
        return IntStream.range(0, table.width())
                .filter(j -> !table.isIndex(j))
                .mapToObj(j -> new Column(
                        table.header().isEmpty()
                                ? "in column " + (j + 1)
                                : table.header().get(j),
                        numbers(table, j),
                        i -> table.rows().get(i).cell(j)))
                .toList();
    }

    /** NaN for a gap. Among numbers, a cell that is neither is refused by its line, unless the column names runs. */
    private static double[] numbers(Table table, int column) {
        boolean labels = table.isText(column) || table.column(RUN).equals(OptionalInt.of(column));
        return table.rows().stream()
                .mapToDouble(row -> {
                    String cell = row.cells().get(column);
                    return labels || cell.isEmpty() || Numerals.meant(cell)
                            ? Numerals.parse(cell).orElse(Double.NaN)
                            : table.number(row, column);
                })
                .toArray();
    }

    private static HistoryFile fromWideForm(Path file, List<Column> columns) {
        Column time =
                columns.stream().filter(column -> column.is(TIME)).findFirst().orElse(columns.get(0));
        double[] times = time.numbers();
        for (int t = 0; t < times.length; t++) {
            if (!Double.isFinite(times[t]) || (t > 0 && times[t] <= times[t - 1])) {
                throw new DataFileException(
                        file,
                        "the times must increase down their column, but row " + (t + 1) + " of the data has '"
                                + time.labels().apply(t) + "'");
            }
        }
        List<Column> runs =
                columns.stream().filter(column -> !column.equals(time)).toList();
        List<String> names = runs.stream().map(Column::name).toList();
        return checked(file, times, names, runs.stream().map(Column::numbers).toList());
    }

    private static HistoryFile fromLongForm(Path file, List<Column> columns) {
        Column time = columns.stream()
                .filter(column -> column.is(TIME))
                .findFirst()
                .orElseGet(() -> guessTime(file, columns));
        List<Column> others =
                columns.stream().filter(column -> !column.equals(time)).toList();
        Column run = others.stream()
                .filter(column -> column.is(RUN) || column.text())
                .findFirst()
                .orElse(others.get(0));
        Column value = others.get(1 - others.indexOf(run));
        double[] times = Arrays.stream(time.numbers())
                .filter(Double::isFinite)
                .distinct()
                .sorted()
                .toArray();
        double[] unfilled = new double[times.length];
        Arrays.fill(unfilled, Double.NaN);
        Map<String, double[]> runs = new LinkedHashMap<>();
        for (int row = 0; row < time.numbers().length; row++) {
            String name = run.labels().apply(row);
            int t = Arrays.binarySearch(times, time.numbers()[row]);
            if (t < 0) {
                throw new DataFileException(
                        file,
                        "run " + name + " has the time '" + time.labels().apply(row) + "', which is not a number");
            }
            double[] history = runs.computeIfAbsent(name, unused -> unfilled.clone());
            if (!Double.isNaN(history[t])) {
                throw new DataFileException(file, "run " + name + " has two values at time " + plain(times[t]));
            }
            history[t] = value.numbers()[row];
            // Complete runs fill one cell per row. Far more cells than rows means that their times differ.
            if ((long) runs.size() * times.length > 4L * time.numbers().length) {
                throw new DataFileException(
                        file,
                        "run " + name
                                + " and those before it were recorded at different times; every run needs the same times");
            }
        }
        return checked(file, times, List.copyOf(runs.keySet()), List.copyOf(runs.values()));
    }

    /** Of the first two columns, the one that cannot name runs. */
    private static Column guessTime(Path file, List<Column> columns) {
        for (int j = 0; j < 2; j++) {
            Column other = columns.get(1 - j);
            if (other.is(RUN) || other.text() || (columns.get(j).fractional() && !other.fractional())) {
                return columns.get(j);
            }
        }
        throw new DataFileException(
                file,
                "either of its first two columns could be the time; give the three columns the header run,time,value");
    }

    private static HistoryFile checked(Path file, double[] times, List<String> names, List<double[]> runs) {
        for (int run = 0; run < runs.size(); run++) {
            double[] history = runs.get(run);
            int[] gaps = IntStream.range(0, times.length)
                    .filter(t -> !Double.isFinite(history[t]))
                    .toArray();
            if (gaps.length > 0) {
                boolean endsEarly = gaps[0] > 0 && gaps[0] + gaps.length == times.length;
                String gap = endsEarly
                        ? " ends at time " + plain(times[gaps[0] - 1]) + ", but others go on to "
                                + plain(times[times.length - 1])
                        : " has no number at time " + plain(times[gaps[0]]);
                String remedy = "; every run needs a value at every time, so complete it or remove it"
                        + (gaps.length == times.length ? ", or name its column 'remarks' if it is no run" : "");
                throw new DataFileException(file, "run " + names.get(run) + gap + remedy);
            }
        }
        double[][] values = new double[times.length][];
        Arrays.setAll(values, t -> runs.stream().mapToDouble(run -> run[t]).toArray());
        return new HistoryFile(times, values);
    }

    static String plain(double value) {
        return Double.toString(value).replaceFirst("\\.0$", "");
    }
}
