package dev.longshot.models.design;

import java.util.List;
import org.apache.commons.math3.stat.StatUtils;

/**
 * One bin's probability with its 95% interval. The surrogate's part and the sampling error are added in quadrature.
 *
 * @param error the standard error
 */
record Spread(double value, double error, double lower, double upper) {
    static final double NORMAL_QUANTILE = 1.96;

    /** From histograms of one cloud by several plausible surrogates. The value is the first one's; the interval holds all. */
    static Spread of(List<Histogram> histograms, int bin, int draws) {
        double value = histograms.get(0).masses()[bin];
        double sampling = Math.sqrt(Math.max(0, histograms.get(0).squares()[bin] - value * value / draws));
        double below = 0;
        double above = 0;
        for (Histogram histogram : histograms) {
            below = Math.max(below, value - StatUtils.percentile(histogram.possible()[bin], 2.5));
            above = Math.max(above, StatUtils.percentile(histogram.possible()[bin], 97.5) - value);
        }
        below = Math.hypot(below, NORMAL_QUANTILE * sampling);
        above = Math.hypot(above, NORMAL_QUANTILE * sampling);
        return new Spread(value, Math.max(below, above) / NORMAL_QUANTILE, Math.max(0, value - below), value + above);
    }

    /** The probability of the opposite. */
    Spread complement() {
        return new Spread(1 - value, error, 1 - upper, 1 - lower);
    }
}
