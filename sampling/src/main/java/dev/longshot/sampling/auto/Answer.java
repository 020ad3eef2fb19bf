package dev.longshot.sampling.auto;

import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.internal.along.PathProblem;
import dev.longshot.sampling.internal.along.PathResult;
import dev.longshot.sampling.internal.along.Timing;
import dev.longshot.sampling.internal.choice.Outcome;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.paths.PathPoint;
import dev.longshot.sampling.internal.paths.PathSample;
import dev.longshot.sampling.internal.plan.KeptPaths;
import dev.longshot.sampling.internal.plan.TailCurve;
import dev.longshot.sampling.internal.plan.TailResult;
import dev.longshot.sampling.internal.problem.PosedProblem;
import dev.longshot.sampling.internal.reliability.BlackBoxProblem;
import dev.longshot.sampling.internal.reliability.FailureModes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What an {@link Estimator} found, and how. */
public final class Answer {
    private final TailResult result;
    private final List<String> choices;
    private final List<String> warnings;
    private final long steps;
    private final List<Timing> timings;
    private final List<List<DesignPoint>> points;
    private final Optional<KeptPaths> kept;
    private final Optional<TailCurve> curve;

    /**
     * A kept path. The weights of those whose outcome is beyond a level add up to an estimate of its probability.
     *
     * @param outcome what is held against the thresholds
     * @param ancestor the same for the paths that descend from one first run
     * @param times those of its points; a first passage ends when it reaches the rarest threshold
     * @param states one for each time; they are empty if they have 512 values or more, and the estimator has no folder
     */
    public record Path(
            double weight, double outcome, long ancestor, double[] times, double[] observables, double[][] states) {}

    /**
     * A mean given an event.
     *
     * @param standardError it allows for shared ancestors, and is NaN if there is only one
     */
    public record Mean(double value, double standardError) {}

    /**
     * A time in the system's own unit, with its 95% interval.
     *
     * @param upper may be infinite
     */
    public record Time(double value, double lower, double upper) {}

    /**
     * A likeliest way for a black box to reach a threshold.
     *
     * @param inputs in their own units
     * @param index the reliability index β, which is the point's distance from the origin of the draws
     * @param firstOrder FORM's approximation of the probability, Φ(−β)
     */
    public record DesignPoint(List<Double> inputs, double index, double firstOrder) {}

    private Answer(
            TailResult result,
            List<String> choices,
            List<String> warnings,
            long steps,
            List<Timing> timings,
            List<List<DesignPoint>> points,
            Outcome outcome) {
        this.result = result;
        kept = outcome.problem()
                .job()
                .stages()
                .paths()
                .map(sample -> KeptPaths.of(
                        sample, result.summary().estimates(), result.levels().thresholds()));
        curve = kept.map(paths -> TailCurve.of(
                paths,
                outcome.problem() instanceof PathProblem along
                        && along.pathEvent().censors(along.job().horizon()),
                result.method()));
        this.choices = List.copyOf(choices);
        this.warnings =
                Stream.concat(result.warnings().stream(), warnings.stream()).toList();
        this.steps = steps;
        this.timings = timings;
        this.points = points;
    }

    static Answer of(Problem problem, PosedProblem posed, Outcome outcome, List<String> choices, long steps) {
        List<String> warnings = posed.job().plan().warnings();
        if (outcome.problem() instanceof PathProblem along) {
            PathResult found = along.result(outcome);
            return new Answer(found.tail(), choices, warnings, steps, found.timings(), List.of(), outcome);
        }
        List<List<DesignPoint>> points = new ArrayList<>();
        if (posed instanceof BlackBoxProblem asked && problem.source() instanceof Problem.Box box) {
            for (FailureModes modes : asked.result(outcome).failureModes()) {
                points.add(designPoints(modes, box));
            }
        }
        return new Answer(outcome.tail(), choices, warnings, steps, List.of(), points, outcome);
    }

    private static List<DesignPoint> designPoints(FailureModes modes, Problem.Box box) {
        return modes.points().stream()
                .map(point -> {
                    double[] inputs = box.inputs().apply(point.draws().clone());
                    return new DesignPoint(Arrays.stream(inputs).boxed().toList(), point.index(), point.firstOrder());
                })
                .toList();
    }

