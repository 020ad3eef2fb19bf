package dev.longshot.models.internal.gp;

import smile.math.kernel.GaussianKernel;
import smile.math.kernel.MaternKernel;

/** The shapes of correlation, as functions of the distance r in length scales. Their labels are stored in files. */
public enum CovarianceKernel {
    GAUSSIAN("gaussian"),
    MATERN_52("matern-5/2"),
    MATERN_32("matern-3/2");

    private static final GaussianKernel SMOOTH = new GaussianKernel(1);
    private static final MaternKernel TWICE_DIFFERENTIABLE = new MaternKernel(1, 2.5);
    private static final MaternKernel ONCE_DIFFERENTIABLE = new MaternKernel(1, 1.5);
    private static final double ROOT_3 = Math.sqrt(3);
    private static final double ROOT_5 = Math.sqrt(5);

    private final String label;

    CovarianceKernel(String label) {
        this.label = label;
    }

    public String label() {
        return label;
    }

    double correlation(double r) {
        return switch (this) {
            case GAUSSIAN -> SMOOTH.k(r);
            case MATERN_52 -> TWICE_DIFFERENTIABLE.k(r);
            case MATERN_32 -> ONCE_DIFFERENTIABLE.k(r);
        };
    }

    /** −k′(r) / (r k(r)), which turns a correlation into its derivatives with no second exponential. */
    double decay(double r) {
        return switch (this) {
            case GAUSSIAN -> 1;
            case MATERN_52 -> 5 * (1 + ROOT_5 * r) / (3 + 3 * ROOT_5 * r + 5 * r * r);
            case MATERN_32 -> 3 / (1 + ROOT_3 * r);
        };
    }
}
