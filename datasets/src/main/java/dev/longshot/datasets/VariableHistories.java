package dev.longshot.datasets;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** Histories from a variable: one with an axis of time, or a bare table that is laid out as a NumPy file would be. */
final class VariableHistories {
    /** The share of the heap that histories may take. The rest is for their analysis, and for the collector. */
    private static final double HEAP_SHARE = 0.25;

    /** Fewer times would not show the shape of a path. */
    private static final int FEWEST_TIMES = 20;

    /** How far the steps in a table's first column may differ before it is doubted that they are times. */
    private static final double UNEVEN = 0.01;

    private final Hyperslab selection;
    private final Optional<Consumer<String>> warnings;
    private final List<Integer> timeAxes;

    /** Where there is nobody to warn, what would need a warning is refused. */
    VariableHistories(Hyperslab selection, Optional<Consumer<String>> warnings) {
        this.selection = selection;
        this.warnings = warnings;
        List<Role> roles = selection.coordinates().roles();
        timeAxes = selection.axes().stream()
                .filter(axis -> roles.get(axis) == Role.TIME)
                .toList();
    }

    /** Whether nothing in the file speaks of the axes, so that the times can only be among the values. */
    boolean isTable() {
        Variable variable = selection.variable();
        Predicate<Variable> coordinate = vector -> Coordinates.namesTimes(vector)
                || variable.hasExtent(vector.extents().get(0).length());
        return selection.axes().size() == 2
                && !variable.namesAnExtent()
                && selection.coordinates().vectors().noneMatch(coordinate);
    }

    /** Whether it is a table of so few columns that they are not one for each run. */
    boolean isNarrowTable() {
        return isTable() && selection.count(selection.axes().get(1)) <= HistoryFile.LONG_FORM;
    }

    NumericArray table() {
        return NumericArray.ofRows(ChunkReader.rows(selection, selection.axes()));
    }

    HistoryFile ofManyRuns() {
        if (isTable()) {
            return ofWideTable();
        }
        List<Role> roles = selection.coordinates().roles();
        boolean ensemble = timeAxes.size() == 1
                && selection.axes().stream()
                        .allMatch(axis -> List.of(Role.TIME, Role.RUN).contains(roles.get(axis)));
        if (selection.axes().size() < 2 || (selection.axes().size() > 2 && !ensemble)) {
            String remedy =
                    "; name a part of it, such as '" + selection.variable().name() + "[:, :, 0]'";
            throw selection.refusal("is not one number over times and runs, which takes two dimensions longer than 1"
                    + (selection.axes().size() > 2 ? remedy : ""));
        }
        int time = timeAxis();
        List<Integer> runs =
                selection.axes().stream().filter(axis -> axis != time).toList();
        int run = runs.get(0);
        Hyperslab kept = fitted(time);
        double[] times = times(time, kept.ranges().get(time));
        double[][] rows = ChunkReader.rows(
                kept, Stream.concat(Stream.of(time), runs.stream()).toList());
        int each = rows.length / times.length;
        double[][] values = each == 1
                ? rows
                : IntStream.range(0, times.length)
                        .mapToObj(t -> Arrays.stream(rows, t * each, (t + 1) * each)
                                .flatMapToDouble(Arrays::stream)
                                .toArray())
                        .toArray(double[][]::new);
        if (IntStream.range(0, times.length).allMatch(t -> (float) values[t][0] == (float) times[t])) {
            throw selection.refusal("repeats the times as its first run; leave that out, as in '"
                    + selection.variable().name() + (time < run ? "[:, 1:]'" : "[1:]'"));
        }
        return new HistoryFile(times, values);
    }

    private HistoryFile ofWideTable() {
        List<Integer> axes = selection.axes();
        Hyperslab kept = fitted(axes.get(0));
        double[][] rows = ChunkReader.rows(kept, axes);
        double[] times = Arrays.stream(rows).mapToDouble(row -> row[0]).toArray();
        Arrays.setAll(rows, t -> Arrays.copyOfRange(rows[t], 1, rows[t].length));
        double[] steps = IntStream.range(1, times.length)
                .mapToDouble(t -> times[t] - times[t - 1])
                .sorted()
                .toArray();
        if (steps[0] <= 0) {
            throw selection.refusal(
                    "has no times: its first column does not increase, and there is no variable 'time' beside it; save one there");
        }
        if (steps[steps.length - 1] > (1 + UNEVEN) * steps[0]) {
            warn(
                    "the first column of '" + selection.variable().name()
                            + "' was taken for the times, though it is unevenly spaced; if it is a run, save the times beside it as 'time'");
        }
        return new HistoryFile(times, rows);
    }

