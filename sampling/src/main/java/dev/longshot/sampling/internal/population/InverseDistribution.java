package dev.longshot.sampling.internal.population;

import java.util.function.IntToDoubleFunction;

/** Resampling by laying the weights end to end and counting the points that fall on each. */
public final class InverseDistribution {
    private InverseDistribution() {}

    /**
     * Counts as many points as there are weights.
     *
     * @param points increasing positions in [0, n), asked for once each and in order
     */
    public static int[] count(double[] weights, IntToDoubleFunction points) {
        int last = lastWeighted(weights);
        int[] counts = new int[weights.length];
        int particle = 0;
        double reached = weights[0];
        for (int point = 0; point < weights.length; point++) {
            double position = points.applyAsDouble(point);
            while (position >= reached && particle < last) {
                reached += weights[++particle];
            }
            counts[particle]++;
        }
        return counts;
    }

    /** The same counts for the points offset, 1 + offset and so on, without a branch that depends on the weights. */
    public static int[] countEven(double[] weights, double offset) {
        int last = lastWeighted(weights);
        int[] counts = new int[weights.length];
        double reached = 0;
        int before = 0;
        for (int particle = 0; particle < last; particle++) {
            reached += weights[particle];
            int whole = (int) reached;
            int below = whole + (int) (Double.doubleToRawLongBits(whole + offset - reached) >>> 63);
            // An offset just short of 1 can be rounded up to it.
            if (whole - 1 + offset >= reached) {
                below--;
            }
            below = Math.min(below, weights.length);
            counts[particle] = below - before;
            before = below;
        }
        counts[last] = weights.length - before;
        return counts;
    }

    /** Rounding can leave the total just short of n; a point beyond it must not revive a weightless particle. */
    private static int lastWeighted(double[] weights) {
        int last = weights.length - 1;
        while (last > 0 && weights[last] == 0) {
            last--;
        }
        return last;
    }
}
