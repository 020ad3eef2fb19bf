package dev.longshot.benchmarks;

import dev.longshot.dynamics.Seed;
import dev.longshot.models.design.BlackBox;
import dev.longshot.models.design.Criterion;
import dev.longshot.models.design.Design;
import dev.longshot.models.design.Inputs;
import dev.longshot.models.design.Runs;
import dev.longshot.sampling.Workers;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.apache.commons.math3.stat.StatUtils;

/** The log-density error of designs over many seeds. Arguments: problem, first seed, seeds, criteria. */
public final class DesignErrors {
    private DesignErrors() {}

    private record Problem(Inputs inputs, BlackBox box, LogDensityError error, int initial, int[] added) {}

    /** Prints one row for each criterion: the median and quartiles at each number of added runs. */
    public static void main(String[] args) {
        Problem problem = problem(args[0]);
        Workers workers = Workers.allCores();
        System.out.println(args[0] + ", added runs: " + Arrays.toString(problem.added()));
        for (String name : Arrays.copyOfRange(args, 3, args.length)) {
            Criterion criterion =
                    Criterion.valueOf(name.toUpperCase(Locale.ROOT).replace('-', '_'));
            List<double[]> errors = workers.map(
                    Integer.parseInt(args[2]),
                    i -> errors(problem, criterion, Seed.of(Long.parseLong(args[1]) + i), workers));
            StringBuilder row = new StringBuilder("| " + name + " |");
            for (int column = 0; column < problem.added().length; column++) {
                int index = column;
                double[] values =
                        errors.stream().mapToDouble(ofSeed -> ofSeed[index]).toArray();
                row.append(String.format(
                        Locale.ROOT,
                        " %.3g (%.3g–%.3g) |",
                        StatUtils.percentile(values, 50),
                        StatUtils.percentile(values, 25),
                        StatUtils.percentile(values, 75)));
            }
            System.out.println(row);
        }
    }

    private static double[] errors(Problem problem, Criterion criterion, Seed seed, Workers workers) {
        Design design = Design.of(problem.inputs())
                .criterion(criterion)
                .initial(problem.initial())
                .workers(workers);
        Runs longest = design.run(problem.box(), problem.added()[problem.added().length - 1], seed);
        return Arrays.stream(problem.added())
                // The start of a hypercube is no hypercube, so each size gets its own.
                .mapToObj(added -> criterion == Criterion.LATIN_HYPERCUBE
                        ? design.run(problem.box(), added, seed)
                        : longest.first(problem.initial() + added))
                .mapToDouble(
                        runs -> problem.error().of(design.analyse(runs, seed).surrogate()))
                .toArray();
    }

    private static Problem problem(String name) {
        return switch (name) {
            case "oscillator" ->
                new Problem(
                        Inputs.standardNormal(2),
                        BlackBox.oscillator(2).noisy(1e-3),
                        LogDensityError.oscillator(),
                        3,
                        new int[] {10, 20, 40, 80});
            case "oscillator-10" -> sampled(Inputs.standardNormal(10), BlackBox.oscillator(10), 1e-3);
            case "borehole" -> sampled(Inputs.borehole(), BlackBox.borehole(), 1e-2);
            default ->
                throw new IllegalArgumentException(
                        "the problems are oscillator, oscillator-10 and borehole, not " + name);
        };
    }

    /** A problem with too many inputs for a grid. It starts from one run more than it has inputs. */
    private static Problem sampled(Inputs inputs, BlackBox box, double noise) {
        LogDensityError error = LogDensityError.sampled(box, inputs, 200_000, 1.4);
        return new Problem(inputs, box.noisy(noise), error, inputs.dimension() + 1, new int[] {20, 40, 80});
    }
}
