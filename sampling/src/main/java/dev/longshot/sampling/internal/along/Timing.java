package dev.longshot.sampling.internal.along;

import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Estimate.DoubtCode;
import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.statistics.distribution.TDistribution;
import org.jspecify.annotations.Nullable;

/** The times that go with one level, in the system's own unit. Each is null where it was not asked for or not found. */
public record Timing(Timing.@Nullable Span returnTime, Timing.@Nullable Span duration) {
    public static final Timing NONE = new Timing(null, null);

    /** The rates of the two halves of the settled time differ if they do by this many standard errors, and by this share. */
    private static final double STANDARD_ERRORS = 3.5;

    private static final double NOTABLE = 0.04;

    /** At this many, the first quarter of that time is left out, and then the second. */
    private static final double SUSPECT = 2;

    /** From this probability on, a level is reached before the system has settled. */
    private static final double COMMON = 0.3;

    private static final int FEWEST_REPLICATES = 10;

    /** A time with its 95% interval, whose upper end may be infinite. */
    public record Span(double value, double lower, double upper) {
        /** This with a further error, by which a probability's interval grew. */
        Span widened(Estimate before, Estimate after) {
            return new Span(
                    value,
                    lower * before.upper() / after.upper(),
                    after.lower() > 0 ? upper * before.lower() / after.lower() : Double.POSITIVE_INFINITY);
        }
    }

    /** The times, and the probability with any doubts that they add. */
    record Found(Timing timing, Estimate estimate) {}

    static Found of(PathRules rules, Pooling level) {
        Estimate estimate = level.estimate();
        if (estimate.probability() == 0) {
            return new Found(NONE, estimate);
        }
        if (!rules.event.returnTimes()) {
            Span duration = rules.event.before().isPresent() ? duration(rules, level) : null;
            return new Found(new Timing(null, duration), estimate);
        }
        if (rules.mean()) {
            double window = (rules.end - rules.from) * rules.simulator.timeStep();
            Span returnTime =
                    new Span(window / estimate.probability(), window / estimate.upper(), window / estimate.lower());
            return new Found(new Timing(returnTime, null), estimate);
        }
        return byRate(rules, level, estimate);
    }

    /** This after the checks have widened its probability's interval. */
    Timing widened(Estimate before, Estimate after) {
        return new Timing(returnTime == null ? null : returnTime.widened(before, after), duration);
    }

    /**
     * Once the system has settled, first passages come at a constant rate, whose inverse is the return time (Lestang, Ragone, Bréhier,
     * Herbert and Bouchet, 2018). The earlier ones are left out, and so are the runs that had them.
     */
    private static Found byRate(PathRules rules, Pooling level, Estimate estimate) {
        int skipped = 0;
        while (skipped < PathRules.PERIODS / 2 && drift(rules, level, skipped).beyond(SUSPECT)) {
            skipped += 2;
        }
        double[] early = level.within(0, skipped);
        double[] later = level.within(skipped + 1, PathRules.PERIODS);
        double left = 1 - Moments.mean(early);
        double chance = Moments.mean(later) / left;
        if (!(left > 1e-9 && chance > 1e-9 * estimate.probability() && chance < 1 - 1e-9)) {
            String reason = chance > 0.5 || !(left > 1e-9)
                    ? "every run reached it"
                    : "no run first reached it after the system had settled";
            String doubt = "it has no return time, as " + reason + "; change system.horizon, or give event.from";
            return new Found(NONE, estimate.doubted(DoubtCode.NO_RETURN_TIME, doubt));
        }
        // The ratio's error, to first order.
        double[] each =
                Vectors.tabulate(later.length, i -> Math.max(0, (later[i] + chance * (early[i] - (1 - left))) / left));
        Drift drift = drift(rules, level, skipped);
        Estimate pooled =
                level.independent() ? level.of(new double[] {chance}, left * later.length) : level.of(each, 1);
        // A drift that is too faint to be proved is still allowed for.
        Estimate found = pooled.widened(drift.size > 0 ? Math.min(1, drift.size) : 0);
        double window = (rules.end - rules.endOf(skipped)) * rules.simulator.timeStep();
        DoubleUnaryOperator time = probability -> window / Math.abs(StrictMath.log1p(-probability));
        Estimate judged = estimate.reliable() && !found.reliable() ? estimate.withDoubts(found.doubts()) : estimate;
        if (drift.beyond(STANDARD_ERRORS)) {
            judged = judged.doubted(
                    DoubtCode.NOT_STATIONARY,
                    "the rate of first passages still changes with time, so there is no one return time; lengthen system.horizon, and give a later event.from");
        }
        Span returnTime = new Span(
                time.applyAsDouble(chance), time.applyAsDouble(found.upper()), time.applyAsDouble(found.lower()));
        return new Found(new Timing(returnTime, null), judged);
    }

