package dev.longshot.models.design;

import dev.longshot.models.internal.law.ContinuousLaw;
import dev.longshot.models.internal.law.DiscreteLaw;
import dev.longshot.models.internal.law.EmpiricalLaw;
import dev.longshot.models.internal.law.ExtremeValueLaw;
import dev.longshot.models.internal.law.Law;
import dev.longshot.models.internal.law.LawFit;
import dev.longshot.models.internal.law.TabulatedLaw;
import dev.longshot.models.internal.math.Axis;
import dev.longshot.models.internal.math.Normal;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.apache.commons.statistics.distribution.BetaDistribution;
import org.apache.commons.statistics.distribution.ContinuousDistribution;
import org.apache.commons.statistics.distribution.GammaDistribution;
import org.apache.commons.statistics.distribution.GumbelDistribution;
import org.apache.commons.statistics.distribution.NormalDistribution;
import org.apache.commons.statistics.distribution.TDistribution;
import org.apache.commons.statistics.distribution.TriangularDistribution;
import org.apache.commons.statistics.distribution.UniformContinuousDistribution;
import org.apache.commons.statistics.distribution.WeibullDistribution;

/** One random input of a black box: its name, its distribution, and the bounds within which experiments can be run. */
public final class Input {
    /** Without given bounds, experiments stay within the quantiles of ±6 deviations, which leave out 2e-9. */
    static final double REACH = 6;

    /** A surrogate draws an input's tails in if its range is this many times as wide as its bulk. */
    private static final double HEAVY = 30;

    private final String name;
    private final boolean logarithmic;

    /** Of the value, or of its logarithm. */
    private final Law law;

    private final Origin origin;
    private final double lower;
    private final double upper;

    /**
     * What an input was made from.
     *
     * @param tailed the law before any truncation, if its tails may be heavy
     */
    private record Origin(Optional<Law> tailed, List<String> categories, Optional<LawFit> fit) {
        static final Origin PLAIN = new Origin(Optional.empty(), List.of(), Optional.empty());
    }

    private Input(String name, boolean logarithmic, Law law, Origin origin, double lower, double upper) {
        if (name.isBlank()) {
            throw new IllegalArgumentException("an input needs a name");
        }
        this.name = name;
        this.logarithmic = logarithmic;
        this.law = law;
        this.origin = origin;
        this.lower = Math.max(lower, natural(law.least()));
        this.upper = Math.min(upper, natural(law.greatest()));
        double from = from(law.exact());
        double to = to(law.exact());
        if (!(from < to) || !Double.isFinite(natural(to) - natural(from))) {
            throw new IllegalArgumentException(
                    "the distribution and bounds of " + name + " leave no range of numbers to run experiments in");
        }
    }

