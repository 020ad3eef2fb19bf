package dev.longshot.models.internal.law;

import dev.longshot.sampling.internal.problem.Sampler;
import org.apache.commons.math3.special.Gamma;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.statistics.distribution.ContinuousDistribution;

/**
 * The two laws of extreme value theory, with location 0 and scale 1. With t = (1 + ξx)^(−1/ξ), the generalised extreme value law has the
 * distribution function exp(−t), and the generalised Pareto law the survival function t. Commons Statistics has neither.
 *
 * @param maxima whether it is the first
 * @param shape ξ; a positive one is a heavy tail, and with 0, t is exp(−x)
 */
public record ExtremeValueLaw(boolean maxima, double shape) implements ContinuousDistribution {
    @Override
    public double density(double x) {
        double t = t(x);
        return x < getSupportLowerBound() || t == 0 || Double.isInfinite(t)
                ? 0
                : StrictMath.pow(t, 1 + shape) * (maxima ? StrictMath.exp(-t) : 1);
    }

    @Override
    public double cumulativeProbability(double x) {
        return maxima ? StrictMath.exp(-t(x)) : 1 - survivalProbability(x);
    }

    @Override
    public double survivalProbability(double x) {
        return maxima ? -StrictMath.expm1(-t(x)) : Math.min(1, t(x));
    }

    @Override
    public double probability(double from, double to) {
        return from > 0
                ? survivalProbability(from) - survivalProbability(to)
                : cumulativeProbability(to) - cumulativeProbability(from);
    }

    @Override
    public double inverseCumulativeProbability(double p) {
        return at(maxima ? StrictMath.log(-StrictMath.log(p)) : StrictMath.log1p(-p));
    }

    @Override
    public double inverseSurvivalProbability(double p) {
        return at(StrictMath.log(maxima ? -StrictMath.log1p(-p) : p));
    }

    @Override
    public double getMean() {
        if (shape >= 1) {
            return Double.POSITIVE_INFINITY;
        }
        return !maxima ? 1 / (1 - shape) : shape == 0 ? Gamma.GAMMA : (Gamma.gamma(1 - shape) - 1) / shape;
    }

    @Override
    public double getVariance() {
        if (shape >= 0.5) {
            return Double.POSITIVE_INFINITY;
        }
        if (!maxima) {
            return getMean() * getMean() / (1 - 2 * shape);
        }
        double first = Gamma.gamma(1 - shape);
        return shape == 0 ? Math.PI * Math.PI / 6 : (Gamma.gamma(1 - 2 * shape) - first * first) / (shape * shape);
    }

    @Override
    public double getSupportLowerBound() {
        return !maxima ? 0 : shape > 0 ? -1 / shape : Double.NEGATIVE_INFINITY;
    }

    @Override
    public double getSupportUpperBound() {
        return shape < 0 ? -1 / shape : Double.POSITIVE_INFINITY;
    }

    @Override
    public Sampler createSampler(UniformRandomProvider random) {
        return () -> inverseSurvivalProbability(1 - random.nextDouble());
    }

    private double t(double x) {
        return StrictMath.exp(shape == 0 ? -x : -StrictMath.log1p(Math.max(-1, shape * x)) / shape);
    }

    private double at(double logT) {
        return shape == 0 ? -logT : StrictMath.expm1(-shape * logT) / shape;
    }
}
