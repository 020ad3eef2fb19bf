package dev.longshot.models.internal.math;

import dev.longshot.sampling.internal.math.Vectors;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.List;
import org.apache.commons.math3.util.FastMath;

/**
 * The map between one input's natural and scaled values.
 *
 * @param from the value, or its logarithm, that is scaled to −1
 * @param to the one that is scaled to 1
 * @param centre the middle of a heavy-tailed input's bulk
 * @param width the width of that bulk, beyond which values are drawn in as by an inverse hyperbolic sine; 0 for no such thing
 */
public record Axis(String name, boolean logarithmic, double from, double to, double centre, double width) {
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
        return (2 * drawnIn(linear) - drawnIn(from) - drawnIn(to)) / (drawnIn(to) - drawnIn(from));
    }

    public double linear(double scaled) {
        double value = (drawnIn(from) + drawnIn(to) + scaled * (drawnIn(to) - drawnIn(from))) / 2;
        return width == 0 ? value : centre + width * StrictMath.sinh(value);
    }

    public double natural(double scaled) {
        return logarithmic ? StrictMath.exp(linear(scaled)) : linear(scaled);
    }

    /** The natural value, rounded. */
    public double experiment(double scaled) {
        double value = natural(scaled);
        double range = logarithmic ? value * Math.min(1, to - from) : width == 0 ? to - from : width;
        return BigDecimal.valueOf(value)
                .setScale(DIGITS - (int) Math.floor(StrictMath.log10(range)), RoundingMode.HALF_EVEN)
                .doubleValue();
    }

    public static double[] natural(List<Axis> axes, double[] scaled) {
        return Vectors.tabulate(scaled.length, j -> axes.get(j).natural(scaled[j]));
    }

    public static double[] scaled(List<Axis> axes, double[] point) {
        if (point.length != axes.size()) {
            throw new IllegalArgumentException("a point needs " + axes.size() + " values, but has " + point.length);
        }
        return Vectors.tabulate(point.length, j -> axes.get(j).scaled(point[j]));
    }

    private double drawnIn(double linear) {
        return width == 0 ? linear : FastMath.asinh((linear - centre) / width);
    }
}
