package dev.longshot.sampling.internal.math;

import java.util.function.Consumer;

/** Weights given by their logarithms, which may lie far outside the range of {@code exp}. */
public final class LogWeights {
    private final double largest;
    private final double[] scaled;
    private final double scaledSum;
    private final double scaledSquares;
    private final boolean equal;

    public LogWeights(double[] logs) {
        this(logs, action -> action.on(0, logs.length));
    }

    /**
     * Weights whose exponentials are taken in parts.
     *
     * @param inParts runs an action over all the weights, in any parts
     */
    public LogWeights(double[] logs, Consumer<Parts.Action> inParts) {
        double max = Moments.max(logs);
        double[] weights = new double[logs.length];
        inParts.accept((from, to) -> StrictExp.shifted(logs, max, weights, from, to));
        double sum = 0;
        double squares = 0;
        boolean allEqual = true;
        for (int i = 0; i < logs.length; i++) {
            sum += weights[i];
            squares += weights[i] * weights[i];
            allEqual &= logs[i] == max;
        }
        largest = max;
        scaled = weights;
        scaledSum = sum;
        scaledSquares = squares;
        equal = allEqual;
    }

    /** The logarithm of the sum; −∞ if there are no weights. */
    public double logSum() {
        return largest + StrictMath.log(scaledSum);
    }

    /** Each weight over their mean. */
    public double[] relative() {
        double[] relative = new double[scaled.length];
        double total = scaledSum == 0 ? 1 : scaledSum;
        for (int i = 0; i < relative.length; i++) {
            relative[i] = scaled[i] * scaled.length / total;
        }
        return relative;
    }

    public double effectiveSampleSize() {
        return scaledSum > 0 ? scaledSum * scaledSum / scaledSquares : 0;
    }

    public boolean equal() {
        return equal;
    }
}
