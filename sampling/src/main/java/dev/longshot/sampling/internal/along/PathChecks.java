package dev.longshot.sampling.internal.along;

import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.TimeScales;
import dev.longshot.sampling.internal.choice.Verdict;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.Setting;
import java.util.Comparator;
import java.util.List;

/** What is refused or remarked on, once plain runs have shown how a system takes to an event. */
final class PathChecks {
    /** The far tail settles later than the mean and the deviation, by about this many integral times. */
    private static final double SETTLING = 4;

    /** Shares of the horizon. */
    private static final double EARLIEST = 0.2;

    private static final double LATEST = 0.85;

    /** A smaller effect of the time step is not worth a word. */
    private static final double NOTABLE = 0.03;

    private PathChecks() {}

    /** The time from which first passages give a return time. A system that is not stationary by then is refused. */
    static double settled(Estimation job, PathEvent event, TimeScales scales, boolean settles) {
        Setting key = job.setting("event.return_times");
        if (!settles) {
            throw key.error(
                    "return times need a stationary system, but the observable's mean or deviation still changes at time "
                            + Numbers.brief(scales.transientTime())
                            + "; lengthen system.horizon if it settles later, or leave return_times out");
        }
        if (event.kind() == PathEvent.Kind.MEAN) {
            if (event.from() < scales.transientTime()) {
                job.plan()
                        .warn(
                                "the mean begins before the system is stationary, so the return time is of windows that each begin as these do; for a stationary one, give event.from: "
                                        + Numbers.brief(scales.transientTime()));
            }
            return 0;
        }
        double time = Math.max(
                earliest(job, event),
                Math.max(event.from(), scales.transientTime())
                        + SETTLING * (scales.integralTime() + event.window() / 2));
        if (time > LATEST * job.horizon()
                || time
                        > job.horizon()
                                - (PathRules.PERIODS + 1) * job.simulator().timeStep()) {
            throw key.error(
                    "return times need a stationary system that has forgotten its start, which this one is not before time "
                            + Numbers.brief(time) + "; lengthen system.horizon to " + Numbers.brief(3 * time)
                            + " or more if it is stationary, or leave return_times out");
        }
        job.choices()
                .note("The return times are from the first passages after time " + Numbers.brief(time)
                        + ", or a later one if their rate still changes then.");
        return time;
    }

    /** That time, where nothing is known of the system. */
    static double earliest(Estimation job, PathEvent event) {
        return event.kind() == PathEvent.Kind.MEAN
                ? 0
                : Math.max(EARLIEST * job.horizon(), event.from() + event.window());
    }

    /** Refuses an event that is decided before any run has moved. */
    static void requireFairStart(Estimation job, PathRules rules, PathPilot pathPilot) {
        if (rules.mean() || rules.from > 0) {
            return;
        }
        if (pathPilot.lowestStart() >= rules.heights[0]) {
            throw job.setting(rules.event.reach().isPresent() ? "event.reach" : "event.thresholds")
                    .error("the start is already in the event"
                            + (rules.event.reach().isPresent()
                                    ? ""
                                    : " at the threshold " + Numbers.exact(rules.sign * rules.heights[0])
                                            + ", whose tail is the " + (rules.sign > 0 ? "upper" : "lower") + " one")
                            + "; start outside it, or let the path count from a later time with event.from");
        }
        if (pathPilot.fallenStarts() == 1) {
            throw job.setting("event.before")
                    .error(
                            "the start is already where this ends a run as a miss; start outside it, or let the path count from a later time with event.from");
        }
    }

    /**
     * A diffusion crosses a level and returns unseen between two steps. That is like moving the level out by the mean overshoot, and the
     * same holds where runs end as a miss.
     */
    static List<String> ofTimeStep(
            PathRules rules, PathPilot pathPilot, PathSummary summary, List<Estimate> estimates) {
        if (rules.mean()
                || rules.jumps
                || rules.from >= rules.end
                || !rules.simulator.stochastic()
                || !pathPilot.rough()) {
            return List.of();
        }
        double missedFalls = rules.event.before().isPresent() && rules.from == 0 ? pathPilot.fallShare() : 0;
        double largest = 0;
        for (int level = 0; level < rules.levels.thresholds(); level++) {
            Estimate own = estimates.get(level);
            double effect = Math.max(missedFalls, summary.overshoots()[level] * slope(own, estimates, rules.sign));
            largest = effect > Math.max(NOTABLE, Verdict.error(own)) ? Math.max(largest, effect) : largest;
        }
        return largest == 0
                ? List.of()
                : List.of(
                        "the time step, and not the sampling, limits the accuracy: the path is seen only at its steps, and in continuous time the answer may differ by a factor of about "
                                + Numbers.brief(StrictMath.exp(largest))
                                + "; the logarithm of that factor halves when the time step is quartered");
    }

    /** By how much the probability's logarithm falls for each unit of height, just short of a level. */
    private static double slope(Estimate own, List<Estimate> all, int sign) {
        return all.stream()
                .filter(other -> sign * other.threshold() < sign * own.threshold() && other.probability() > 0)
                .max(Comparator.comparingDouble(other -> sign * other.threshold()))
                .map(other -> StrictMath.log(other.probability() / own.probability())
                        / Math.abs(own.threshold() - other.threshold()))
                .orElse(0.0);
    }
}
