package dev.longshot.models.gan;

import java.util.Arrays;

import org.jtransforms.fft.DoubleFFT_1D;

/**
 * The orthonormal coordinates in which states are compared: Fourier modes on a periodic domain (the mean, then two for
 * each mode), and otherwise the points themselves. With shift symmetry every point has the same mean and variance, so
 * moments at points say nothing; moments of modes give the whole covariance.
 */
final class Basis {
    private final int dimension;
    private final boolean periodic;
    private final DoubleFFT_1D fft;

    Basis(int dimension, boolean periodic) {
        this.dimension = dimension;
        this.periodic = periodic;
        fft = new DoubleFFT_1D(dimension);
    }

    /** The Fourier mode of a coordinate, on a periodic domain. */
    static int mode(int coordinate) {
        return (coordinate + 1) / 2;
    }

    boolean periodic() {
        return periodic;
    }

    int dimension() {
        return dimension;
    }

    /** The states that the coordinates multiply, one per row. */
    double[][] vectors() {
        double[][] vectors = new double[dimension][dimension];
        for (int k = 0; k < dimension; k++) {
            vectors[k][k] = 1;
            vectors[k] = state(vectors[k]);
        }
        return vectors;
    }

    double[] coordinates(double[] state) {
        double[] coordinates = state.clone();
        if (periodic) {
            fft.realForward(coordinates);
            // JTransforms keeps the last coordinate in the second place.
            double last = coordinates[1];
            System.arraycopy(coordinates, 2, coordinates, 1, dimension - 2);
            coordinates[dimension - 1] = last;
            Arrays.setAll(coordinates, k -> coordinates[k] * norm(k));
        }
        return coordinates;
    }

    double[] state(double[] coordinates) {
        double[] state = coordinates.clone();
        if (periodic) {
            Arrays.setAll(state, k -> state[k] / norm(k));
            double last = state[dimension - 1];
            System.arraycopy(state, 1, state, 2, dimension - 2);
            state[1] = last;
            fft.realInverse(state, true);
        }
        return state;
    }

    private double norm(int coordinate) {
        return Math.sqrt((coordinate == 0 || 2 * mode(coordinate) == dimension ? 1.0 : 2.0) / dimension);
    }
}
