package dev.longshot.sampling;

import java.util.List;
import java.util.stream.Stream;

/**
 * The probability of reaching one threshold.
 *
 * @param threshold the threshold
 * @param probability the mean over the replicates
 * @param standardError the sampling error of that mean; it does not include a cloner's bias
 * @param lower the lower end of the 95% interval
 * @param upper the upper end
 * @param doubts why the numbers should not be trusted, each with its remedy
 */
public record Estimate(
        double threshold, double probability, double standardError, double lower, double upper, List<String> doubts) {
    public Estimate {
        doubts = List.copyOf(doubts);
    }

    /** Whether there is no known reason for doubt. */
    public boolean reliable() {
        return doubts.isEmpty();
    }

    /** This estimate with one more reason for doubt. */
    public Estimate doubted(String reason) {
        return new Estimate(
                threshold,
                probability,
                standardError,
                lower,
                upper,
                Stream.concat(doubts.stream(), Stream.of(reason)).toList());
    }
}
