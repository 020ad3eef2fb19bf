package dev.longshot.sampling.internal.math;

import java.util.ArrayList;
import java.util.List;

/**
 * Anderson's (1965) acceleration of a fixed-point iteration x ← x + θf(x). It finishes in tens of steps where a nearly flat
 * direction, such as the time at which a barrier is crossed, would take thousands.
 */
public final class Anderson {
    private static final int MEMORY = 12;

    /** Orthonormal changes of f, and the changes of x + θf that go with them. */
    private final List<double[]> residuals = new ArrayList<>();

    private final List<double[]> images = new ArrayList<>();
    private double[] lastResidual = {};
    private double[] lastImage = {};

    /** The next point, from the plain iteration's and from f. */
    public double[] next(double[] image, double[] residual) {
        if (residuals.size() == MEMORY) {
            residuals.clear();
            images.clear();
        }
        if (lastResidual.length > 0) {
            double[] change = Vectors.less(residual, 1, lastResidual);
            double[] moved = Vectors.less(image, 1, lastImage);
            for (int k = 0; k < residuals.size(); k++) {
                double overlap = Vectors.dot(change, residuals.get(k));
                change = Vectors.less(change, overlap, residuals.get(k));
                moved = Vectors.less(moved, overlap, images.get(k));
            }
            double length = Math.sqrt(Vectors.dot(change, change));
            if (length > 0) {
                residuals.add(Vectors.map(change, value -> value / length));
                images.add(Vectors.map(moved, value -> value / length));
            }
        }
        lastResidual = residual.clone();
        lastImage = image.clone();
        double[] next = image;
        for (int k = 0; k < residuals.size(); k++) {
            next = Vectors.less(next, Vectors.dot(residual, residuals.get(k)), images.get(k));
        }
        return next;
    }
}
