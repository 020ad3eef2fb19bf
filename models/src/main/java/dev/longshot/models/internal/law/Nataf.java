package dev.longshot.models.internal.law;

import dev.longshot.models.internal.math.Normal;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.Arrays;
import java.util.OptionalDouble;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.analysis.UnivariateFunction;
import org.apache.commons.math3.analysis.solvers.BrentSolver;
import org.apache.commons.math3.util.MathArrays;

/**
 * One input as a function of its normal score, expanded in normalised Hermite polynomials. By Mehler's formula, two such functions
 * of scores with the correlation r have the correlation Σ aₖbₖrᵏ. Nataf's transform solves that for r.
 */
public final class Nataf {
    private static final double REACH = 12;
    private static final int NODES = 12_000;
    private static final double STEP = 2 * REACH / NODES;
    private static final int TERMS = 400;

    /** The function at each node, with mean 0 and variance 1, times the root of the node's probability. */
    private final double[] values = new double[NODES];

    private final double[] coefficients = new double[TERMS];

    /** Expands a rising function of the score. */
    public Nataf(DoubleUnaryOperator function) {
        double[] roots = Vectors.tabulate(NODES, i -> Math.sqrt(STEP * Normal.STANDARD.density(score(i))));
        double median = function.applyAsDouble(0);
        Arrays.setAll(values, i -> roots[i] * (function.applyAsDouble(score(i)) - median));
        Vectors.add(values, -Vectors.dot(values, roots), roots);
        MathArrays.scaleInPlace(1 / MathArrays.safeNorm(values), values);
        for (int i = 0; i < NODES; i++) {
            double before = 0;
            double hermite = roots[i];
            for (int k = 1; k < TERMS; k++) {
                double next = (score(i) * hermite - Math.sqrt(k - 1) * before) / Math.sqrt(k);
                before = hermite;
                hermite = next;
                coefficients[k] += hermite * values[i];
            }
        }
    }

    /** The correlation with another when their scores are opposite, which is the least that the two laws allow. */
    public double least(Nataf other) {
        return IntStream.range(0, NODES)
                .mapToDouble(i -> values[i] * other.values[NODES - 1 - i])
                .sum();
    }

    /** The correlation when their scores are the same, which is the greatest. */
    public double greatest(Nataf other) {
        return Vectors.dot(values, other.values);
    }

    /** The correlation of the scores that gives this one; nothing if the laws cannot reach it. */
    public OptionalDouble ofScores(Nataf other, double wanted) {
        double end = wanted < 0 ? -1 : 1;
        double limit = wanted < 0 ? least(other) : greatest(other);
        if (Math.abs(wanted) >= Math.abs(limit)) {
            return OptionalDouble.empty();
        }
        // The terms that were left out count as one more, so that the series ends at the limit.
        double rest = limit - series(other, end);
        UnivariateFunction miss = r -> series(other, r) + rest * StrictMath.pow(Math.abs(r), TERMS) - wanted;
        return OptionalDouble.of(new BrentSolver(1e-12).solve(200, miss, Math.min(0, end), Math.max(0, end)));
    }

    private double series(Nataf other, double r) {
        double sum = 0;
        for (int k = TERMS - 1; k > 0; k--) {
            sum = (sum + coefficients[k] * other.coefficients[k]) * r;
        }
        return sum;
    }

    private static double score(int node) {
        return (node + 0.5) * STEP - REACH;
    }
}
