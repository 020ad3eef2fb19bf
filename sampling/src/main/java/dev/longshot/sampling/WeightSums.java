package dev.longshot.sampling;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** The first four powers of the runs' contributions to one window, summed. They give its estimate, and say how far to trust it. */
final class WeightSums {
    private static final int FEWEST_EFFECTIVE = 30;
    private static final int FEWEST_IN_VARIANCE = 4;

    private final double[] powers;

    WeightSums() {
        this(new double[5]);
    }

    WeightSums(double[] powers) {
        this.powers = powers;
    }

    double[] powers() {
        return powers;
    }

    void add(double contribution) {
        double power = 1;
        for (int k = 0; k < powers.length && contribution > 0; k++) {
            powers[k] += power;
            power *= contribution;
        }
    }

    void add(WeightSums other) {
        Arrays.setAll(powers, k -> powers[k] + other.powers[k]);
    }

    double sum() {
        return powers[1];
    }

    /** @param unit the probability that a contribution of 1 from every run stands for */
    Estimate estimate(double label, long runs, double unit) {
        if (powers[1] * unit == 0) {
            return new Estimate(
                    label,
                    0,
                    Double.NaN,
                    0,
                    1,
                    List.of(
                            powers[1] == 0
                                    ? "not reached by any run; raise the budget"
                                    : "the probability is too small for a number to hold"));
        }
        double mean = powers[1] / runs;
        double second = powers[2] / runs / (mean * mean);
        double third = powers[3] / runs / (mean * mean * mean);
        double deviation = Math.sqrt(Math.max(0, second - 1) * runs / Math.max(1, runs - 1));
        Estimate estimate = ErrorBars.ofMean(
                label, mean * unit, runs, deviation, (third - 3 * second + 2) / (deviation * deviation * deviation));
        double effective = powers[1] * powers[1] / powers[2];
        // The same count for the squares says how many runs the error itself rests on.
        double inVariance = powers[2] * powers[2] / powers[4];
        return effective >= FEWEST_EFFECTIVE && inVariance >= FEWEST_IN_VARIANCE
                ? estimate
                : estimate.doubted(String.format(
                        Locale.ROOT,
                        "a few weights dominate: of %.0f runs that reached it, about %.0f carry the estimate and %.0f its error, which is then too small; raise the budget",
                        powers[0],
                        effective,
                        inVariance));
    }
}
