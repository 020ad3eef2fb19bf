package dev.longshot.sampling;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Anderson's (1965) acceleration of a fixed-point iteration x ← x + θf(x). It finishes in tens of steps where a nearly flat
 * direction, such as the time at which a barrier is crossed, would take thousands.
 */
final class Anderson {
    private static final int MEMORY = 12;

    /** Orthonormal changes of f, and the changes of x + θf that go with them. */
    private final List<double[]> residuals = new ArrayList<>();

    private final List<double[]> images = new ArrayList<>();
    private double[] lastResidual = {};
    private double[] lastImage = {};

    /** The next point, from the plain iteration's and from f. */
    double[] next(double[] image, double[] residual) {
        if (residuals.size() == MEMORY) {
            residuals.clear();
            images.clear();
        }
        if (lastResidual.length > 0) {
            double[] change = less(residual, 1, lastResidual);
            double[] moved = less(image, 1, lastImage);
            for (int k = 0; k < residuals.size(); k++) {
                double overlap = Instantons.dot(change, residuals.get(k));
                change = less(change, overlap, residuals.get(k));
                moved = less(moved, overlap, images.get(k));
            }
            double length = Math.sqrt(Instantons.dot(change, change));
            if (length > 0) {
                residuals.add(Arrays.stream(change).map(value -> value / length).toArray());
                images.add(Arrays.stream(moved).map(value -> value / length).toArray());
            }
        }
        lastResidual = residual.clone();
        lastImage = image.clone();
        double[] next = image;
        for (int k = 0; k < residuals.size(); k++) {
            next = less(next, Instantons.dot(residual, residuals.get(k)), images.get(k));
        }
        return next;
    }

    /** a − factor × b. */
    static double[] less(double[] a, double factor, double[] b) {
        double[] difference = new double[a.length];
        Arrays.setAll(difference, i -> a[i] - factor * b[i]);
        return difference;
    }
}
