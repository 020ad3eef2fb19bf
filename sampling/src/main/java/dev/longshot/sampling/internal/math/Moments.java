package dev.longshot.sampling.internal.math;

import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.apache.commons.math3.util.MathArrays;

/** The mean and spread of a sample, summed in a fixed order. */
public final class Moments {
    private static final int MOST_CLIPPED = 6;

    private Moments() {}

    /** The compensated sum of a term for each item. */
    public static <T> double sum(List<T> items, ToDoubleFunction<T> term) {
        return items.stream().mapToDouble(term).sum();
    }

    public static double mean(double[] sample) {
        return Arrays.stream(sample).sum() / sample.length;
    }

    /** −∞ if there are no values, and NaN if one is. */
    public static double max(double[] sample) {
        double max = Double.NEGATIVE_INFINITY;
        for (double value : sample) {
            if (value > max || Double.isNaN(value)) {
                max = value;
            }
        }
        return max;
    }

    public static double variance(double[] sample) {
        return covariance(sample, sample);
    }

    static double covariance(double[] x, double[] y) {
        double meanX = mean(x);
        double meanY = mean(y);
        double sum = 0;
        for (int i = 0; i < x.length; i++) {
            sum += (x[i] - meanX) * (y[i] - meanY);
        }
        return sum / (x.length - 1);
    }

    /** Zero if either sample is constant. */
    public static double correlation(double[] x, double[] y) {
        double scale = Math.sqrt(variance(x)) * Math.sqrt(variance(y));
        return scale > 0 ? covariance(x, y) / scale : 0;
    }

    /** (Σw)²/Σw²: how many equal weights would average as well as these. Zero if all are zero. */
    public static double effectiveCount(double[] weights) {
        double largest = max(weights);
        double sum = 0;
        double squares = 0;
        for (double weight : weights) {
            sum += weight / largest;
            squares += (weight / largest) * (weight / largest);
        }
        return largest > 0 ? sum * sum / squares : 0;
    }

    /**
     * Weights for a fit, which add up to 1. The few largest are cut down to the next, so that no single one decides it (Koblents and Míguez,
     * 2015).
     */
    public static double[] clipped(double[] weights) {
        double[] positive =
                Arrays.stream(weights).filter(weight -> weight > 0).sorted().toArray();
        if (positive.length == 0) {
            return weights;
        }
        double most = positive[positive.length - (int) Math.min(MOST_CLIPPED, Math.ceil(Math.sqrt(positive.length)))];
        return MathArrays.normalizeArray(Vectors.map(weights, weight -> Math.min(weight, most)), 1);
    }
}
