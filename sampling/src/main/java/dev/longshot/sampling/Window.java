package dev.longshot.sampling;

/**
 * A range of the observable whose probability is wanted: a bin of a density, or a tail.
 *
 * @param from included; may be −∞
 * @param to left out; may be ∞
 * @param label the bin's centre, or the tail's threshold
 */
public record Window(double from, double to, double label) {
    /** The values at or beyond a threshold. */
    public static Window tail(Event.Side side, double threshold) {
        return side == Event.Side.UPPER
                ? new Window(threshold, Double.POSITIVE_INFINITY, threshold)
                : new Window(Double.NEGATIVE_INFINITY, Math.nextUp(threshold), threshold);
    }

    /** A bin. */
    public static Window around(double centre, double width) {
        return new Window(centre - width / 2, centre + width / 2, centre);
    }

    /** Whether a value lies in it. */
    public boolean holds(double value) {
        return from <= value && value < to;
    }
}
