package dev.longshot.models.internal.gp;

/** The shapes of correlation, as functions of the distance r in length scales. Their labels are stored in files. */
public enum CovarianceKernel {
    GAUSSIAN("gaussian"),
    MATERN_52("matern-5/2"),
    MATERN_32("matern-3/2");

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
            case GAUSSIAN -> Math.exp(-r * r / 2);
            case MATERN_52 -> (1 + ROOT_5 * r + 5.0 / 3 * r * r) * Math.exp(-ROOT_5 * r);
            case MATERN_32 -> (1 + ROOT_3 * r) * Math.exp(-ROOT_3 * r);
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
