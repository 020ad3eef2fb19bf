package dev.longshot.sampling;

import dev.longshot.sampling.internal.math.Moments;
import java.util.Arrays;

/**
 * How long the observable takes to forget its start, and itself, in model time.
 *
 * @param transientTime from here on, the mean and deviation stay within a tenth of a deviation of their final values,
 *     beyond sampling error
 * @param integralTime the integral of the autocorrelation, back from the horizon until it falls to 0.1
 */
public record TimeScales(double transientTime, double integralTime) {
    private static final double DRIFT = 0.1;
    private static final double SAMPLING_ERRORS = 3;
    private static final double FORGOTTEN = 0.1;

    /** Measures both on a pilot. */
    public static TimeScales of(Histories pilot) {
        return new TimeScales(transientTime(pilot), integralTime(pilot));
    }

    private static double transientTime(Histories pilot) {
        double[] means = pilot.means();
        double[] deviations = Arrays.stream(pilot.variances()).map(Math::sqrt).toArray();
        int last = means.length - 1;
        double tolerance = deviations[last] * (DRIFT + SAMPLING_ERRORS * Math.sqrt(2.0 / pilot.runs()));
        int first = last;
        while (first > 0
                && Math.abs(means[first - 1] - means[last]) <= tolerance
                && Math.abs(deviations[first - 1] - deviations[last]) <= tolerance) {
            first--;
        }
        return pilot.times()[first];
    }

    private static double integralTime(Histories pilot) {
        double[] finals = pilot.finals();
        double integral = 0;
        double later = 1;
        for (int t = pilot.times().length - 2; t >= 0 && later > FORGOTTEN; t--) {
            double earlier = Math.max(0, Moments.correlation(pilot.values()[t], finals));
            integral += (earlier + later) / 2 * (pilot.times()[t + 1] - pilot.times()[t]);
            later = earlier;
        }
        return integral;
    }
}
