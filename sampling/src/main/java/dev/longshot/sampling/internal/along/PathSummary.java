package dev.longshot.sampling.internal.along;

import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.internal.emulation.Emulated;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.plan.Summary;
import dev.longshot.sampling.internal.plan.TailSummary;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * What is kept of some replicates. It is stored by its components' names.
 *
 * @param timings one for each level
 * @param overshoots for each level, the mean height by which a first passage exceeds it
 * @param paths some that reached the rarest threshold
 * @param plainSteps the mean length of a plain run, if the method measures that itself; otherwise 0
 * @param emulated null without an emulator
 */
public record PathSummary(
        TailSummary tail,
        List<Timing> timings,
        double[] overshoots,
        List<PathSummary.Path> paths,
        double plainSteps,
        @Nullable Emulated emulated)
        implements Summary {
    /**
     * A path that reached the event.
     *
     * @param weight the share of the event's probability that it stands for
     * @param rows each with the time, the observable and the state's first values
     */
    public record Path(double weight, double[][] rows) {}

    /** Where an error comes from. */
    public enum Errors {
        /** The count of plain runs' hits. */
        BINOMIAL,
        /** The spread between independent replicates. */
        REPLICATES,
        /** The same between groups of one population's families, which stand in for replicates. */
        FAMILIES
    }

    static PathSummary of(PathRules rules, PathAlgorithm algorithm, List<Passages> replicates, int particles) {
        return of(
                rules,
                replicates,
                particles,
                algorithm instanceof PlainRuns ? Errors.BINOMIAL : Errors.REPLICATES,
                (estimate, level) -> algorithm.judged(estimate, replicates));
    }

    /** That of any method, whose own doubts a function adds to the estimate at each level. */
    public static PathSummary of(
            PathRules rules,
            List<Passages> replicates,
            double particles,
            Errors errors,
            BiFunction<Estimate, Integer, Estimate> judged) {
        int count = rules.heights.length;
        List<Estimate> estimates = new ArrayList<>();
        List<Timing> timings = new ArrayList<>();
        double[] overshoots = new double[count];
        for (int level = 0; level < count; level++) {
            int rank = rules.rank(level);
            Pooling pooling = new Pooling(
                    replicates, rank, rules.levels.all().thresholds().get(level), particles, errors);
            Timing.Found timed = Timing.of(rules, pooling);
            Estimate estimate = judged.apply(timed.estimate(), level);
            estimates.add(estimate);
            timings.add(
                    estimate.upper() == timed.estimate().upper()
                            ? timed.timing()
                            : timed.timing().widened(timed.estimate(), estimate));
            overshoots[level] = pooling.mean(Passages::overshoots) / pooling.mean(Passages::probabilities);
        }
        double[][] rows = replicates.stream()
                .map(one ->
                        Vectors.tabulate(rules.levels.thresholds(), level -> one.probabilities()[rules.rank(level)]))
                .toArray(double[][]::new);
        double shown = replicates.stream()
                .filter(one -> !one.paths().isEmpty())
                .mapToDouble(Passages::rarest)
                .sum();
        return new PathSummary(
                new TailSummary(
                        estimates,
                        rows,
                        List.of(),
                        List.of(),
                        null,
                        replicates.stream().mapToLong(Passages::steps).sum()),
                timings,
                overshoots,
                replicates.stream()
                        .flatMap(one -> one.paths().stream().map(path -> new Path(one.rarest() / shown, path)))
                        .toList(),
                0,
                null);
    }

    public PathSummary with(double length, @Nullable Emulated steering) {
        return new PathSummary(tail, timings, overshoots, paths, length, steering);
    }
}