    private Input(String name, boolean logarithmic, Law law, Origin origin) {
        this(name, logarithmic, law, origin, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
    }

    private Input(String name, boolean logarithmic, ContinuousDistribution law) {
        this(name, logarithmic, ContinuousLaw.of(law), Origin.PLAIN);
    }

    private static Input of(String name, Law law) {
        return new Input(name, false, law, new Origin(Optional.of(law), List.of(), Optional.empty()));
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
     * An input with Gumbel's law of largest values, whose distribution function is exp(−exp(−(x − location)/scale)).
     *
     * @throws IllegalArgumentException if the name is blank, or the scale is not positive
     */
    public static Input gumbel(String name, double location, double scale) {
        return of(name, ContinuousLaw.of(GumbelDistribution.of(location, scale)));
    }

    /**
     * An input with the generalised extreme value law, whose distribution function is exp(−(1 + shape × (x − location)/scale)^(−1/shape)).
     *
     * @param shape positive for a heavy tail, and 0 for Gumbel's law; SciPy's {@code c} has the other sign
     * @throws IllegalArgumentException if the name is blank, or the scale is not positive
     */
    public static Input gev(String name, double location, double scale, double shape) {
        return of(name, ContinuousLaw.of(new ExtremeValueLaw(true, shape), location, scale));
    }

    /**
     * An input with the generalised Pareto law, which exceeds x with the probability (1 + shape × (x − location)/scale)^(−1/shape).
     *
     * @param location its least value
     * @param shape positive for a heavy tail, and 0 for the exponential law
     * @throws IllegalArgumentException if the name is blank, or the scale is not positive
     */
    public static Input pareto(String name, double location, double scale, double shape) {
        return of(name, ContinuousLaw.of(new ExtremeValueLaw(false, shape), location, scale));
    }

    /**
     * An input whose logarithm is uniform.
     *
     * @throws IllegalArgumentException if the name is blank, or the ends are not positive and finite with min below max
     */
    public static Input loguniform(String name, double min, double max) {
        requireOrder(min, max);
        if (!(min > 0)) {
            throw new IllegalArgumentException("the lower end, " + min + ", must be positive");
        }
        return new Input(name, true, UniformContinuousDistribution.of(StrictMath.log(min), StrictMath.log(max)));
    }

    /**
     * A Weibull input, which exceeds x with the probability exp(−((x − location)/scale)^shape). With a shape of 1 it is exponential.
     *
     * @param location its least value, usually 0
     * @throws IllegalArgumentException if the name is blank, or the shape or the scale is not positive
     */
    public static Input weibull(String name, double shape, double scale, double location) {
        return of(name, ContinuousLaw.of(WeibullDistribution.of(shape, scale), location, 1));
    }

    /**
     * A gamma input, with the mean location + shape × scale.
     *
     * @param location its least value, usually 0
     * @throws IllegalArgumentException if the name is blank, or the shape or the scale is not positive
     */
    public static Input gamma(String name, double shape, double scale, double location) {
        return of(name, new TabulatedLaw(ContinuousLaw.of(GammaDistribution.of(shape, scale), location, 1)));
    }

    /**
     * A beta input, stretched from [0, 1] to a range.
     *
     * @throws IllegalArgumentException if the name is blank, α or β is not positive, or min is not below max
     */
    public static Input beta(String name, double alpha, double beta, double min, double max) {
        requireOrder(min, max);
        return of(name, new TabulatedLaw(ContinuousLaw.of(BetaDistribution.of(alpha, beta), min, max - min)));
    }

    /**
     * A triangular input.
     *
     * @throws IllegalArgumentException if the name is blank, min is not below max, or the mode lies outside them
     */
    public static Input triangular(String name, double min, double mode, double max) {
        requireOrder(min, max);
        if (!(min <= mode && mode <= max)) {
            throw new IllegalArgumentException("the mode, " + mode + ", must lie from " + min + " to " + max);
        }
        return of(name, ContinuousLaw.of(TriangularDistribution.of(min, mode, max)));
    }

    /**
     * The input location + scale × T, where T has Student's law.
     *
     * @throws IllegalArgumentException if the name is blank, or the degrees of freedom or the scale is not positive
     */
    public static Input student(String name, double degreesOfFreedom, double location, double scale) {
        return of(name, new TabulatedLaw(ContinuousLaw.of(TDistribution.of(degreesOfFreedom), location, scale)));
    }

    /**
     * An input that takes one of some values. Experiments are run at those alone.
     *
     * @param weights in proportion to their probabilities
     * @throws IllegalArgumentException unless there is a finite weight from 0 for each value, and two different values have some weight
     */
    public static Input discrete(String name, double[] values, double[] weights) {
        if (values.length != weights.length
                || !Arrays.stream(weights).allMatch(weight -> weight >= 0 && Double.isFinite(weight))) {
            throw new IllegalArgumentException(
                    "give one weight from 0 for each of the " + values.length + " values of " + name);
        }
        return of(name, DiscreteLaw.of(values, weights).orElseThrow(() -> constant(name)));
    }

    /**
     * An input that takes one of some named values, which have no order. In a point, a value is its index among them.
     *
     * @param weights in proportion to their probabilities
     * @throws IllegalArgumentException if a name is repeated, blank or not on one line, or as {@link #discrete} does
     */
    public static Input categorical(String name, List<String> categories, double[] weights) {
        if (categories.stream()
                        .filter(one -> !one.isBlank() && one.chars().noneMatch(Character::isISOControl))
                        .distinct()
                        .count()
                < categories.size()) {
            throw new IllegalArgumentException("each category of " + name + " needs a name of its own, on one line");
        }
        double[] codes = Vectors.tabulate(categories.size(), code -> code);
        // A category that never occurs may still be in a table.
        double least = 1e-100 * Arrays.stream(weights).sum();
        Law law = discrete(name, codes, Vectors.map(weights, weight -> weight == 0 ? least : weight)).law;
        return new Input(name, false, law, new Origin(Optional.empty(), List.copyOf(categories), Optional.empty()));
    }

    /**
     * An input whose law is fitted to measurements, by maximum likelihood. A design's intervals allow for the uncertainty of its parameters.
     *
     * @param family normal, lognormal, gumbel, gev, weibull, gamma, exponential or pareto
     * @param location the least value of the last four, usually 0
     * @throws IllegalArgumentException if the family is another, there are fewer than 8 measurements, or one lies outside the law
     */
    public static Input fitted(String name, String family, double[] measurements, double location) {
        boolean logarithmic = family.equals("lognormal");
        if (!Arrays.stream(measurements).allMatch(value -> Double.isFinite(value) && (value > 0 || !logarithmic))) {
            throw new IllegalArgumentException(
                    "the measurements of " + name + " must be " + (logarithmic ? "positive" : "finite"));
        }
        LawFit fit =
                LawFit.of(family, logarithmic ? Vectors.map(measurements, StrictMath::log) : measurements, location);
        Law law = family.equals("gamma") ? new TabulatedLaw(fit.best()) : fit.best();
        return new Input(name, logarithmic, law, new Origin(Optional.of(law), List.of(), Optional.of(fit)));
    }

    /**
     * An input with the law of some measurements, interpolated between them. It never lies beyond their extremes.
     *
     * @throws IllegalArgumentException if the name is blank, or the measurements are not finite or all the same
     */
    public static Input empirical(String name, double[] measurements) {
        return of(name, EmpiricalLaw.of(measurements).orElseThrow(() -> constant(name)));
    }

    /**
     * This input, given that it lies between two values. Either may be infinite.
     *
     * @param min in the input's own units, as is {@code max}, also for a lognormal input
     * @throws IllegalArgumentException if min is not below max, or the range has a probability of 1e-100 or less, or holds a single value
     */
    public Input truncated(double min, double max) {
        requireOrder(min, max);
        if (origin.fit.isPresent()) {
            throw new IllegalArgumentException("the law of " + name + " is fitted, so it cannot be cut off");
        }
        String orOne = law instanceof DiscreteLaw || law instanceof EmpiricalLaw ? ", or only one value there" : "";
        Law within = law.between(linear(min), linear(max))
                .orElseThrow(() -> new IllegalArgumentException(
                        name + " has no probability between " + min + " and " + max + orOne));
        return new Input(name, logarithmic, within, origin, lower, upper);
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
        return new Input(name, logarithmic, law, origin, lowest, highest);
    }

    /** The name, which is also its column's. */
    public String name() {
        return name;
    }

    /** The names of its values, if it is categorical; otherwise none. */
    public List<String> categories() {
        return origin.categories;
    }

    /** Whether it is lognormal or loguniform, so that the surrogate works with its logarithm. */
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
        return natural(law.quantile(normalScore));
    }

    Axis axis() {
        boolean heavy = origin.tailed
                .filter(whole -> {
                    double bulk = whole.quantile(1) - whole.quantile(-1);
                    return bulk > 0 && whole.quantile(REACH) - whole.quantile(-REACH) > HEAVY * bulk;
                })
                .isPresent();
        double bulk = heavy ? law.quantile(1) - law.quantile(-1) : 0;
        return new Axis(name, logarithmic, from(law), to(law), heavy ? law.quantile(0) : 0, bulk);
    }

    Optional<LawFit> fit() {
        return origin.fit;
    }

    /** This input within other bounds, and with another law of its value or its logarithm. */
    Input with(Law other, double lowest, double highest) {
        return new Input(
                name, logarithmic, other, new Origin(Optional.of(other), List.of(), Optional.empty()), lowest, highest);
    }

    /** The same as {@link #quantile}, for an input that is asked only once. */
    double exactQuantile(double normalScore) {
        return natural(law.exact().quantile(normalScore));
    }

    Law law() {
        return law;
    }

    /** The inverse of the law's quantile, kept finite at the ends of the support. */
    double normalScore(double linear) {
        double score = Normal.STANDARD.inverseCumulativeProbability(law.below(linear));
        return Math.max(-REACH, Math.min(REACH, score));
    }

    private double from(Law law) {
        return Double.isFinite(linear(lower)) ? linear(lower) : law.quantile(-REACH);
    }

    private double to(Law law) {
        return Double.isFinite(upper) ? linear(upper) : law.quantile(REACH);
    }

    double linear(double value) {
        return logarithmic ? StrictMath.log(Math.max(0, value)) : value;
    }

    double natural(double linear) {
        return logarithmic ? StrictMath.exp(linear) : linear;
    }

    private static void requireOrder(double min, double max) {
        if (!(min < max)) {
            throw new IllegalArgumentException("the lower end, " + min + ", must be below the upper, " + max);
        }
    }

    private static IllegalArgumentException constant(String name) {
        return new IllegalArgumentException(name + " needs at least two different values; with one it is a constant");
    }
}
