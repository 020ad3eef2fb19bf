package dev.longshot.sampling;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.apache.commons.statistics.distribution.BetaDistribution;
import org.apache.commons.statistics.distribution.TDistribution;

/** Standard errors and 95% intervals. */
final class ErrorBars {
    private static final double EACH_SIDE = 0.025;
    private static final int FEWEST_HITS = 10;
    private static final int FEWEST_REPLICATES = 10;

    private ErrorBars() {}

    /** For independent trials, with the exact interval of Clopper and Pearson. */
    static Estimate ofHits(double threshold, long hits, long trials) {
        double p = (double) hits / trials;
        double lower = hits == 0
                ? 0
                : BetaDistribution.of((double) hits, trials - hits + 1.0).inverseCumulativeProbability(EACH_SIDE);
        double upper = hits == trials
                ? 1
                : BetaDistribution.of(hits + 1.0, (double) (trials - hits)).inverseSurvivalProbability(EACH_SIDE);
        // With no hit, the error is that of a single one: zero would claim certainty.
        double error = hits == 0 ? 1.0 / trials : Math.sqrt(p * (1 - p) / trials);
        Estimate estimate = new Estimate(threshold, p, error, lower, upper, List.of());
        if (hits >= FEWEST_HITS) {
            return estimate;
        }
        String count = hits == 0 ? "not reached by any" : "reached by only " + hits;
        return estimate.doubted(count + " of " + trials + " trajectories; draw more, or use splitting");
    }

    /** For independent estimates: Student's interval for the logarithm of their mean, since they are skewed. */
    static Estimate ofReplicates(double threshold, double[] estimates) {
        double mean = Moments.mean(estimates);
        if (mean == 0) {
            return new Estimate(
                    threshold,
                    0,
                    Double.NaN,
                    0,
                    1,
                    List.of("not reached by any particle; aim the weights nearer to it, or add particles"));
        }
        double relativeError = Math.sqrt(
                Moments.variance(Arrays.stream(estimates).map(p -> p / mean).toArray()) / estimates.length);
        double factor = StrictMath.exp(
                relativeError * TDistribution.of(estimates.length - 1.0).inverseSurvivalProbability(EACH_SIDE));
        Estimate estimate = new Estimate(
                threshold,
                mean,
                mean * relativeError,
                Math.min(1, mean / factor),
                Math.min(1, mean * factor),
                List.of());
        double carrying = Moments.effectiveCount(estimates);
        return carrying >= FEWEST_REPLICATES
                ? estimate
                : estimate.doubted(String.format(
                        Locale.ROOT,
                        "only about %.0f of %d replicates carry the estimate; add replicates or particles",
                        carrying,
                        estimates.length));
    }
}
