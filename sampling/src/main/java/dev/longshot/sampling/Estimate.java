package dev.longshot.sampling;

import dev.longshot.sampling.internal.doubt.Doubt;
import dev.longshot.sampling.internal.doubt.Doubts;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/**
 * The probability of reaching one threshold.
 *
 * @param threshold in the observable's units
 * @param probability the mean over the replicates, from 0 to 1; 0 if the threshold was not reached
 * @param standardError the standard error of that mean; NaN if no particle reached the threshold
 * @param lower the lower end of the 95% interval
 * @param upper the upper end
 * @param doubts why the numbers should not be trusted, each with its remedy
 */
public record Estimate(
        double threshold, double probability, double standardError, double lower, double upper, List<String> doubts) {
    private static final double NORMAL_QUANTILE = 1.96;

    /** The kinds of doubt. The manual explains each under its {@link #code}. */
    public enum DoubtCode {
        NOT_REACHED,
        TOO_SMALL,
        FEW_HITS,
        FEW_ANCESTORS,
        HEAVY_TAILS,
        SLOW_MIXING,
        BLOW_UPS,
        NOT_STATIONARY,
        CUT_SHORT,
        NO_RETURN_TIME,
        NO_INSTANTON,
        SOFT_INSTANTON,
        MISSED_ROUTE,
        PILOT_DISAGREES,
        MONTE_CARLO_DISAGREES,
        UNCONFIRMED,
        CLONE_BIAS,
        CLONES_UNCHECKED,
        FEW_RUNS,
        EXTRAPOLATED,
        WIDE_INTERVAL,
        POOR_FIT,
        TIES,
        FEW_MEASUREMENTS,
        SCATTER,
        STILL_MOVING,
        FAILED_RUNS,
        UNCHECKED,
        /** One that a program added itself. */
        OTHER;

        /** As results spell it, such as {@code not-reached}. */
        public String code() {
            return name().toLowerCase(Locale.ROOT).replace('_', '-');
        }
    }

    public Estimate {
        doubts = new Doubts(Doubts.of(doubts));
    }

    /**
     * The estimate from independent trials, with the exact interval of Clopper and Pearson.
     *
     * @param hits from 0 to the number of trials, which is at least 1
     */
    public static Estimate ofHits(double threshold, long hits, long trials) {
        return ErrorBars.ofHits(threshold, hits, trials);
    }

    /** A stable word for each doubt, in their order, such as {@code not-reached}. The manual lists them. */
    public List<String> doubtCodes() {
        return Doubts.of(doubts).stream().map(Doubt::code).toList();
    }

    /** Whether there is no known reason for doubt. */
    public boolean reliable() {
        return doubts.isEmpty();
    }

    /**
     * This estimate with another, independent error, given as a standard error of its logarithm.
     *
     * @param logError from 0; 0.1 is about 10%
     */
    public Estimate widened(double logError) {
        if (probability == 0) {
            return this;
        }
        double margin = NORMAL_QUANTILE * logError;
        return new Estimate(
                threshold,
                probability,
                StrictMath.hypot(standardError, probability * logError),
                lower / StrictMath.exp(excess(probability / lower, margin)),
                Math.min(1, upper * StrictMath.exp(excess(upper / probability, margin))),
                doubts);
    }

    /** How much the logarithm of an interval's factor grows when a margin is added in quadrature. */
    private static double excess(double factor, double margin) {
        double log = StrictMath.log(factor);
        return Double.isFinite(log) ? StrictMath.hypot(log, margin) - log : 0;
    }

    /** This estimate with one more reason for doubt. */
    public Estimate doubted(String reason) {
        return doubted(Doubts.of(List.of(reason)).get(0));
    }

    /**
     * This estimate with one more reason for doubt, of a known kind.
     *
     * @param reason what was found and then, after a semicolon, what to do
     */
    public Estimate doubted(DoubtCode kind, String reason) {
        return doubted(new Doubt(kind.code(), reason));
    }

    /** This estimate if a condition holds, and otherwise with a doubt whose reason is formatted from these values. */
    @SuppressWarnings("AnnotateFormatMethod") // That annotation is no dependency of the library.
    Estimate doubtedUnless(boolean sound, DoubtCode kind, String reason, Object... values) {
        return sound ? this : doubted(kind, String.format(Locale.ROOT, reason, values));
    }

    /** This estimate with other doubts in place of its own. Those of another estimate keep their codes. */
    public Estimate withDoubts(List<String> others) {
        return new Estimate(threshold, probability, standardError, lower, upper, others);
    }

    private Estimate doubted(Doubt doubt) {
        return withDoubts(new Doubts(
                Stream.concat(Doubts.of(doubts).stream(), Stream.of(doubt)).toList()));
    }
}
