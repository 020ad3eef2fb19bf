package dev.longshot.pipeline.internal.design;

import dev.longshot.datasets.DataFileException;
import dev.longshot.datasets.RunTable;
import dev.longshot.models.design.Input;
import dev.longshot.models.design.Inputs;
import dev.longshot.models.design.Observations;
import dev.longshot.models.design.Runs;
import dev.longshot.pipeline.internal.config.InputList;
import dev.longshot.pipeline.internal.config.InputsConfig;
import dev.longshot.pipeline.internal.external.Outputs;
import dev.longshot.pipeline.internal.settings.InputFile;
import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.math.Vectors;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** Reads a user's table of runs for one design, and holds it against the configuration. */
final class DesignTable {
    /** A value may pass its bound by this share of its spread, as it does when it is typed with fewer digits. */
    private static final double ROUNDING = 1e-3;

    /** A value beyond the quantile of this many standard deviations is more likely a slip, or in other units. */
    private static final double IMPLAUSIBLE = 8;

    private static final int MOST_CANDIDATES = 100_000;

    private final DesignConfig config;
    private final Path file;
    private final List<String> inputs;
    private final Map<String, RunTable.Coding> codings;
    private final Optional<FidelityCoding> fidelities;
    private final Set<String> warnings = new LinkedHashSet<>();

    DesignTable(DesignConfig config, Path file) {
        this.config = config;
        this.file = file;
        inputs = new ArrayList<>(config.inputs().names());
        codings = config.variables().listed().columns().codings();
        fidelities = config.variables().fidelity().map(FidelityCoding::new);
        fidelities.ifPresent(own -> {
            inputs.add(own.column());
            codings.put(own.column(), own);
        });
    }

    /** The points in a table of candidates. Those that break a constraint are left out. */
    static double[][] candidates(InputsConfig variables, InputFile file, Consumer<String> notes) {
        Inputs inputs = variables.random();
        RunTable table = file.read(path -> RunTable.read(
                path,
                inputs.names(),
                Optional.empty(),
                MOST_CANDIDATES,
                variables.listed().columns().codings()));
        table.notes().forEach(note -> notes.accept(file.path() + ": " + note));
        IntStream.range(0, inputs.dimension())
                .forEach(j -> check(file.path(), table, inputs.list().get(j), j).ifPresent(notes));
        List<Integer> barred = table.runs().stream()
                .filter(run -> !inputs.allows(run.inputs()))
                .map(RunTable.Run::line)
                .toList();
        if (barred.size() == table.runs().size()) {
            throw file.key()
                    .error(file.path()
                            + (barred.isEmpty() ? " has no rows" : " has no row that meets the constraints"));
        }
        if (!barred.isEmpty()) {
            notes.accept(
                    file.path() + ": " + RunTable.describe(barred) + " will not be run, for a constraint or a bound");
        }
        return table.runs().stream().map(RunTable.Run::inputs).toArray(double[][]::new);
    }

    /** Several outputs have a column each, or else one for their excess. */
    Experiments read() {
        try {
            return read(config, config.outputs().columns());
        } catch (DataFileException separate) {
            if (!config.outputs().several()
                    || column(config.output(), true).isEmpty()
                    || column(config.outputs().names().get(0), true).isPresent()) {
                throw separate;
            }
            warnings.clear();
            return read(Experiments.joined(config), List.of(config.output()));
        }
    }

    private Experiments read(DesignConfig given, List<String> columns) {
        Outputs outputs = given.outputs();
        List<RunTable> tables = columns.stream()
                .map(name -> outputs.names().contains(name)
                        ? outcomes(name)
                        : column(name, false).orElseThrow())
                .toList();
        RunTable table = tables.get(0);
        if (tables.stream()
                .anyMatch(other -> other.runs().size() != table.runs().size())) {
            throw new DataFileException(
                    file, "some of its rows have only some of the outputs and no inputs; delete those");
        }
        tables.forEach(own -> own.notes().forEach(note -> warnings.add(file + ": " + note)));
        config.variables().listed().fixed().forEach(fixed -> requireFixed(table, fixed.column()));
        for (int j = 0; j < config.inputs().dimension(); j++) {
            check(file, table, config.inputs().list().get(j), j).ifPresent(warnings::add);
        }
        double[][] points = table.runs().stream().map(RunTable.Run::inputs).toArray(double[][]::new);
        double[][] values = new double[points.length][];
        Arrays.setAll(
                values,
                i -> given.judged(values(
                        outputs, tables.stream().map(own -> own.runs().get(i)).toList())));
        DesignConfig own = fidelities
                .map(coding -> given.with(given.variables().with(coding.settle(file, points)), outputs))
                .orElse(given);
        Observations runs = new Observations(points, values);
        double[] joined = new Experiments(own, runs, List.of()).runs().outputs();
        Function<IntPredicate, List<Integer>> lines = test -> IntStream.range(0, points.length)
                .filter(test)
                .mapToObj(i -> table.runs().get(i).line())
                .toList();
        note(
                lines.apply(i -> Double.isFinite(joined[i])
                        && tables.stream()
                                .limit(outputs.names().size())
                                .anyMatch(one -> Double.isNaN(one.runs().get(i).output()))),
                " judged by the outputs that are there, since those decide the event");
        note(
                lines.apply(i -> config.inputs().violation(points[i]) > 0),
                " outside the constraints, and used only to fit the surrogate");
        List<Integer> failed = lines.apply(i -> Double.isInfinite(joined[i]));
        if (!failed.isEmpty()) {
            warnings.add(Experiments.account(
                    failed.size(), points.length, RunTable.describe(failed), config.failuresCount()));
        }
        return new Experiments(own, runs, List.copyOf(warnings));
    }

