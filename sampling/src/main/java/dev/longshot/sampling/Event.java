package dev.longshot.sampling;

import java.util.Arrays;
import java.util.HashSet;
import java.util.List;

/**
 * The observable at the horizon reaching each of several thresholds.
 *
 * @param side which tail
 * @param thresholds distinct finite levels, in the order in which results are wanted
 */
public record Event(Side side, List<Double> thresholds) {
    /** A tail of the observable's distribution. */
    public enum Side {
        UPPER,
        LOWER;

        /** 1 for the upper tail and −1 for the lower, so that a larger sign × value is always rarer. */
        public int sign() {
            return this == UPPER ? 1 : -1;
        }

        /** Whether a value lies at or beyond a threshold. */
        public boolean reaches(double value, double threshold) {
            return this == UPPER ? value >= threshold : value <= threshold;
        }
    }

    public Event {
        thresholds = List.copyOf(thresholds);
        if (thresholds.isEmpty() || !thresholds.stream().allMatch(Double::isFinite)) {
            throw new IllegalArgumentException("an event needs one or more finite thresholds, not " + thresholds);
        }
        if (new HashSet<>(thresholds).size() < thresholds.size()) {
            throw new IllegalArgumentException("a threshold is given twice in " + thresholds);
        }
    }

    /**
     * Q(T) &ge; each threshold.
     *
     * @param thresholds in the observable's units
     * @throws IllegalArgumentException if there are none, or one is repeated or not finite
     */
    public static Event above(double... thresholds) {
        return new Event(Side.UPPER, Arrays.stream(thresholds).boxed().toList());
    }

    /**
     * Q(T) &le; each threshold.
     *
     * @param thresholds in the observable's units
     * @throws IllegalArgumentException if there are none, or one is repeated or not finite
     */
    public static Event below(double... thresholds) {
        return new Event(Side.LOWER, Arrays.stream(thresholds).boxed().toList());
    }
}
