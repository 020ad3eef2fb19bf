package dev.longshot.sampling.internal.plan;

import dev.longshot.sampling.Estimate;

/**
 * One probability over another, from estimates that are taken to be independent. The interval joins the two intervals on the logarithm, each
 * side by itself (Zou and Donner, 2008), so it keeps their skew and their allowances for bias.
 *
 * @param value NaN unless both were reached
 * @param upper may be infinite
 */
public record Ratio(double value, double lower, double upper, boolean reliable) {
    public static Ratio of(Estimate numerator, Estimate denominator) {
        Estimate top = Bounds.honest(numerator);
        Estimate bottom = Bounds.honest(denominator);
        if (top.probability() == 0 || bottom.probability() == 0) {
            return new Ratio(Double.NaN, top.lower() / bottom.upper(), top.upper() / bottom.lower(), false);
        }
        double value = top.probability() / bottom.probability();
        return new Ratio(
                value,
                value / factor(top.probability() / top.lower(), bottom.upper() / bottom.probability()),
                value * factor(top.upper() / top.probability(), bottom.probability() / bottom.lower()),
                top.reliable() && bottom.reliable());
    }

    private static double factor(double one, double other) {
        return StrictMath.exp(StrictMath.hypot(StrictMath.log(one), StrictMath.log(other)));
    }
}
