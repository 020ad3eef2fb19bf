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
        // Rounding can leave the total just short of n; a point beyond it must not revive a weightless particle.
        int last = weights.length - 1;
        while (last > 0 && weights[last] == 0) {
            last--;
        }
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
}
