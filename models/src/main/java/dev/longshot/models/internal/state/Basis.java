package dev.longshot.models.internal.state;

import dev.longshot.models.internal.engine.Lattice;
import java.util.Arrays;
import org.jtransforms.fft.DoubleFFT_1D;

/**
 * The orthonormal coordinates in which states are compared: Fourier modes on a periodic domain (the mean, then two for
 * each mode), and otherwise the points themselves. With shift symmetry every point has the same mean and variance, so
 * moments at points say nothing; moments of modes give the whole covariance.
 */
public final class Basis implements Expansion {
    private final int dimension;
    private final boolean periodic;
    private final DoubleFFT_1D fft;
    private final double realNorm;
    private final double complexNorm;

    public Basis(int dimension, boolean periodic) {
        this.dimension = dimension;
        this.periodic = periodic;
        fft = new DoubleFFT_1D(dimension);
        realNorm = Math.sqrt(1.0 / dimension);
        complexNorm = Math.sqrt(2.0 / dimension);
    }

    /** The Fourier mode of a coordinate, on a periodic domain. */
    public static int mode(int coordinate) {
        return (coordinate + 1) / 2;
    }

    public boolean periodic() {
        return periodic;
    }

    @Override
    public int dimension() {
        return dimension;
    }

    @Override
    public int stateSize() {
        return dimension;
    }

    @Override
    public Lattice lattice() {
        return Lattice.line(dimension, periodic);
    }

    @Override
    public double[] toGrid(double[] coordinates) {
        return state(coordinates);
    }

    @Override
    public double[] coordinates(double[] state) {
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

    @Override
    public double[] state(double[] coordinates) {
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

    /**
     * For each s, Σ a(j)·b(s − j) over the points j; or with {@code correlate}, Σ a(j)·b(s + j). Takes the coordinates of
     * two periodic states.
     */
    double[] convolution(double[] a, double[] b, boolean correlate) {
        double[] product = new double[dimension];
        product[0] = a[0] * b[0] / norm(0);
        product[dimension - 1] = a[dimension - 1] * b[dimension - 1] / norm(0);
        for (int re = 1; re + 1 < dimension; re += 2) {
            double imaginary = correlate ? -a[re + 1] : a[re + 1];
            product[re] = (a[re] * b[re] - imaginary * b[re + 1]) / norm(re);
            product[re + 1] = (a[re] * b[re + 1] + imaginary * b[re]) / norm(re);
        }
        return state(product);
    }

    private double norm(int coordinate) {
        return coordinate == 0 || 2 * mode(coordinate) == dimension ? realNorm : complexNorm;
    }
}
