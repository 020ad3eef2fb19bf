package dev.longshot.sampling;

import dev.longshot.sampling.Estimate.DoubtCode;
import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.math.WeightSums;
import dev.longshot.sampling.internal.population.Strays;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.apache.commons.statistics.distribution.BetaDistribution;
import org.apache.commons.statistics.distribution.TDistribution;

/** Standard errors and 95% intervals. */
final class ErrorBars {
    private static final double EACH_SIDE = 0.025;
    private static final int FEWEST_HITS = 10;
    private static final int FEWEST_REPLICATES = 10;
    private static final int AMPLE_REPLICATES = 100;
    private static final double HEAVY_TAILED_SHARE = 0.2;
    private static final int FEWEST_ANCESTORS = 25;
    private static final int FEWEST_EFFECTIVE = 30;
    private static final int FEWEST_IN_VARIANCE = 4;

    /** Clones that left the attractor matter beyond this share of the particles, or of an estimate. */
    private static final double MOST_STRAYS = 0.05;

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
        DoubtCode kind = hits == 0 ? DoubtCode.NOT_REACHED : DoubtCode.FEW_HITS;
        String count = hits == 0 ? "not reached by any" : "reached by only " + hits;
        return estimate.doubtedUnless(
                hits >= FEWEST_HITS, kind, "%s of %d trajectories; raise the budget", count, trials);
    }

    /** For a splitter's replicates of this many particles each: one estimate per threshold. */
    static List<Estimate> ofSplitting(Event event, List<Replicate> replicates, int particles) {
        return IntStream.range(0, event.thresholds().size())
                .mapToObj(level -> ofLevel(event.thresholds().get(level), replicates, level, particles))
                .toList();
    }

    /** The effective number of initial particles, over all replicates, whose descendants carry an estimate. */
    static double ancestors(List<Replicate> replicates, int level) {
        double total = Moments.sum(replicates, run -> run.probabilities()[level]);
        double inverse = replicates.stream()
                .filter(run -> run.probabilities()[level] > 0)
                .mapToDouble(run -> {
                    double share = run.probabilities()[level] / total;
                    return share * share / run.ancestors()[level];
                })
                .sum();
        return total == 0 ? 0 : 1 / inverse;
    }

    private static Estimate ofLevel(double threshold, List<Replicate> replicates, int level, int particles) {
        double[] estimates = Vectors.of(replicates, run -> run.probabilities()[level]);
        double mean = Moments.mean(estimates);
        if (mean == 0) {
            return unreached(
                    threshold,
                    DoubtCode.NOT_REACHED,
                    "not reached by any particle; aim the weights nearer to it, or raise the budget");
        }
        double[] relative = Vectors.map(estimates, p -> p / mean);
        double ancestors = ancestors(replicates, level);
        boolean many = estimates.length >= FEWEST_REPLICATES;
        Spread spread =
                many ? betweenReplicates(relative) : betweenFounders(ancestors, (double) particles * estimates.length);
        Estimate estimate = spread.around(threshold, mean);
        if (ancestors < FEWEST_ANCESTORS) {
            return estimate.doubted(
                    DoubtCode.FEW_ANCESTORS,
                    String.format(
                            Locale.ROOT,
                            "only about %.0f ancestors carry the estimate; raise the budget, or aim the weights nearer to this threshold",
                            ancestors));
        }
        double carrying = Moments.effectiveCount(estimates);
        // Where a few replicates outweigh the many that also reached the level, larger ones are yet to be drawn.
        long reached = Arrays.stream(estimates).filter(p -> p > 0).count();
        double needed = Math.max(
                Math.min(FEWEST_REPLICATES, estimates.length / 2.0),
                Math.min(AMPLE_REPLICATES, HEAVY_TAILED_SHARE * reached));
        return estimate.doubtedUnless(
                !(many && carrying < needed),
                DoubtCode.HEAVY_TAILS,
                "only about %.0f of %d replicates carry the estimate; use gentler weights, or more particles",
                carrying,
                estimates.length);
    }

    /** A standard error and an interval, each as a multiple of the mean. */
    private record Spread(double error, double lower, double upper) {
        Estimate around(double threshold, double mean) {
            double low = Math.min(1, mean * lower);
            double high = Math.min(1, mean * upper);
            return new Estimate(threshold, Math.min(1, mean), mean * error, low, high, List.of());
        }

        /** Student's interval for the logarithm of the mean. */
        static Spread logarithmic(double error, double degreesOfFreedom) {
            double factor = StrictMath.exp(error * quantile(degreesOfFreedom));
            return new Spread(error, 1 / factor, factor);
        }
    }

    /**
     * Replicates are skewed: a sample that lacks the rare large ones has both a low mean and a low variance. The upper end
     * is therefore pushed out by Hall's (1992) correction, where that reaches further than the logarithmic interval.
     */
    private static Spread betweenReplicates(double[] relative) {
        int n = relative.length;
        double deviation = Math.sqrt(Moments.variance(relative));
        double third = Moments.mean(Vectors.map(relative, x -> (x - 1) * (x - 1) * (x - 1)));
        return skewed(n, deviation, third / (deviation * deviation * deviation));
    }

    /** For the mean of independent values, whose deviation is given as a multiple of it. */
    static Estimate ofMean(double threshold, double mean, long count, double deviation, double skewness) {
        return skewed(Math.max(2, count), deviation, skewness).around(threshold, mean);
    }

    private static Spread skewed(long n, double deviation, double skewness) {
        Spread plain = Spread.logarithmic(deviation / Math.sqrt((double) n), n - 1.0);
        if (!(skewness > 1e-6)) {
            return plain;
        }
        double shifted = quantile(n - 1.0) / Math.sqrt((double) n) + skewness / (6.0 * n);
        double hall = 1 - deviation * 3 / skewness * (StrictMath.cbrt(1 - skewness * shifted) - 1);
        return new Spread(plain.error(), plain.lower(), Math.max(plain.upper(), hall));
    }

    /** The families of different initial particles are nearly independent (Chan and Lai, 2013), so one run has a variance. */
    private static Spread betweenFounders(double ancestors, double founders) {
        double variance = Math.max(0, 1 / ancestors - 1 / founders) * founders / (founders - 1);
        return Spread.logarithmic(Math.sqrt(variance), Math.max(1, ancestors - 1));
    }

    private static double quantile(double degreesOfFreedom) {
        return TDistribution.of(degreesOfFreedom).inverseSurvivalProbability(EACH_SIDE);
    }

    /**
     * For independent weighted runs.
     *
     * @param unit the probability that a contribution of 1 from every run stands for
     */
    static Estimate ofWeights(double label, WeightSums sums, long runs, double unit) {
        double[] powers = sums.powers();
        if (powers[1] * unit == 0) {
            return powers[1] == 0
                    ? unreached(label, DoubtCode.NOT_REACHED, "not reached by any run; raise the budget")
                    : unreached(
                            label,
                            DoubtCode.TOO_SMALL,
                            "the probability is too small for a number to hold; ask for a less rare threshold");
        }
        double mean = powers[1] / runs;
        double second = powers[2] / runs / (mean * mean);
        double third = powers[3] / runs / (mean * mean * mean);
        double deviation = Math.sqrt(Math.max(0, second - 1) * runs / Math.max(1, runs - 1));
        Estimate estimate = ofMean(
                label, mean * unit, runs, deviation, (third - 3 * second + 2) / (deviation * deviation * deviation));
        double effective = powers[1] * powers[1] / powers[2];
        // The same count for the squares says how many runs the error itself rests on.
        double inVariance = powers[2] * powers[2] / powers[4];
        return estimate.doubtedUnless(
                effective >= FEWEST_EFFECTIVE && inVariance >= FEWEST_IN_VARIANCE,
                DoubtCode.HEAVY_TAILS,
                "a few weights dominate: of %.0f runs that reached it, about %.0f carry the estimate and %.0f its error, which is then too small; raise the budget",
                powers[0],
                effective,
                inVariance);
    }

    /** An estimate of which nothing is known, and why. */
    static Estimate unreached(double threshold, DoubtCode kind, String reason) {
        return new Estimate(threshold, 0, Double.NaN, 0, 1, List.of()).doubted(kind, reason);
    }

    /** Where clones left past the threshold, about as many others were on their way at the horizon, and pass for hits. */
    static Estimate allowFor(Strays lost, Estimate estimate, Event.Side side) {
        if (lost.share() == 0) {
            return estimate;
        }
        double passed = side == Event.Side.UPPER ? lost.above() : lost.below();
        double suspect =
                Math.min(1, passed == 0 ? lost.share() : Math.max(lost.share(), passed / estimate.probability()));
        return estimate.widened(suspect)
                .doubtedUnless(
                        suspect <= MOST_STRAYS,
                        DoubtCode.BLOW_UPS,
                        "the clones' noise threw %.2g%% of the particles off the attractor%s; lower estimator.cloning.noise, or use an exact method",
                        Math.min(99, 100 * lost.share()),
                        passed == 0 ? "" : ", and others on their way out may have counted as hits");
    }
}