    /** What a design takes of one run's cells. */
    private double[] values(Outputs outputs, List<RunTable.Run> cells) {
        double[] given = Vectors.of(
                cells, cell -> cell.status() == RunTable.Status.FAILED ? Double.POSITIVE_INFINITY : cell.output());
        if (outputs.joined()) {
            double excess = cells.size() < outputs.names().size()
                    ? given[0]
                    : outputs.limits().orElseThrow().excess(given);
            boolean failed = Arrays.stream(given).anyMatch(Double::isInfinite);
            return new double[] {
                failed && (Double.isNaN(excess) || (config.failuresCount() && excess < 0))
                        ? Double.POSITIVE_INFINITY
                        : excess
            };
        }
        int count = outputs.names().size();
        double[] row = Arrays.copyOf(Arrays.copyOf(given, count), outputs.erring() ? 2 * count : count);
        for (int k = 0, next = count; k < count; k++) {
            if (outputs.errors().get(k).isPresent()) {
                double error = given[next++];
                if (error < 0 || (Double.isFinite(row[k]) && !Double.isFinite(error))) {
                    throw new DataFileException(
                            file,
                            "line " + cells.get(0).line() + ", column '"
                                    + outputs.errors().get(k).get() + "': "
                                    + (error < 0
                                            ? "a standard error cannot be negative, but this is " + Numbers.brief(error)
                                            : "the standard error is missing; write 0 for an exact run"));
                }
                row[count + k] = Double.isFinite(error) ? error : Double.NaN;
            }
        }
        return row;
    }

    /** An output's column. One that has no number may say in words how each run ended. */
    private RunTable outcomes(String name) {
        RunTable table = column(name, false).orElseThrow();
        if (!table.lines(RunTable.Status.COMPLETED).isEmpty()
                || table.lines(RunTable.Status.FAILED).isEmpty()) {
            return table;
        }
        OutcomeWords words =
                new OutcomeWords(config.outputs().several() ? Optional.empty() : Optional.of(config.question()));
        Map<String, RunTable.Coding> all = new HashMap<>(codings);
        all.put(name, words);
        RunTable worded = RunTable.read(file, inputs, Optional.of(name), Runs.MAX, all);
        warnings.add(file + ": '" + name + "' has no numbers, " + words.account());
        return worded;
    }

    private Optional<RunTable> column(String name, boolean optional) {
        try {
            return Optional.of(RunTable.read(file, inputs, Optional.of(name), Runs.MAX, codings));
        } catch (DataFileException fault) {
            if (optional) {
                return Optional.empty();
            }
            throw fault;
        }
    }

    private void note(List<Integer> lines, String what) {
        if (!lines.isEmpty()) {
            warnings.add(file + ": " + RunTable.describe(lines) + what);
        }
    }

    /** Refuses a column in which an input that is declared constant has another value. */
    private void requireFixed(RunTable table, int index) {
        InputList listed = config.variables().listed();
        String name = listed.columns().names().get(index);
        List<RunTable.Run> runs = column(name, true).map(RunTable::runs).orElse(List.of());
        // A table without a header is read by position, and gives its output again.
        if (Arrays.equals(Vectors.of(runs, RunTable.Run::output), Vectors.of(table.runs(), RunTable.Run::output))) {
            return;
        }
        ToDoubleFunction<RunTable.Run> declared = run -> listed.whole(run.inputs())[index];
        double size = Moments.max(Vectors.of(runs, run -> Math.abs(declared.applyAsDouble(run))));
        List<RunTable.Run> others = runs.stream()
                .filter(run -> Math.abs(run.output() - declared.applyAsDouble(run)) > ROUNDING * size)
                .toList();
        if (!others.isEmpty()) {
            throw new DataFileException(
                    file,
                    name + " is declared as the constant " + Numbers.exact(declared.applyAsDouble(others.get(0)))
                            + ", but has another value on "
                            + RunTable.describe(
                                    others.stream().map(RunTable.Run::line).toList())
                            + "; delete those rows, or give " + name + " a distribution");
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
