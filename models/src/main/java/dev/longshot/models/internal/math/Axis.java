package dev.longshot.models.internal.math;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The map between one input's natural and scaled values.
 *
 * @param from the value, or its logarithm, that is scaled to −1
 * @param to the one that is scaled to 1
 */
public record Axis(String name, boolean logarithmic, double from, double to) {
    /** An experiment is given to about a millionth of its range, so that it can be read and typed. */
    private static final int DIGITS = 6;

    public double scaled(double value) {
        if (!Double.isFinite(value) || (logarithmic && value <= 0)) {
            throw new IllegalArgumentException(
                    name + " must be a " + (logarithmic ? "positive" : "finite") + " number, not " + value);
        }
        return scaledFromLinear(logarithmic ? StrictMath.log(value) : value);
    }

    public double scaledFromLinear(double linear) {
        return (2 * linear - from - to) / (to - from);
    }

    public double linear(double scaled) {
        return (from + to + scaled * (to - from)) / 2;
    }

    public double natural(double scaled) {
        return logarithmic ? StrictMath.exp(linear(scaled)) : linear(scaled);
    }

    /** The natural value, rounded. */
    public double experiment(double scaled) {
        double value = natural(scaled);
        double range = logarithmic ? value * Math.min(1, to - from) : to - from;
        return BigDecimal.valueOf(value)
                .setScale(DIGITS - (int) Math.floor(StrictMath.log10(range)), RoundingMode.HALF_EVEN)
                .doubleValue();
    }

    public static double[] natural(List<Axis> axes, double[] scaled) {
        return IntStream.range(0, scaled.length)
                .mapToDouble(j -> axes.get(j).natural(scaled[j]))
                .toArray();
    }

    public static double[] scaled(List<Axis> axes, double[] point) {
        if (point.length != axes.size()) {
            throw new IllegalArgumentException("a point needs " + axes.size() + " values, but has " + point.length);
        }
        return IntStream.range(0, point.length)
                .mapToDouble(j -> axes.get(j).scaled(point[j]))
                .toArray();
    }
}
