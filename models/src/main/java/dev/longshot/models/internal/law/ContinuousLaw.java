package dev.longshot.models.internal.law;

import dev.longshot.models.internal.math.Normal;
import java.util.Optional;
import org.apache.commons.statistics.distribution.ContinuousDistribution;
import org.apache.commons.statistics.distribution.NormalDistribution;
import org.apache.commons.statistics.distribution.TruncatedNormalDistribution;

/**
 * The law of location + scale × X, for a distribution of Commons Statistics.
 *
 * @param farTail 1 or −1 for a normal that is truncated to far in its upper or lower tail; otherwise 0
 */
public record ContinuousLaw(ContinuousDistribution standard, double location, double scale, int farTail)
        implements Law {
    /** A range with less probability than this is empty. */
    private static final double EMPTY = 1e-100;

    private static final double FAR = 6;

    /** The distribution as it stands. */
    public static Law of(ContinuousDistribution distribution) {
        return of(distribution, 0, 1);
    }

    /** The distribution, stretched and then moved. */
    public static Law of(ContinuousDistribution standard, double location, double scale) {
        return new ContinuousLaw(standard, location, scale, 0);
    }

    @Override
    public double quantile(double score) {
        if (standard instanceof NormalDistribution normal) {
            return normal.getMean() + score * normal.getStandardDeviation();
        }
        // Counted from the other end, the probabilities round to 1.
        int end = farTail != 0 ? farTail : score < 0 ? -1 : 1;
        return fromEnd(end, Normal.STANDARD.survivalProbability(end * score));
    }

    @Override
    public double below(double value) {
        return standard.cumulativeProbability((value - location) / scale);
    }

    @Override
    public double least() {
        return location + scale * standard.getSupportLowerBound();
    }

    @Override
    public double greatest() {
        return location + scale * standard.getSupportUpperBound();
    }

    @Override
    public Optional<Law> between(double min, double max) {
        double mass = mass(min, max);
        if (!(mass > EMPTY)) {
            return Optional.empty();
        }
        if (standard instanceof NormalDistribution normal) {
            double mean = normal.getMean();
            double deviation = normal.getStandardDeviation();
            int tail = min > mean + FAR * deviation ? 1 : max < mean - FAR * deviation ? -1 : 0;
            return Optional.of(
                    new ContinuousLaw(TruncatedNormalDistribution.of(mean, deviation, min, max), 0, 1, tail));
        }
        return Optional.of(new TruncatedLaw(this, Math.max(min, least()), Math.min(max, greatest()), mass));
    }

    @Override
    public boolean hasVariance() {
        return Double.isFinite(standard.getVariance());
    }

    double above(double value) {
        return standard.survivalProbability((value - location) / scale);
    }

    double mass(double min, double max) {
        return standard.probability((min - location) / scale, (max - location) / scale);
    }

    /** The value that leaves this probability above it, for the end 1, or below it, for −1. */
    double fromEnd(int end, double probability) {
        double tail = Math.max(1e-300, probability);
        double value =
                end > 0 ? standard.inverseSurvivalProbability(tail) : standard.inverseCumulativeProbability(tail);
        return location + scale * value;
    }
}
