package dev.longshot.pipeline.internal.estimate;

import dev.longshot.pipeline.internal.settings.InputFile;
import dev.longshot.pipeline.internal.store.StageStore;
import dev.longshot.pipeline.internal.support.Version;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.internal.along.Timing;
import dev.longshot.sampling.internal.doubt.Doubt;
import dev.longshot.sampling.internal.doubt.Doubts;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.plan.Bounds;
import dev.longshot.sampling.internal.plan.Witness;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The parts that every {@code result.json} has. Their fields are a contract: add to them, and never rename or remove one. */
public final class ResultJson {
    public static final int FORMAT = 1;

    private ResultJson() {}

    /** One threshold's estimate. */
    public record Row(
            @Nullable Double threshold,
            double probability,
            @Nullable Double standardError,
            List<Double> interval,
            boolean reliable,
            List<String> doubts,
            List<String> doubtCodes,
            List<String> nextSteps,
            @Nullable Double gain,
            @Nullable Integer rung,
            @Nullable Double returnTime,
            @Nullable List<@Nullable Double> returnTimeInterval,
            @Nullable Double duration,
            @Nullable List<@Nullable Double> durationInterval) {
        public static Row of(Estimate found, double gain, @Nullable Integer rung, Timing timing) {
            Estimate estimate = Bounds.honest(found);
            Timing.Span returnTime = timing.returnTime();
            Timing.Span duration = timing.duration();
            return new Row(
                    known(estimate.threshold()),
                    estimate.probability(),
                    known(estimate.standardError()),
                    List.of(estimate.lower(), estimate.upper()),
                    estimate.reliable(),
                    estimate.doubts(),
                    estimate.doubtCodes(),
                    Doubts.of(estimate.doubts()).stream().map(Doubt::nextStep).toList(),
                    known(gain),
                    rung,
                    returnTime == null ? null : returnTime.value(),
                    interval(returnTime),
                    duration == null ? null : duration.value(),
                    interval(duration));
        }

        /** The estimate at a level for which this row holds. */
        public Estimate at(double level) {
            return new Estimate(
                    level,
                    probability,
                    Objects.requireNonNullElse(standardError, Double.NaN),
                    interval.get(0),
                    interval.get(1),
                    doubts);
        }

        /** The same as a row. */
        public Row movedTo(double level) {
            return new Row(
                    level,
                    probability,
                    standardError,
                    interval,
                    reliable,
                    doubts,
                    doubtCodes,
                    nextSteps,
                    gain,
                    rung,
                    returnTime,
                    returnTimeInterval,
                    duration,
                    durationInterval);
        }

        /** An end that is unbounded is null. */
        private static @Nullable List<@Nullable Double> interval(Timing.@Nullable Span span) {
            return span == null
                    ? null
                    : Arrays.asList(span.lower(), Double.isFinite(span.upper()) ? span.upper() : null);
        }

        public static List<Row> plain(List<Estimate> estimates) {
            return estimates.stream()
                    .map(estimate -> of(estimate, Double.NaN, null, Timing.NONE))
                    .toList();
        }

        public static @Nullable Double known(double value) {
            return Double.isNaN(value) ? null : value;
        }
    }

    /** Solver steps by purpose, and seconds by stage. */
    public record Cost(
            int stepsPerTrajectory,
            long estimatorSteps,
            long setupSteps,
            long comparisonSteps,
            long emulatorSteps,
            Map<String, Double> seconds) {
        /** Whatever stage is neither the estimator's nor a comparison is set-up. */
        public static Cost of(
                int stepsPerTrajectory, long estimator, List<StageStore.Entry> stages, Predicate<String> comparing) {
            Map<String, Double> seconds = new LinkedHashMap<>();
            long all = 0;
            long comparison = 0;
            for (StageStore.Entry stage : stages) {
                seconds.merge(stage.name(), stage.seconds(), Double::sum);
                all += stage.steps();
                comparison += comparing.test(stage.name()) ? stage.steps() : 0;
            }
            long rehearsed = stages.stream()
                    .mapToLong(stage -> Objects.requireNonNullElse(stage.emulatorSteps(), 0L))
                    .sum();
            return new Cost(
                    stepsPerTrajectory, estimator, all - estimator - comparison, comparison, rehearsed, seconds);
        }

        Cost emulating(long steps) {
            return new Cost(
                    stepsPerTrajectory, estimatorSteps, setupSteps, comparisonSteps, emulatorSteps + steps, seconds);
        }
    }

    /** A file that the run read. */
    public record Input(String key, String file, String sha256) {
        public static Input of(InputFile file) {
            return new Input(file.key().name(), file.path().toString(), file.sha256());
        }
    }

    /** What the run was made with. */
    public record Versions(String longshot, String java, boolean vectorised) {
        public static Versions current(boolean vectorised) {
            return new Versions(Version.current(), System.getProperty("java.version"), vectorised);
        }
    }

    public static boolean complete(List<StageStore.Entry> stages) {
        return stages.stream().noneMatch(StageStore.Entry::stopped);
    }

    /** All of a run's warnings: that it was stopped, each estimate's doubts, and then the others. */
    public static List<String> warnings(List<StageStore.Entry> stages, List<Estimate> estimates, List<String> others) {
        List<String> unfinished = stages.stream()
                .filter(StageStore.Entry::stopped)
                .map(stage -> "'" + stage.name() + "'")
                .toList();
        List<String> warnings = new ArrayList<>();
        if (!unfinished.isEmpty()) {
            warnings.add("the run was stopped before it finished " + String.join(", ", unfinished)
                    + ", so these results are from the work so far; the same command goes on");
        }
        estimates.forEach(estimate -> estimate.doubts().forEach(doubt -> warnings.add(name(estimate) + ": " + doubt)));
        warnings.addAll(others);
        return warnings;
    }

    static String name(Estimate estimate) {
        return Double.isNaN(estimate.threshold()) ? "the estimate" : "threshold " + Numbers.exact(estimate.threshold());
    }

    /** A short run beside the answer. */
    public record Trial(String method, boolean exact, List<Row> estimates) {
        public static List<Trial> of(List<Witness> witnesses) {
            return witnesses.stream()
                    .map(witness -> new Trial(witness.name(), witness.exact(), Row.plain(witness.estimates())))
                    .toList();
        }
    }
}
