package dev.longshot.sampling.internal.math;

import java.util.Arrays;

/** A function of time: straight between its points, and constant outside them. */
public record Curve(double[] times, double[] values) {
    public static Curve constant(double value) {
        return new Curve(new double[] {0}, new double[] {value});
    }

    public double at(double time) {
        int found = Arrays.binarySearch(times, time);
        if (found >= 0) {
            return values[found];
        }
        int right = -found - 1;
        if (right == 0 || right == times.length) {
            return values[Math.min(right, times.length - 1)];
        }
        double share = (time - times[right - 1]) / (times[right] - times[right - 1]);
        return values[right - 1] + share * (values[right] - values[right - 1]);
    }
}
