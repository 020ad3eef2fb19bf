package dev.longshot.models.internal.gp;

import dev.longshot.models.internal.math.Cholesky;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.Arrays;

/** A kernel's part in the covariance of some runs, and in the gradient of their likelihood. */
final class KernelMatrix {
    private final Covariance covariance;
    private final int size;
    private final double[][] axes;

    /** For each run, its covariance with each earlier one, and that times the kernel's decay. */
    private final double[][] values;

    private final double[][] slopes;

    KernelMatrix(Covariance covariance, double[][] points) {
        this.covariance = covariance;
        size = points.length;
        axes = covariance.axes(points);
        values = new double[size][];
        slopes = new double[size][];
        for (int b = 0; b < size; b++) {
            values[b] = new double[b];
            slopes[b] = new double[b];
            for (int k = 0; k < axes.length; k++) {
                covariance.addSquaredGaps(k, axes[k], axes[k][b], values[b]);
            }
            correlate(values[b], slopes[b]);
        }
    }

    /** W = K⁻¹ − ααᵀ/s², by which the derivative of the negative log likelihood is ½ tr(W ∂K). */
    static double[] weights(Cholesky gram, double[] alpha, double signal) {
        double[] weights = gram.inverse();
        for (int b = 0; b < alpha.length; b++) {
            double factor = alpha[b] / signal;
            for (int a = 0; a < alpha.length; a++) {
                weights[b * alpha.length + a] -= factor * alpha[a];
            }
        }
        return weights;
    }

    /** Adds it to the lower triangle of a matrix. */
    void addTo(double[] matrix) {
        for (int b = 0; b < size; b++) {
            matrix[b * (size + 1)] += covariance.signal();
            for (int a = 0; a < b; a++) {
                matrix[a * size + b] += values[b][a];
            }
        }
    }

    /**
     * Adds the derivative by the logarithm of each length to the start of a gradient.
     *
     * @return that by the logarithm of the signal
     */
    double gradient(double[] weights, double[] gradient) {
        double bySignal = 0;
        for (int b = 0; b < size; b++) {
            double[] pulls = Arrays.copyOfRange(weights, b * size, b * size + b);
            bySignal += weights[b * (size + 1)] * covariance.signal() / 2 + Vectors.quickDot(pulls, values[b]);
            for (int a = 0; a < b; a++) {
                pulls[a] *= slopes[b][a];
            }
            double[] gaps = new double[b];
            for (int k = 0; k < axes.length; k++) {
                Arrays.fill(gaps, 0);
                covariance.addSquaredGaps(k, axes[k], axes[k][b], gaps);
                gradient[k] += Vectors.quickDot(pulls, gaps);
            }
        }
        return bySignal;
    }

    /** Overwrites squared distances with their covariances. */
    private void correlate(double[] squares, double[] decays) {
        for (int a = 0; a < squares.length; a++) {
            double r = Math.sqrt(squares[a]);
            squares[a] = covariance.signal() * covariance.kernel().correlation(r);
            decays[a] = squares[a] * covariance.kernel().decay(r);
        }
    }
}
