package dev.longshot.sampling.internal.reliability;

import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.OptionalDouble;

/**
 * How one threshold is reached.
 *
 * @param points the design points, the likeliest first; none if they were not sought or not found
 * @param squares the mean square of each input's normal score over the runs that reach it, which is 1 for an input that plays no
 *     part; empty if no run did
 */
public record FailureModes(List<DesignPoint> points, double[] squares) {
    /** Each input's share in the failure. For a flat boundary and independent inputs, these are the usual importance factors α². */
    public double[] shares() {
        double[] excess = Vectors.map(squares, square -> Math.abs(square - 1));
        return Vectors.scaled(excess, 1 / Arrays.stream(excess).sum());
    }

    /** The sum of the design points' first-order probabilities. */
    public OptionalDouble firstOrder() {
        return points.isEmpty()
                ? OptionalDouble.empty()
                : OptionalDouble.of(Math.min(1, Moments.sum(points, DesignPoint::firstOrder)));
    }

    /** The same for the second order, if every point has one. */
    public OptionalDouble secondOrder() {
        double sum = Moments.sum(points, point -> Objects.requireNonNullElse(point.secondOrder(), Double.NaN));
        return sum > 0 ? OptionalDouble.of(Math.min(1, sum)) : OptionalDouble.empty();
    }
}
