package dev.longshot.sampling.internal.particles;

import java.util.function.IntToDoubleFunction;

/**
 * What a forecast may know of a run at one point of the grid.
 *
 * @param row with the columns of a {@link Recording}
 * @param integrals the height's integral up to each recent point
 */
record Glimpse(int point, double[] row, IntToDoubleFunction integrals) {
    /** The height's means over the cells between these lags show where it is heading, even if the state cannot be read. */
    private static final int[] LAGS = {0, 1, 3, 7};

    static final int LONGEST_LAG = 7;

    /** The predictors that come from the height alone. */
    static final int OF_HEIGHT = LAGS.length;

    /** The height, its recent means, and the state's features. */
    double[] predictors(Grid grid) {
        double[] predictors = new double[OF_HEIGHT + row.length - Recording.FEATURES];
        predictors[0] = row[Recording.HEIGHT];
        for (int i = 1; i < LAGS.length; i++) {
            int later = Math.max(0, point - LAGS[i - 1]);
            int earlier = Math.max(0, point - LAGS[i]);
            predictors[i] = later == earlier
                    ? predictors[i - 1]
                    : (integrals.applyAsDouble(later) - integrals.applyAsDouble(earlier))
                            / (grid.step(later) - grid.step(earlier));
        }
        System.arraycopy(row, Recording.FEATURES, predictors, OF_HEIGHT, predictors.length - OF_HEIGHT);
        return predictors;
    }

    /** The height's integral over the last so many cells. */
    double recent(int cells) {
        return row[Recording.INTEGRAL] - integrals.applyAsDouble(Math.max(0, point - cells));
    }
}
