package dev.longshot.sampling;

import java.util.Arrays;

/** Weights given by their logarithms, which may lie far outside the range of {@code exp}. */
final class LogWeights {
    private final double largest;
    private final double[] scaled;
    private final double scaledSum;
    private final boolean equal;

    LogWeights(double[] logs) {
        double max = Double.NEGATIVE_INFINITY;
        for (double log : logs) {
            max = Math.max(max, log);
        }
        scaled = new double[logs.length];
        double sum = 0;
        boolean allEqual = true;
        for (int i = 0; i < logs.length; i++) {
            scaled[i] = logs[i] == Double.NEGATIVE_INFINITY ? 0 : StrictMath.exp(logs[i] - max);
            sum += scaled[i];
            allEqual &= logs[i] == max;
        }
        largest = max;
        scaledSum = sum;
        equal = allEqual;
    }

    /** The logarithm of the sum; −∞ if there are no weights. */
    double logSum() {
        return largest + StrictMath.log(scaledSum);
    }

    /** Each weight over their mean. */
    double[] relative() {
        double[] relative = new double[scaled.length];
        Arrays.setAll(relative, i -> scaled[i] == 0 ? 0 : scaled[i] * scaled.length / scaledSum);
        return relative;
    }

    double effectiveSampleSize() {
        return Moments.effectiveCount(scaled);
    }

    boolean equal() {
        return equal;
    }
}
