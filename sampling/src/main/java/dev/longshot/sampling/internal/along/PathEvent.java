package dev.longshot.sampling.internal.along;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.internal.stepwise.Stepwise;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.plan.Setting;
import dev.longshot.sampling.internal.splitting.FormulaWeights;
import java.util.List;
import java.util.Optional;

/**
 * An event that depends on a run's whole path.
 *
 * @param levels the thresholds; with {@code reach}, the one level 0
 * @param from the time from which the path counts
 * @param before where a run ends as a miss
 * @param endless whether runs go on until they end, whatever the simulator's horizon
 * @param window the time over which the observable is averaged before it is held against the thresholds; 0 for none
 */
public record PathEvent(
        Kind kind,
        Event levels,
        double from,
        Optional<Region> reach,
        Optional<Region> before,
        boolean endless,
        boolean returnTimes,
        double window) {
    /** Every stored hash of an event begins with this. */
    private static final int HASH_LAYOUT = 2;

    /** What is held against the thresholds. */
    public enum Kind {
        /** The furthest that the observable goes. */
        ANY_TIME,
        /** Its mean. */
        MEAN;

        /** The latest time from which a path can count. A horizon is a product, and so may be off by its rounding. */
        public double latestStart(double horizon) {
            return horizon * (this == MEAN ? 1 - 1e-8 : 1 + 1e-9);
        }
    }

    /**
     * A set of states.
     *
     * @param text stands for it in messages and hashes
     * @param depth from 0 inside it, and negative outside; it grows towards the inside
     */
    public record Region(String text, FormulaWeights.Expression depth) {
        /** Where the observable is at a value or short of it, as seen from a tail. */
        public static Region shortOf(double value, Event.Side side) {
            return new Region(
                    "Q " + (side.sign() > 0 ? "<= " : ">= ") + Numbers.exact(value),
                    (time, observable, state) -> side.sign() * (value - observable));
        }
    }

    /** An event at the horizon, as a passage that counts only then. */
    public static PathEvent atHorizon(Event event, double horizon) {
        return new PathEvent(Kind.ANY_TIME, event, horizon, Optional.empty(), Optional.empty(), false, false, 0);
    }

    /** Its values for a hash. */
    public List<Object> identity() {
        List<Object> values = List.of(
                HASH_LAYOUT,
                kind,
                levels,
                from,
                reach.map(Region::text).orElse(""),
                before.map(Region::text).orElse(""),
                endless,
                returnTimes);
        return window == 0 ? values : List.of(values, window);
    }

    /** Refuses a window that is no whole number of a system's steps, or that does not fit into the time that counts. */
    public static void requireWindow(double window, double from, ArraySimulator system, boolean endless, Setting key) {
        double steps = window / system.timeStep();
        double counted = system.steps() * system.timeStep() - from;
        if (system instanceof Stepwise stepwise && stepwise.jumps()) {
            throw key.error("a window needs a system with fixed time steps, and this is a jump process");
        }
        if (!(steps > 0.5) || Math.abs(steps - Math.rint(steps)) > 1e-6 * steps) {
            throw key.error("the window, " + Numbers.exact(window) + ", must be one or more whole time steps of "
                    + Numbers.brief(system.timeStep()));
        }
        if (!endless && window > counted * (1 + 1e-9)) {
            throw key.error("the window, " + Numbers.exact(window) + ", is longer than the time that counts, which is "
                    + Numbers.brief(counted) + " from time " + Numbers.brief(from)
                    + " to the horizon; shorten it, or lengthen the horizon");
        }
    }

    /** Its values for the hash of runs that go on beyond its thresholds. */
    public List<Object> withoutLevels() {
        return new PathEvent(kind, new Event(levels.side(), List.of(0.0)), from, reach, before, endless, false, window)
                .identity();
    }

    /** The same, but that no run ends as a miss. */
    PathEvent withoutMisses() {
        return new PathEvent(kind, levels, from, reach, Optional.empty(), endless, returnTimes, window);
    }

    /** The same on a clock that begins at a later time, without return times. */
    public PathEvent since(double time) {
        return new PathEvent(kind, levels, Math.max(0, from - time), reach, before, endless, false, window);
    }

    /** The same with other thresholds. */
    public PathEvent withLevels(Event others) {
        return new PathEvent(kind, others, from, reach, before, endless, returnTimes, window);
    }

    /** Whether runs end when they reach the rarest threshold, so that nothing is known of a rarer one. */
    public boolean censors(double horizon) {
        return kind == Kind.ANY_TIME && (endless || from + window < horizon);
    }
}
