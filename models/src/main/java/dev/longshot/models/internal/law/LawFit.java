package dev.longshot.models.internal.law;

import dev.longshot.dynamics.Seed;
import dev.longshot.models.internal.math.Normal;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.commons.math3.analysis.MultivariateFunction;
import org.apache.commons.math3.optim.InitialGuess;
import org.apache.commons.math3.optim.MaxEval;
import org.apache.commons.math3.optim.SimpleValueChecker;
import org.apache.commons.math3.optim.nonlinear.scalar.GoalType;
import org.apache.commons.math3.optim.nonlinear.scalar.ObjectiveFunction;
import org.apache.commons.math3.optim.nonlinear.scalar.noderiv.NelderMeadSimplex;
import org.apache.commons.math3.optim.nonlinear.scalar.noderiv.SimplexOptimizer;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.statistics.distribution.GammaDistribution;
import org.apache.commons.statistics.distribution.NormalDistribution;
import org.apache.commons.statistics.distribution.WeibullDistribution;
import smile.math.MathEx;

/**
 * A law that is fitted to measurements by maximum likelihood, with others that they leave possible. Those are drawn from the posterior
 * under flat priors on a location and on the logarithm of a scale or a positive shape, by the ensemble sampler of Goodman and Weare (2010).
 *
 * @param rejected whether the test of Anderson and Darling rejects the family, at a level below 1%
 */
public record LawFit(ContinuousLaw best, List<ContinuousLaw> possible, boolean rejected) {
    public static final List<String> FAMILIES =
            List.of("normal", "lognormal", "gumbel", "gev", "weibull", "gamma", "exponential", "pareto");

    private static final int FEWEST = 8;

    /** More measurements than this are stood in for by so many of their quantiles. */
    private static final int MOST = 2_000;

    private static final int WALKERS = 20;
    private static final int WARM_UP = 80;
    private static final int SWEEPS = 300;
    private static final int THINNING = 6;

    /** A family, in parameters that are near 0 at the fit and of like sensitivity. */
    private record Family(int parameters, double critical, Function<double[], ContinuousLaw> law) {}

    /**
     * Fits a law to some measurements.
     *
     * @param values for a lognormal law, their logarithms
     * @param location the least value of a Weibull, gamma, exponential or Pareto law
     * @throws IllegalArgumentException if the family is not among {@link #FAMILIES}, or cannot have these values
     */
    public static LawFit of(String name, double[] values, double location) {
        double[] sorted = Arrays.stream(values).sorted().toArray();
        if (sorted.length < FEWEST || !(sorted[0] < sorted[sorted.length - 1])) {
            throw new IllegalArgumentException("a fit needs at least " + FEWEST
                    + " measurements that are not all the same, and there are " + sorted.length);
        }
        Family family = family(name, sorted, location);
        int count = Math.min(MOST, sorted.length);
        double[] data = Vectors.tabulate(count, i -> sorted[(int) ((i + 0.5) * sorted.length / count)]);
        MultivariateFunction likelihood = parameters -> logLikelihood(family, parameters, data) * sorted.length / count;
        double[] steps = Vectors.tabulate(family.parameters, j -> 0.1);
        double[] best = new double[family.parameters];
        // A simplex may collapse before the optimum, and a fresh one goes on.
        for (int start = 0; start < 2; start++) {
            best = new SimplexOptimizer(new SimpleValueChecker(1e-13, 1e-9, 1_000))
                    .optimize(
                            MaxEval.unlimited(),
                            new ObjectiveFunction(likelihood),
                            GoalType.MAXIMIZE,
                            new InitialGuess(best),
                            new NelderMeadSimplex(steps))
                    .getPoint();
        }
        if (!Double.isFinite(likelihood.value(best))) {
            throw new IllegalArgumentException(
                    "no " + name + " law comes near these measurements; choose another distribution");
        }
        ContinuousLaw law = family.law.apply(best);
        List<ContinuousLaw> possible = posterior(likelihood, best, 0.1 / Math.sqrt(sorted.length)).stream()
                .map(family.law)
                .toList();
        return new LawFit(law, possible, andersonDarling(law, data) > family.critical);
    }

    /** The logarithm of a law's density. */
    public static double logDensity(ContinuousLaw law, double value) {
        return law.standard().logDensity((value - law.location()) / law.scale()) - Math.log(law.scale());
    }

    /** The normal score that a law gives a value. */
    public static double score(ContinuousLaw law, double value) {
        double below = law.below(value);
        return below < 0.5
                ? Normal.STANDARD.inverseCumulativeProbability(Math.max(1e-300, below))
                : Normal.STANDARD.inverseSurvivalProbability(Math.max(1e-300, law.above(value)));
    }