    /** By what share the rate of the later half exceeds that of the whole, or falls short of it. */
    private record Drift(double size, double error) {
        boolean beyond(double errors) {
            return size > NOTABLE && size > errors * error;
        }
    }

    /** That of the time after a period. */
    private static Drift drift(PathRules rules, Pooling level, int after) {
        int middle = (after + PathRules.PERIODS) / 2;
        double[] later = level.within(after + 1, PathRules.PERIODS);
        double chance = Moments.mean(later) / (1 - Moments.mean(level.within(0, after)));
        double first = (rules.endOf(middle) - rules.endOf(after)) / (rules.end - rules.endOf(after));
        double expected = 1 + StrictMath.expm1(first * StrictMath.log1p(-chance)) / chance;
        double[] excess = Vectors.scaled(
                Vectors.less(level.within(middle + 1, PathRules.PERIODS), expected, later), 1 / Moments.mean(later));
        double error = 2 * Math.sqrt(Moments.variance(excess) / excess.length);
        return new Drift(
                2 * Math.abs(Moments.mean(excess)),
                excess.length < FEWEST_REPLICATES ? Double.POSITIVE_INFINITY : error);
    }

    private static Span duration(PathRules rules, Pooling level) {
        double[] probabilities = level.each(Passages::probabilities);
        double probability = Moments.mean(probabilities);
        double arrival = level.mean(Passages::times) / probability;
        double[] misses =
                Vectors.scaled(Vectors.less(level.each(Passages::times), arrival, probabilities), 1 / probability);
        double carrying = Moments.effectiveCount(probabilities);
        double margin = carrying < 2
                ? Double.POSITIVE_INFINITY
                : TDistribution.of(carrying - 1).inverseSurvivalProbability(0.025)
                        * Math.sqrt(Moments.variance(misses) / misses.length);
        double dt = rules.simulator.timeStep();
        double mean = arrival - rules.from;
        return new Span(mean * dt, Math.max(0, mean - margin) * dt, (mean + margin) * dt);
    }

    /**
     * The return time at a level that the run did not tally. The time that its probability stands for changes slowly, and is taken from the
     * nearest level that has a return time.
     *
     * @param timings one for each of the levels
     */
    public static Timing near(Estimate own, List<Estimate> levels, List<Timing> timings) {
        DoubleUnaryOperator rate = probability -> -StrictMath.log1p(-probability);
        return IntStream.range(0, timings.size())
                .filter(level -> timings.get(level).returnTime != null
                        && levels.get(level).probability() > 0
                        && own.probability() > 0
                        && own.probability() < COMMON)
                .boxed()
                .min(Comparator.comparingDouble(
                        level -> Math.abs(StrictMath.log(levels.get(level).probability() / own.probability()))))
                .map(level -> {
                    double time = Objects.requireNonNull(timings.get(level).returnTime).value
                            * rate.applyAsDouble(levels.get(level).probability());
                    return new Timing(
                            new Span(
                                    time / rate.applyAsDouble(own.probability()),
                                    time / rate.applyAsDouble(own.upper()),
                                    time / rate.applyAsDouble(own.lower())),
                            null);
                })
                .orElse(NONE);
    }
}
