package dev.longshot.models.design;

import java.util.List;

/**
 * How much of the output's variance one input causes, by a surrogate. The intervals are 95%, and hold its uncertainty and the sampling error.
 *
 * @param first Sobol's first-order index: the share that is explained by the input alone
 * @param total his total index: the share that is left when all the others are known
 * @param effect the mean output at some of the input's values, in their order; none if its law depends on other inputs
 */
public record Sensitivity(String input, Range first, Range total, List<Effect> effect) {
    /** A value with its interval. */
    public record Range(double value, double lower, double upper) {}

    /** The mean output, given that the input has one value. */
    public record Effect(double at, Range mean) {}
}
