package dev.longshot.models.internal.law;

import java.util.Optional;

/** One input's distribution. */
public sealed interface Law permits ContinuousLaw, TruncatedLaw, TabulatedLaw, DiscreteLaw, EmpiricalLaw, EnvelopeLaw {
    /** The value below which lies the same probability as below this score of a standard normal. */
    double quantile(double score);

    /** The probability below a value, with half of the value's own. */
    double below(double value);

    /** The least value that it can take, which may be −∞. */
    double least();

    /** The greatest, which may be ∞. */
    double greatest();

    /** The law of the values between two ends, both included; nothing if they have next to no probability, or no spread. */
    Optional<Law> between(double min, double max);

    /** The nearest value that has any probability, of those within its range. */
    default double nearest(double value) {
        return value;
    }

    /** Whether it has a finite variance. */
    default boolean hasVariance() {
        return true;
    }

    /** The same law with no table behind it, for a few quantiles. */
    default Law exact() {
        return this;
    }
}
