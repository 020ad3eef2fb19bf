package dev.longshot.sampling.internal.along;

import dev.longshot.sampling.Event;
import dev.longshot.sampling.internal.math.Numbers;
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
 */
public record PathEvent(
        Kind kind,
        Event levels,
        double from,
        Optional<Region> reach,
        Optional<Region> before,
        boolean endless,
        boolean returnTimes) {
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
        return new PathEvent(Kind.ANY_TIME, event, horizon, Optional.empty(), Optional.empty(), false, false);
    }

    /** Its values for a hash. */
    List<Object> identity() {
        return List.of(
                HASH_LAYOUT,
                kind,
                levels,
                from,
                reach.map(Region::text).orElse(""),
                before.map(Region::text).orElse(""),
                endless,
                returnTimes);
    }
}