    HistoryFile ofOneRun() {
        if (selection.axes().size() != 1) {
            throw selection.refusal("is not one history, which has time as its only dimension");
        }
        int time = timeAxis();
        return new HistoryFile(
                times(time, selection.ranges().get(time)),
                Arrays.stream(ChunkReader.rows(selection, List.of(time))[0])
                        .mapToObj(value -> new double[] {value})
                        .toArray(double[][]::new));
    }

    private int timeAxis() {
        if (timeAxes.size() == 1) {
            return timeAxes.get(0);
        }
        if (timeAxes.size() > 1) {
            throw selection.refusal(
                    "has two dimensions that could be the time; name the one that counts the runs 'run'");
        }
        boolean named = selection.variable().namesAnExtent();
        throw selection.refusal(
                "does not tell which of its dimensions is the time; "
                        + (named
                                ? "name that one 'time', or give its coordinate the attribute axis = 'T'"
                                : "save the times beside it as 'time', one for each index of that dimension, and if both have that length, label it: dims[0].label = 'time' in h5py"));
    }

    /** With fewer times, if memory asks for that. Every run is kept, since the rare ones are what is sought. */
    private Hyperslab fitted(int time) {
        double room = Math.min(
                Npy.MAX_VALUES, HEAP_SHARE * (double) Runtime.getRuntime().maxMemory() / Double.BYTES);
        long most = Math.max(FEWEST_TIMES, (long) (room / (selection.count() / (double) selection.count(time))));
        long count = selection.count(time);
        if (count <= most || warnings.isEmpty()) {
            return selection;
        }
        long stride = (count + most - 1) / most;
        Range kept = selection.ranges().get(time).thinned(stride);
        warn(
                "'" + selection.variable().name() + "' is too large to hold, so one time in " + stride + " was read: "
                        + kept.count() + " of " + count
                        + ", with the last among them and with every run; to keep more, give Java more memory with -Xmx in LONGSHOT_JAVA_OPTS");
        return selection.with(time, kept);
    }

    private double[] times(int axis, Range range) {
        Variable.Dimension dimension = selection.variable().dimensions().get(axis);
        Optional<Variable> coordinate = selection.coordinates().times(dimension);
        if (coordinate.isEmpty()) {
            if (warnings.isEmpty()) {
                throw selection.refusal(
                        "has no times; give its dimension '" + dimension.name() + "' a coordinate of numbers");
            }
            warn("the dimension '" + dimension.name()
                    + "' has no coordinate of numbers, so the times are its indices, counted from 0");
            return LongStream.range(0, range.count())
                    .mapToDouble(place -> (double) range.index(place))
                    .toArray();
        }
        Hyperslab all = Hyperslab.whole(selection.catalogue(), coordinate.get());
        if (all.count() != (double) dimension.length()) {
            throw selection.refusal("has " + dimension.length() + " times, but '"
                    + coordinate.get().name() + "' has " + (long) all.count()
                    + "; complete the shorter, or cut the longer");
        }
        double[] times = ChunkReader.rows(all.with(all.axes().get(0), range), all.axes())[0];
        if (coordinate.get().content() instanceof Variable.Numbers stored && stored.type() == NumberType.F4) {
            Arrays.setAll(times, t -> asWritten(times[t]));
        }
        for (int t = 1; t < times.length; t++) {
            if (times[t] <= times[t - 1]) {
                throw all.refusal("must increase to serve as the times, but has " + HistoryFile.plain(times[t])
                        + " at index " + range.index(t) + ", after " + HistoryFile.plain(times[t - 1]));
            }
        }
        return times;
    }

    /** The decimal that a single-precision time stands for: 0.1, and not 0.10000000149. */
    private static double asWritten(double time) {
        return time == Math.rint(time) || (float) time != time
                ? time
                : Double.parseDouble(Float.toString((float) time));
    }

    private void warn(String warning) {
        warnings.ifPresent(listener -> listener.accept(warning));
    }
}
