package dev.longshot.models.internal.gp;

import dev.longshot.sampling.internal.math.Vectors;
import java.util.Arrays;

/**
 * A Gaussian process's hyperparameters, for scaled inputs and standardised outputs.
 *
 * @param signal the prior variance, s²
 * @param lengths one length scale per input
 * @param noise the variance of an observation's noise
 */
public record Covariance(CovarianceKernel kernel, double signal, double[] lengths, double noise) {
    /** Points in units of the length scales. */
    double[][] stretched(double[][] points) {
        return Vectors.mapRows(points, point -> Vectors.tabulate(lengths.length, j -> point[j] / lengths[j]));
    }

    /** The covariances without noise, with one column for each of the second points. */
    double[] between(double[][] first, double[][] second) {
        // With one array for each axis, the compiler turns the sum of squares into vector instructions.
        double[][] axes = new double[lengths.length][first.length];
        for (int i = 0; i < first.length; i++) {
            for (int k = 0; k < lengths.length; k++) {
                axes[k][i] = first[i][k] / lengths[k];
            }
        }
        double[] matrix = new double[first.length * second.length];
        double[] squares = new double[first.length];
        for (int j = 0; j < second.length; j++) {
            Arrays.fill(squares, 0);
            for (int k = 0; k < lengths.length; k++) {
                addSquaredGaps(axes[k], second[j][k] / lengths[k], squares);
            }
            for (int i = 0; i < first.length; i++) {
                matrix[j * first.length + i] = signal * kernel.correlation(Math.sqrt(squares[i]));
            }
        }
        return matrix;
    }

    /** Whether the noise is no more than what keeps the arithmetic sound. */
    public boolean noiseless() {
        return noise <= 1e-8 * signal;
    }

    /** The same, with noise of at least this share of the signal. */
    public Covariance withNoiseFloor(double share) {
        return new Covariance(kernel, signal, lengths, Math.max(noise, share * signal));
    }

    private static void addSquaredGaps(double[] values, double from, double[] sums) {
        for (int i = 0; i < sums.length; i++) {
            sums[i] += (values[i] - from) * (values[i] - from);
        }
    }
}
