package dev.longshot.sampling.internal.math;

import java.util.Arrays;

/** The first four powers of the runs' contributions to one window, summed. They give its estimate, and say how far to trust it. */
public final class WeightSums {

    private final double[] powers;

    public WeightSums() {
        this(new double[5]);
    }

    public WeightSums(double[] powers) {
        this.powers = powers;
    }

    public double[] powers() {
        return powers;
    }

    public void add(double contribution) {
        double power = 1;
        for (int k = 0; k < powers.length && contribution > 0; k++) {
            powers[k] += power;
            power *= contribution;
        }
    }

    public void add(WeightSums other) {
        Arrays.setAll(powers, k -> powers[k] + other.powers[k]);
    }

    public double sum() {
        return powers[1];
    }
}