    private static Family family(String name, double[] sorted, double location) {
        double mean = MathEx.mean(sorted);
        double sd = MathEx.sd(sorted);
        double excess = mean - location;
        double variation = sd / excess;
        boolean closed = List.of("exponential", "pareto").contains(name);
        if (closed ? sorted[0] < location : List.of("weibull", "gamma").contains(name) && sorted[0] <= location) {
            throw new IllegalArgumentException(
                    "a " + name + " law lies above its location, " + location + ", but a measurement is " + sorted[0]);
        }
        return switch (name) {
            case "normal", "lognormal" ->
                new Family(
                        2,
                        1.3,
                        p -> new ContinuousLaw(NormalDistribution.of(mean + sd * p[0], sd * Math.exp(p[1])), 0, 1, 0));
            case "gumbel", "gev" ->
                new Family(
                        name.equals("gev") ? 3 : 2,
                        1.3,
                        p -> new ContinuousLaw(
                                new ExtremeValueLaw(true, p.length > 2 ? p[2] : 0),
                                mean + sd * (p[0] - 0.45),
                                0.78 * sd * Math.exp(p[1]),
                                0));
            case "weibull" ->
                new Family(
                        2,
                        1.3,
                        p -> new ContinuousLaw(
                                WeibullDistribution.of(Math.exp(p[0]) / variation, excess * Math.exp(variation * p[1])),
                                location,
                                1,
                                0));
            case "gamma" ->
                new Family(2, 1.4, p -> {
                    double shape = Math.exp(p[0]) / (variation * variation);
                    return new ContinuousLaw(
                            GammaDistribution.of(shape, excess * Math.exp(variation * p[1]) / shape), location, 1, 0);
                });
            case "exponential", "pareto" ->
                new Family(
                        name.equals("pareto") ? 2 : 1,
                        name.equals("pareto") ? 1.8 : 2.3,
                        p -> new ContinuousLaw(
                                new ExtremeValueLaw(false, p.length > 1 ? p[1] : 0),
                                location,
                                excess * Math.exp(p[0]),
                                0));
            default ->
                throw new IllegalArgumentException(
                        "a " + name + " law cannot be fitted; those that can are " + String.join(", ", FAMILIES));
        };
    }

    private static double logLikelihood(Family family, double[] parameters, double[] data) {
        if (Arrays.stream(parameters).anyMatch(parameter -> Math.abs(parameter) > 15)) {
            return Double.NEGATIVE_INFINITY;
        }
        ContinuousLaw law = family.law.apply(parameters);
        // Beyond these shapes the likelihood has no maximum, or the law no mean.
        if (law.standard() instanceof ExtremeValueLaw extreme && Math.abs(extreme.shape()) >= 1) {
            return Double.NEGATIVE_INFINITY;
        }
        double sum = Arrays.stream(data).map(value -> logDensity(law, value)).sum();
        return Double.isNaN(sum) ? Double.NEGATIVE_INFINITY : sum;
    }

    private static List<double[]> posterior(MultivariateFunction likelihood, double[] best, double width) {
        UniformRandomProvider random = Seed.of(Arrays.hashCode(best)).random();
        double[][] walkers = new double[WALKERS][];
        Arrays.setAll(walkers, k -> Vectors.map(best, centre -> centre + width * random.nextDouble(-1, 1)));
        double[] heights = Vectors.of(List.of(walkers), likelihood::value);
        List<double[]> drawn = new ArrayList<>();
        for (int sweep = -WARM_UP; sweep < SWEEPS; sweep++) {
            for (int k = 0; k < WALKERS; k++) {
                double[] other = walkers[(k + 1 + random.nextInt(WALKERS - 1)) % WALKERS];
                double stretch = Math.pow(1 + random.nextDouble(), 2) / 2;
                double[] moved = Vectors.less(other, -stretch, Vectors.less(walkers[k], 1, other));
                double height = likelihood.value(moved);
                if (Math.log(random.nextDouble()) < (best.length - 1) * Math.log(stretch) + height - heights[k]) {
                    walkers[k] = moved;
                    heights[k] = height;
                }
            }
            if (sweep >= 0 && sweep % THINNING == 0) {
                drawn.addAll(List.of(walkers));
            }
        }
        return drawn;
    }

    private static double andersonDarling(ContinuousLaw law, double[] sorted) {
        int n = sorted.length;
        double least = 0.01 / n;
        return -n
                - IntStream.range(0, n)
                                .mapToDouble(i -> (2 * i + 1)
                                        * Math.log(Math.max(least, law.below(sorted[i]))
                                                * Math.max(least, law.above(sorted[n - 1 - i]))))
                                .sum()
                        / n;
    }
}
