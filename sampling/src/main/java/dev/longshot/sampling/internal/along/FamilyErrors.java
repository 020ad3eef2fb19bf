package dev.longshot.sampling.internal.along;

import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Estimate.DoubtCode;
import dev.longshot.sampling.internal.math.Moments;
import java.util.List;
import java.util.Locale;
import org.apache.commons.statistics.distribution.TDistribution;

/**
 * The error of one population, from its own genealogy. The descendants of different first particles add uncorrelated shares to the
 * estimate, so the squares of those shares add up to its variance (Chan and Lai, 2013).
 */
public final class FamilyErrors {
    /** With fewer effective families, the spread between them says too little. */
    static final double FEWEST = 3.5;

    /** Their count is itself a measure of the error, so it is known better than the variance of so few values would be. */
    private static final double MORE_FREEDOM = 3;

    private FamilyErrors() {}

    /** From each group of families' own estimate, whose mean is the population's. */
    public static Estimate of(double threshold, double[] groups) {
        double mean = Math.min(1, Moments.mean(groups));
        if (mean == 0) {
            return new Estimate(threshold, 0, Double.NaN, 0, 1, List.of())
                    .doubted(DoubtCode.NOT_REACHED, "not reached by any particle; raise the budget");
        }
        double families = Moments.effectiveCount(groups);
        double variance = Math.max(0, groups.length / families - 1) / (groups.length - 1);
        // The estimate is skewed like a log-normal one, whose median lies below its mean by half the variance of its
        // logarithm.
        double margin =
                TDistribution.of(families + MORE_FREEDOM).inverseSurvivalProbability(0.025) * Math.sqrt(variance);
        Estimate estimate = new Estimate(
                threshold,
                mean,
                mean * Math.sqrt(variance),
                mean * StrictMath.exp(variance / 2 - margin),
                Math.min(1, mean * StrictMath.exp(variance / 2 + margin)),
                List.of());
        return families >= FEWEST
                ? estimate
                : estimate.doubted(
                        DoubtCode.FEW_ANCESTORS,
                        String.format(
                                Locale.ROOT,
                                "only about %.0f of the first particles have descendants that carry the estimate; raise the budget",
                                families));
    }
}