    /** One estimate for each threshold, in the event's order. Act on one only if it is {@link Estimate#reliable}. */
    public List<Estimate> estimates() {
        return result.estimates();
    }

    /**
     * The return time of a threshold, if it was {@linkplain Problem#withReturnTimes asked for} and found.
     *
     * @param threshold its index among the event's
     */
    public Optional<Time> returnTime(int threshold) {
        return time(threshold, Timing::returnTime);
    }

    /**
     * The mean time that a passage to a threshold takes, if its runs {@linkplain Problem#before end early} and some got there.
     *
     * @param threshold its index among the event's
     */
    public Optional<Time> duration(int threshold) {
        return time(threshold, Timing::duration);
    }

    /**
     * A black box's design points for a threshold, the likeliest first. They are sought for the first eight thresholds.
     *
     * @param threshold its index among the event's
     */
    public List<DesignPoint> designPoints(int threshold) {
        Objects.checkIndex(threshold, estimates().size());
        return points.isEmpty() ? List.of() : points.get(threshold);
    }

    private Optional<Time> time(int threshold, Function<Timing, Timing.@Nullable Span> kind) {
        Objects.checkIndex(threshold, estimates().size());
        return timings.stream()
                .skip(threshold)
                .findFirst()
                .map(kind)
                .map(span -> new Time(span.value(), span.lower(), span.upper()));
    }

    /** The weighted sample of paths, from the rarest outcome on. A black box has none. */
    public List<Path> paths() {
        return kept.map(own -> own.paths().stream().map(this::path).toList()).orElse(List.of());
    }

    /**
     * The estimate at another threshold, from the kept paths. It runs nothing.
     *
     * @throws IllegalArgumentException if the threshold is beyond what they can answer
     * @throws IllegalStateException if there are none
     */
    public Estimate at(double threshold) {
        return estimates().stream()
                .filter(own -> own.threshold() == threshold)
                .findFirst()
                .orElseGet(() -> curve.orElseThrow(Answer::noPaths).at(threshold));
    }

    /**
     * The mean of a function over the paths that reach a threshold.
     *
     * @throws IllegalArgumentException if the threshold is beyond what the kept paths can answer
     * @throws IllegalStateException if there are none
     */
    public Mean meanGiven(double threshold, ToDoubleFunction<Path> function) {
        double level = curve.orElseThrow(Answer::noPaths).at(threshold).threshold();
        KeptPaths.Mean mean =
                KeptPaths.mean(kept.orElseThrow().beyond(level), path -> function.applyAsDouble(path(path)));
        return new Mean(mean.value(), mean.standardError());
    }

    private Path path(PathSample.Path path) {
        KeptPaths all = kept.orElseThrow();
        List<PathPoint> along = path.last().path();
        return new Path(
                path.weight(),
                all.keeping().sign() * path.height(),
                path.ancestor(),
                Vectors.of(
                        along, point -> point.step() * all.keeping().simulator().timeStep()),
                Vectors.of(along, PathPoint::observable),
                along.stream()
                        .map(point -> all.store().get(point.state()).clone())
                        .toArray(double[][]::new));
    }

    private static IllegalStateException noPaths() {
        return new IllegalStateException("this answer has no paths");
    }

    /** The method that gave them, as {@code estimator.type} spells it. */
    public String method() {
        return result.method();
    }

    /** Each setting that was chosen, with its value and the reason, as a sentence. */
    public List<String> choices() {
        return choices;
    }

    /** What else should be known before acting on the estimates. Their own doubts are not repeated here. */
    public List<String> warnings() {
        return warnings;
    }

    /** The particle-steps behind the estimates. */
    public long estimatorSteps() {
        return result.summary().steps();
    }

    /** All other particle-steps: the pilot, the tuning and the checks. */
    public long setupSteps() {
        return steps - estimatorSteps();
    }

    /** Each estimate on a line, with its interval and its verdict. */
    @Override
    public String toString() {
        return estimates().stream()
                .map(estimate -> Numbers.exact(estimate.threshold()) + ": " + Numbers.exact(estimate.probability())
                        + " (" + Numbers.probability(estimate.lower()) + " to " + Numbers.probability(estimate.upper())
                        + ") by " + method() + ", "
                        + (estimate.reliable() ? "reliable" : "not reliable: " + String.join("; ", estimate.doubts())))
                .collect(Collectors.joining("\n"));
    }
}
