package dev.longshot.sampling;

/**
 * A tally of clones that were made in one way.
 *
 * @param origin the way
 * @param count how many
 * @param totalDistance the sum of their Euclidean distances from their parents
 */
public record Clones(Origin origin, long count, double totalDistance) {
    /** How a clone was made. */
    public enum Origin {
        COPY,
        NOISE,
        /** By a learned model. */
        GENERATED,
        /** By noise in place of a model, before the stationary regime that the model knows. */
        NOISE_TOO_EARLY,
        /** By noise in place of a model, for an observable outside the range that the model knows. */
        NOISE_OUT_OF_RANGE
    }

    /** With another tally of the same origin. */
    Clones plus(Clones other) {
        return new Clones(origin, count + other.count, totalDistance + other.totalDistance);
    }
}
