package dev.longshot.sampling.internal.math;

import java.util.Arrays;

/** Arithmetic on arrays of equal length, summed in a fixed order. */
public final class Vectors {
    private Vectors() {}

    /** Euclidean. */
    public static double distance(double[] a, double[] b) {
        double squares = 0;
        for (int j = 0; j < a.length; j++) {
            squares += (a[j] - b[j]) * (a[j] - b[j]);
        }
        return Math.sqrt(squares);
    }

    public static double dot(double[] a, double[] b) {
        double sum = 0;
        for (int i = 0; i < a.length; i++) {
            sum += a[i] * b[i];
        }
        return sum;
    }

    /** a − factor × b. */
    public static double[] less(double[] a, double factor, double[] b) {
        double[] difference = new double[a.length];
        Arrays.setAll(difference, i -> a[i] - factor * b[i]);
        return difference;
    }
}
