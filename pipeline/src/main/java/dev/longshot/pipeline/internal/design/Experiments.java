package dev.longshot.pipeline.internal.design;

import dev.longshot.datasets.DataFileException;
import dev.longshot.datasets.RunTable;
import dev.longshot.models.design.Input;
import dev.longshot.models.design.Runs;
import dev.longshot.models.design.Surrogate;
import dev.longshot.pipeline.internal.settings.InputFile;
import dev.longshot.sampling.internal.math.Numbers;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The runs of a design, whether Longshot made them or read them.
 *
 * @param failed the inputs of those that failed; the others without an output are pending
 * @param warnings what the user should know about them
 */
public record Experiments(Runs runs, List<double[]> failed, List<String> warnings) {
    /** A value may pass its bound by this share of its spread, as it does when it is typed with fewer digits. */
    private static final double ROUNDING = 1e-3;

    /** A value beyond the quantile of this many standard deviations is more likely a slip, or in other units. */
    private static final double IMPLAUSIBLE = 8;

    /** Those that Longshot made. */
    static Experiments made(Runs runs) {
        List<double[]> failed = IntStream.range(0, runs.size())
                .filter(i -> !Double.isFinite(runs.outputs()[i]))
                .mapToObj(i -> runs.points()[i])
                .toList();
        return new Experiments(
                runs,
                failed,
                failed.isEmpty()
                        ? List.of()
                        : List.of(setAside(
                                failed.size(), runs.size(), "the first at " + Arrays.toString(failed.get(0)))));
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
        return new Experiments(surrogate.runs(), List.of(), List.of());
    }

    /** Reads a user's table, and refuses a run outside its bounds. */
    public static Experiments read(DesignConfig config, Path file) {
        RunTable table = RunTable.read(file, config.inputs().names(), Optional.of(config.output()), Runs.MAX);
        List<String> warnings = new ArrayList<>(
                table.notes().stream().map(note -> file + ": " + note).toList());
        for (int j = 0; j < config.inputs().dimension(); j++) {
            check(file, table, config.inputs().list().get(j), j).ifPresent(warnings::add);
        }
        List<Integer> failed = table.lines(RunTable.Status.FAILED);
        if (!failed.isEmpty()) {
            warnings.add(setAside(failed.size(), table.runs().size(), RunTable.describe(failed)));
        }
        return new Experiments(
                new Runs(
                        table.runs().stream().map(RunTable.Run::inputs).toArray(double[][]::new),
                        table.runs().stream().mapToDouble(RunTable.Run::output).toArray()),
                table.runs().stream()
                        .filter(run -> run.status() == RunTable.Status.FAILED)
                        .map(RunTable.Run::inputs)
                        .toList(),
                warnings);
    }

    int completed() {
        return runs.completed().size();
    }

    int pending() {
        return runs.size() - completed() - failed.size();
    }

    public String summary() {
        return completed() + " runs completed, " + pending() + " pending, " + failed.size() + " failed";
    }

    private static String setAside(int failed, int all, String where) {
        return failed + " of " + all + " runs failed, and are set aside (" + where
                + "); the results assume that failing says nothing about the output";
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
        boolean constant = table.runs().size() > 2
                && table.runs().stream()
                                .mapToDouble(run -> run.inputs()[column])
                                .distinct()
                                .count()
                        == 1;
        return constant
                ? Optional.of(file + ": " + input.name() + " is the same in every run, so its effect is unknown")
                : Optional.empty();
    }
}
