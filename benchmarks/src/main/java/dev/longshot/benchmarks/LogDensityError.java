package dev.longshot.benchmarks;

import dev.longshot.dynamics.Seed;
import dev.longshot.models.design.BlackBox;
import dev.longshot.models.design.Inputs;
import dev.longshot.models.design.Surrogate;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.MathArrays;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.apache.commons.statistics.distribution.NormalDistribution;

/**
 * Blanchard and Sapsis's measure of a surrogate: ∫ |ln p_μ − ln p_y| dy, with both logarithms cut off at −14. Each
 * density is a weighted kernel estimate from the same points, with its own bandwidth by Scott's rule.
 */
record LogDensityError(double[][] points, double[] weights, double[] truth) {
    private static final int NODES = 1_024;
    private static final double FLOOR = -14;

    /** The authors cut the kernel where its density falls below this. */
    private static final double KERNEL_CUT = 1e-4;

    static LogDensityError of(BlackBox box, double[][] points, double[] weights) {
        return new LogDensityError(
                points,
                MathArrays.normalizeArray(weights, 1),
                Arrays.stream(points)
                        .parallel()
                        .mapToDouble(point -> box.output(point, Seed.of(0)))
                        .toArray());
    }

    /** The oscillator with two modes, on a grid of 100 × 100 over [−6, 6]². */
    static LogDensityError oscillator() {
        double[][] grid = IntStream.range(0, 10_000)
                .mapToObj(i -> new double[] {-6 + 12.0 * (i % 100) / 99, -6 + 12.0 * Math.floorDiv(i, 100) / 99})
                .toArray(double[][]::new);
        return of(
                BlackBox.oscillator(2),
                grid,
                Arrays.stream(grid)
                        .mapToDouble(x -> Math.exp(-(x[0] * x[0] + x[1] * x[1]) / 2))
                        .toArray());
    }

    /** Independent inputs, on points whose normal scores are drawn some times too wide and weighted back. */
    static LogDensityError sampled(BlackBox box, Inputs inputs, int count, double widening) {
        ContinuousSampler gaussian =
                ZigguratSampler.NormalizedGaussian.of(Seed.of(0).random());
        double[][] points = new double[count][inputs.dimension()];
        double[] weights = new double[count];
        for (int i = 0; i < count; i++) {
            double squares = 0;
            for (int j = 0; j < inputs.dimension(); j++) {
                double draw = gaussian.sample();
                points[i][j] = inputs.list().get(j).quantile(widening * draw);
                squares += draw * draw;
            }
            weights[i] = Math.exp(-squares * (widening * widening - 1) / 2);
        }
        return of(box, points, weights);
    }

    double of(Surrogate surrogate) {
        return of(surrogate.predictAll(points).stream()
                .mapToDouble(Surrogate.Prediction::value)
                .toArray());
    }

    double of(double[] predicted) {
        double least = Math.min(StatUtils.min(truth), StatUtils.min(predicted));
        double range = Math.max(StatUtils.max(truth), StatUtils.max(predicted)) - least;
        double start = least - 0.01 * range;
        double spacing = 1.02 * range / (NODES - 1);
        double[] gaps =
                MathArrays.ebeSubtract(logDensity(truth, start, spacing), logDensity(predicted, start, spacing));
        return spacing
                * (Arrays.stream(gaps).map(Math::abs).sum() - (Math.abs(gaps[0]) + Math.abs(gaps[NODES - 1])) / 2);
    }

    private double[] logDensity(double[] values, double start, double spacing) {
        double squares = StatUtils.sumSq(weights);
        double mean = MathArrays.linearCombination(weights, values);
        double variance = IntStream.range(0, values.length)
                        .mapToDouble(i -> weights[i] * Math.pow(values[i] - mean, 2))
                        .sum()
                / (1 - squares);
        double scott = Math.pow(squares, 0.2) * Math.sqrt(variance);
        NormalDistribution kernel = NormalDistribution.of(0, scott < 1e-8 ? 1 : scott);
        double[] binned = new double[NODES];
        for (int i = 0; i < values.length; i++) {
            double place = (values[i] - start) / spacing;
            binned[(int) place] += weights[i] * (1 - place % 1);
            binned[(int) place + 1] += weights[i] * (place % 1);
        }
        double[] shape = IntStream.range(0, NODES)
                .mapToDouble(gap -> kernel.density(gap * spacing))
                .takeWhile(height -> height >= KERNEL_CUT)
                .toArray();
        double[] density = new double[NODES];
        for (int node = 0; node < NODES; node++) {
            for (int other = Math.max(0, node - shape.length + 1);
                    other < Math.min(NODES, node + shape.length);
                    other++) {
                density[node] += binned[other] * shape[Math.abs(node - other)];
            }
        }
        return Vectors.map(density, value -> Math.max(FLOOR, Math.log(value)));
    }
}
