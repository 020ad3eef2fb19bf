package dev.longshot.models.design;

/**
 * How a splitter's score is learned.
 *
 * @param method what predicts, and how its training states are picked
 * @param strength c, the slope of the score per unit of the predicted observable; negative for a lower tail
 * @param target the prediction beyond which the score levels off, in the observable's units
 * @param points the labelled states at each selection, from 20
 * @param replicates the replicates in each of the two rounds that collect the states, from 1
 */
public record ScoreSettings(Method method, double strength, double target, int points, int replicates) {
    /** The rounds: the first has no selection, and the second selects by what the first has learned. */
    public static final int ROUNDS = 2;

    /** What predicts the final observable. */
    public enum Method {
        /** A straight line in the forecast. */
        LOOK_AHEAD,
        /** A Gaussian process, on states that the Q-criterion picks. */
        SURROGATE,
        /** A Gaussian process, on states that are picked at random. */
        RANDOM_SURROGATE;

        /** The continuations to the horizon behind each label. A process is slow with many labels, so it gets surer ones. */
        public int repeats() {
            return this == LOOK_AHEAD ? 8 : 40;
        }
    }

    /**
     * Checks the ranges.
     *
     * @throws IllegalArgumentException if the strength or target is not finite, or a count is too small
     */
    public ScoreSettings {
        if (!Double.isFinite(strength) || !Double.isFinite(target) || points < 20 || replicates < 1) {
            throw new IllegalArgumentException(
                    "a score needs a finite strength and target, at least 20 points, and a replicate");
        }
    }
}
