package dev.longshot.pipeline.internal.design;

import dev.longshot.datasets.DataFileException;
import dev.longshot.datasets.RunTable;
import dev.longshot.models.design.Input;
import dev.longshot.models.design.Runs;
import dev.longshot.models.design.Surrogate;
import dev.longshot.pipeline.internal.external.Outputs;
import dev.longshot.pipeline.internal.settings.InputFile;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.math.Vectors;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The runs of a design, whether Longshot made them or read them.
 *
 * @param runs with an infinite output where one failed, and NaN where one is pending
 * @param warnings what the user should know about them
 */
public record Experiments(Runs runs, List<String> warnings) {
    /** A value may pass its bound by this share of its spread, as it does when it is typed with fewer digits. */
    private static final double ROUNDING = 1e-3;

    /** A value beyond the quantile of this many standard deviations is more likely a slip, or in other units. */
    private static final double IMPLAUSIBLE = 8;

    /** Those that Longshot made. */
    static Experiments made(Runs runs, boolean failuresCount) {
        double[] outputs = Vectors.map(runs.outputs(), y -> Double.isFinite(y) ? y : Double.POSITIVE_INFINITY);
        Experiments finished = new Experiments(new Runs(runs.points(), outputs), List.of());
        List<double[]> failed = finished.failed();
        if (failed.isEmpty()) {
            return finished;
        }
        String where = "the first at " + Arrays.toString(failed.get(0));
        return new Experiments(finished.runs(), List.of(account(failed.size(), runs.size(), where, failuresCount)));
    }

    /** The runs behind a saved surrogate, which must be of these inputs. */
    public static Experiments stored(DesignConfig config, InputFile file) {
        Surrogate surrogate = file.read(Surrogate::load);
        if (!surrogate.inputs().equals(config.inputs().names())) {
            throw file.key()
                    .error(file.path() + " is a surrogate of the "
                            + surrogate.inputs().size() + " inputs " + surrogate.inputs()
                            + ", but this black box has the " + config.inputs().dimension() + " inputs "
                            + config.inputs().names() + "; remove this key to run a design for it");
        }
        return new Experiments(surrogate.runs(), List.of());
    }

    /** Reads a user's table, and refuses a run outside its bounds. */
    public static Experiments read(DesignConfig config, Path file) {
        RunTable table = table(config, file);
        new TreeMap<>(config.variables().constants())
                .forEach((name, value) -> requireConstant(config, file, table, name, value));
        List<String> warnings = new ArrayList<>(
                table.notes().stream().map(note -> file + ": " + note).toList());
        for (int j = 0; j < config.inputs().dimension(); j++) {
            check(file, table, config.inputs().list().get(j), j).ifPresent(warnings::add);
        }
        List<Integer> failed = table.lines(RunTable.Status.FAILED);
        if (!failed.isEmpty()) {
            warnings.add(
                    account(failed.size(), table.runs().size(), RunTable.describe(failed), config.failuresCount()));
        }
        double[][] points = table.runs().stream().map(RunTable.Run::inputs).toArray(double[][]::new);
        double[] outputs = Vectors.of(
                table.runs(), run -> run.status() == RunTable.Status.FAILED ? Double.POSITIVE_INFINITY : run.output());
        return new Experiments(new Runs(points, outputs), warnings);
    }

    /** The inputs of the runs that failed. */
    List<double[]> failed() {
        return IntStream.range(0, runs.size())
                .filter(i -> Double.isInfinite(runs.outputs()[i]))
                .mapToObj(i -> runs.points()[i])
                .toList();
    }

    int completed() {
        return runs.completed().size();
    }

    int pending() {
        return runs.size() - completed() - failed().size();
    }

    public String summary() {
        return completed() + " runs completed, " + pending() + " pending, " + failed().size() + " failed";
    }

    private static String account(int failed, int all, String where, boolean counted) {
        return failed + " of " + all + " runs failed, and "
                + (counted
                        ? "count as the event (" + where + ")"
                        : "are set aside (" + where
                                + "); the results assume that failing says nothing about the output");
    }

    /** Several outputs have a column each, or else one for their excess, as in {@code samples.csv}. */
    private static RunTable table(DesignConfig config, Path file) {
        Function<String, RunTable> with =
                column -> RunTable.read(file, config.inputs().names(), Optional.of(column), Runs.MAX);
        if (!config.outputs().several()) {
            return with.apply(config.output());
        }
        try {
            Stream<String> names = config.outputs().limits().stream().map(Outputs.Limit::name);
            return joined(config, names.map(with).toList(), file);
        } catch (DataFileException separate) {
            try {
                return with.apply(config.output());
            } catch (DataFileException neither) {
                throw separate;
            }
        }
    }

