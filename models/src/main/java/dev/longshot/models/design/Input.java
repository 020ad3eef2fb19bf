package dev.longshot.models.design;

import dev.longshot.models.internal.math.Axis;
import dev.longshot.models.internal.math.Normal;
import org.apache.commons.statistics.distribution.ContinuousDistribution;
import org.apache.commons.statistics.distribution.NormalDistribution;
import org.apache.commons.statistics.distribution.TruncatedNormalDistribution;
import org.apache.commons.statistics.distribution.UniformContinuousDistribution;

/** One random input of a black box: its name, its distribution, and the bounds within which experiments can be run. */
public final class Input {
    /** Without given bounds, experiments stay within the quantiles of ±6 deviations, which leave out 2e-9. */
    static final double REACH = 6;

    private final String name;
    private final boolean logarithmic;

    /** Of the value, or of its logarithm. */
    private final ContinuousDistribution law;

    private final double lower;
    private final double upper;

    /** 1 or −1 if it is truncated to beyond {@link #REACH} in its normal's upper or lower tail; otherwise 0. */
    private final int farTail;

    private Input(
            String name, boolean logarithmic, ContinuousDistribution law, int farTail, double lower, double upper) {
        if (name.isBlank()) {
            throw new IllegalArgumentException("an input needs a name");
        }
        this.name = name;
        this.logarithmic = logarithmic;
        this.law = law;
        this.farTail = farTail;
        this.lower = Math.max(lower, natural(law.getSupportLowerBound()));
        this.upper = Math.min(upper, natural(law.getSupportUpperBound()));
        if (!(from() < to()) || !Double.isFinite(natural(to()) - natural(from()))) {
            throw new IllegalArgumentException(
                    "the distribution and bounds of " + name + " leave no range of numbers to run experiments in");
        }
    }

    private Input(String name, boolean logarithmic, ContinuousDistribution law) {
        this(name, logarithmic, law, 0, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
    }

    /**
     * A normal input.
     *
     * @param deviation the standard deviation, in the input's units
     * @throws IllegalArgumentException if the name is blank, the mean is not finite, or the deviation is not positive
     *     and finite
     */
    public static Input normal(String name, double mean, double deviation) {
        return new Input(name, false, NormalDistribution.of(mean, deviation));
    }

    /**
     * An input whose logarithm is normal, with mean μ and standard deviation σ.
     *
     * @param mu the mean of the natural logarithm
     * @param sigma its standard deviation
     * @throws IllegalArgumentException if the name is blank, σ is not positive, or exp(μ + 6σ) is not finite
     */
    public static Input lognormal(String name, double mu, double sigma) {
        return new Input(name, true, NormalDistribution.of(mu, sigma));
    }

    /**
     * A uniform input.
     *
     * @throws IllegalArgumentException if the name is blank, or the ends are not finite with min below max
     */
    public static Input uniform(String name, double min, double max) {
        requireOrder(min, max);
        return new Input(name, false, UniformContinuousDistribution.of(min, max));
    }

    /**
     * This normal or lognormal input, given that it lies between two values. Either may be infinite.
     *
     * @param min in the input's own units, as is {@code max}, also for a lognormal input
     * @throws IllegalArgumentException if min is not below max, the input is uniform or truncated already, or the
     *     range has a probability of 1e-100 or less
     */
    public Input truncated(double min, double max) {
        requireOrder(min, max);
        if (!(law instanceof NormalDistribution normal)) {
            throw new IllegalArgumentException("only a normal or lognormal input can be truncated, and only once");
        }
        if (!(law.probability(linear(min), linear(max)) > 1e-100)) {
            throw new IllegalArgumentException(name + " has no probability between " + min + " and " + max);
        }
        double reach = REACH * normal.getStandardDeviation();
        return new Input(
                name,
                logarithmic,
                TruncatedNormalDistribution.of(
                        normal.getMean(), normal.getStandardDeviation(), linear(min), linear(max)),
                linear(min) > normal.getMean() + reach ? 1 : linear(max) < normal.getMean() - reach ? -1 : 0,
                lower,
                upper);
    }

    /**
     * The same distribution, with experiments kept between two values.
     *
     * @param lowest in the input's own units, as is {@code highest}; an infinite end stands for the end of the
     *     support, or else the quantile of 6 deviations
     * @throws IllegalArgumentException if lowest is not below highest, or no range is left to run experiments in
     */
    public Input within(double lowest, double highest) {
        requireOrder(lowest, highest);
        return new Input(name, logarithmic, law, farTail, lowest, highest);
    }

    /** The name, which is also its column's. */
    public String name() {
        return name;
    }

    /** Whether it is lognormal, so that the surrogate works with its logarithm. */
    public boolean logarithmic() {
        return logarithmic;
    }

    /** The least value that a run may have, which can be −∞. */
    public double lower() {
        return lower;
    }

    /** The greatest value that a run may have, which can be ∞. */
    public double upper() {
        return upper;
    }

    /**
     * The value below which lies the same probability as below this many standard deviations of a normal.
     *
     * @return a value in the input's own units; the median for a score of 0
     */
    public double quantile(double normalScore) {
        return natural(linearQuantile(normalScore));
    }

    Axis axis() {
        return new Axis(name, logarithmic, from(), to());
    }

    double linearQuantile(double score) {
        if (law instanceof NormalDistribution normal) {
            return normal.getMean() + score * normal.getStandardDeviation();
        }
        if (farTail != 0) {
            // Counted from the other end, the normal's probabilities round to 1 out here.
            double beyond = Normal.STANDARD.survivalProbability(farTail * score);
            return farTail > 0 ? law.inverseSurvivalProbability(beyond) : law.inverseCumulativeProbability(beyond);
        }
        double tail = Normal.STANDARD.survivalProbability(Math.abs(score));
        return score < 0 ? law.inverseCumulativeProbability(tail) : law.inverseSurvivalProbability(tail);
    }

    /** The inverse of {@link #linearQuantile}, kept finite at the ends of the support. */
    double normalScore(double linear) {
        double score = Normal.STANDARD.inverseCumulativeProbability(law.cumulativeProbability(linear));
        return Math.max(-REACH, Math.min(REACH, score));
    }

    private double from() {
        return Double.isFinite(linear(lower)) ? linear(lower) : linearQuantile(-REACH);
    }

    private double to() {
        return Double.isFinite(upper) ? linear(upper) : linearQuantile(REACH);
    }

    private double linear(double value) {
        return logarithmic ? StrictMath.log(Math.max(0, value)) : value;
    }

    private double natural(double linear) {
        return logarithmic ? StrictMath.exp(linear) : linear;
    }

    private static void requireOrder(double min, double max) {
        if (!(min < max)) {
            throw new IllegalArgumentException("the lower end, " + min + ", must be below the upper, " + max);
        }
    }
}
