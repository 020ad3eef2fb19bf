package dev.longshot.models.internal.math;

import dev.longshot.sampling.internal.math.Vectors;
import java.util.Arrays;
import org.apache.commons.math3.util.MathArrays;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.apache.commons.statistics.distribution.NormalDistribution;
import org.jspecify.annotations.Nullable;
import smile.math.MathEx;

/** A multivariate normal distribution, with its covariance as a flat matrix. */
public final class Normal {
    /** In one dimension, for its tails and quantiles. */
    public static final NormalDistribution STANDARD = NormalDistribution.of(0, 1);

    private final double[] mean;
    private final double[] covariance;

    /** Absent for a multiple of the identity, which needs no matrix arithmetic. */
    private final @Nullable Cholesky factor;

    private final double deviation;
    private final double logPeak;

    private Normal(double[] mean, double[] covariance, @Nullable Cholesky factor) {
        this.mean = mean;
        this.covariance = covariance;
        this.factor = factor;
        deviation = Math.sqrt(covariance[0]);
        logPeak = -(mean.length * Math.log(2 * Math.PI)
                        + (factor == null ? mean.length * Math.log(covariance[0]) : factor.logDeterminant()))
                / 2;
    }

    public static Normal of(double[] mean, double[] covariance) {
        return new Normal(mean, covariance, Cholesky.jittered(covariance, mean.length, 1e-300));
    }

    public static Normal isotropic(double[] mean, double deviation) {
        int size = mean.length;
        return new Normal(mean, Cholesky.addToDiagonal(new double[size * size], size, deviation * deviation), null);
    }

    /** The normal with the moments of weighted points, and a variance added on every axis. */
    public static Normal matching(double[][] points, double[] weights, double addedVariance) {
        int dimension = points[0].length;
        double total = MathEx.sum(weights);
        double[] mean = new double[dimension];
        for (int i = 0; i < points.length; i++) {
            MathEx.axpy(weights[i] / total, points[i], mean);
        }
        double[] centred = new double[points.length * dimension];
        for (int i = 0; i < points.length; i++) {
            double root = Math.sqrt(weights[i] / total);
            for (int j = 0; j < dimension; j++) {
                centred[j * points.length + i] = root * (points[i][j] - mean[j]);
            }
        }
        double[] covariance = new double[dimension * dimension];
        Cholesky.addProducts(1, centred, centred, points.length, covariance);
        return of(mean, Cholesky.addToDiagonal(covariance, dimension, addedVariance));
    }

    public double[] mean() {
        return mean;
    }

    public double[] covariance() {
        return covariance;
    }

    public double logDensity(double[] point) {
        if (factor == null) {
            return logPeak - MathEx.squaredDistance(point, mean) / (2 * covariance[0]);
        }
        double[] white = factor.forward(MathArrays.ebeSubtract(point, mean));
        return logPeak - MathEx.dot(white, white) / 2;
    }

    /** @param axes for each axis, the values of many points, so that the compiler can use vector instructions */
    double[] logDensities(double[][] axes) {
        double[] logs = new double[axes[0].length];
        Arrays.fill(logs, logPeak);
        double[][] white = new double[axes.length][];
        for (int j = 0; j < axes.length; j++) {
            white[j] = axes[j].clone();
            for (int k = 0; k < j && factor != null; k++) {
                Vectors.add(white[j], -factor.factor()[k * axes.length + j], white[k]);
            }
            standardise(
                    white[j], mean[j], 1 / (factor == null ? deviation : factor.factor()[j * (axes.length + 1)]), logs);
        }
        return logs;
    }

    private static void standardise(double[] values, double centre, double precision, double[] logs) {
        for (int i = 0; i < values.length; i++) {
            values[i] = (values[i] - centre) * precision;
            logs[i] -= 0.5 * values[i] * values[i];
        }
    }

    public double[] draw(ContinuousSampler gaussian) {
        double[] white = Vectors.tabulate(mean.length, j -> gaussian.sample());
        return MathArrays.ebeAdd(mean, factor == null ? MathArrays.scale(deviation, white) : factor.times(white));
    }
}