    private static RunTable joined(DesignConfig config, List<RunTable> columns, Path file) {
        List<RunTable.Run> first = columns.get(0).runs();
        if (columns.stream().anyMatch(column -> column.runs().size() != first.size())) {
            throw new DataFileException(
                    file, "some of its rows have only some of the outputs and no inputs; delete those");
        }
        List<RunTable.Run> runs = new ArrayList<>();
        List<Integer> partial = new ArrayList<>();
        for (int i = 0; i < first.size(); i++) {
            int row = i;
            List<RunTable.Run> cells =
                    columns.stream().map(column -> column.runs().get(row)).toList();
            double[] values = Vectors.of(cells, RunTable.Run::output);
            RunTable.Status worst = Collections.max(cells, Comparator.comparing(RunTable.Run::status))
                    .status();
            boolean whole = worst == RunTable.Status.COMPLETED;
            double output = whole || (worst == RunTable.Status.FAILED && config.failuresCount())
                    ? config.outputs().join(values)
                    : config.outputs().decided(values);
            if (!whole && !Double.isNaN(output)) {
                partial.add(first.get(row).line());
            }
            runs.add(new RunTable.Run(
                    first.get(row).line(),
                    first.get(row).inputs(),
                    output,
                    Double.isNaN(output) ? worst : RunTable.Status.COMPLETED));
        }
        Stream<String> notes = Stream.concat(
                columns.stream().flatMap(column -> column.notes().stream()),
                partial.isEmpty()
                        ? Stream.empty()
                        : Stream.of(RunTable.describe(partial)
                                + " judged by the outputs that are there, since those decide the event"));
        return new RunTable(runs, notes.distinct().toList());
    }

    /** Refuses a column in which an input that is declared constant has another value. */
    private static void requireConstant(DesignConfig config, Path file, RunTable table, String name, double value) {
        RunTable column;
        try {
            column = RunTable.read(file, config.inputs().names(), Optional.of(name), Runs.MAX);
        } catch (DataFileException noSuchColumn) {
            return;
        }
        // A table without a header is read by position, and gives its output again.
        if (Arrays.equals(
                Vectors.of(column.runs(), RunTable.Run::output), Vectors.of(table.runs(), RunTable.Run::output))) {
            return;
        }
        List<Integer> others = column.runs().stream()
                .filter(run -> Math.abs(run.output() - value) > ROUNDING * Math.abs(value))
                .map(RunTable.Run::line)
                .toList();
        if (!others.isEmpty()) {
            throw new DataFileException(
                    file,
                    name + " is declared as the constant " + Numbers.exact(value) + ", but has another value on "
                            + RunTable.describe(others) + "; delete those rows, or give " + name + " a distribution");
        }
    }

    private static Optional<String> check(Path file, RunTable table, Input input, int column) {
        double slack = ROUNDING * (input.quantile(2) - input.quantile(-2));
        for (RunTable.Run run : table.runs()) {
            double value = run.inputs()[column];
            if (value < input.lower() - slack || value > input.upper() + slack || (input.logarithmic() && value <= 0)) {
                throw new DataFileException(
                        file,
                        "line " + run.line() + ": " + input.name() + " = " + value + " is outside its bounds, "
                                + Numbers.brief(input.lower()) + " to " + Numbers.brief(input.upper())
                                + "; mend the row, or the input in the configuration");
            }
        }
        List<Integer> far = table.runs().stream()
                .filter(run -> (run.inputs()[column] < input.quantile(-IMPLAUSIBLE) - slack
                                && (input.lower() == Double.NEGATIVE_INFINITY || input.lower() == 0))
                        || (run.inputs()[column] > input.quantile(IMPLAUSIBLE) + slack
                                && input.upper() == Double.POSITIVE_INFINITY))
                .map(RunTable.Run::line)
                .toList();
        if (!far.isEmpty()) {
            return Optional.of(file + ": " + input.name() + " is far outside the bounds of its distribution on "
                    + RunTable.describe(far) + "; are its units the same?");
        }
        double[] values = Vectors.of(table.runs(), run -> run.inputs()[column]);
        return values.length > 2 && Arrays.stream(values).distinct().count() == 1
                ? Optional.of(file + ": " + input.name() + " is the same in every run, so its effect is unknown")
                : Optional.empty();
    }
}
