package dev.longshot.models.design;

import dev.longshot.dynamics.Seed;
import dev.longshot.models.internal.math.Cholesky;
import org.apache.commons.math3.util.MathArrays;
import smile.math.MathEx;
import smile.math.blas.UPLO;
import smile.math.matrix.Matrix;

/**
 * u″ + 1.5u′ + F(u) = ξ(t) from rest, for 25 time units; the output is the mean of u. The spring F is linear up to 0.5,
 * flat up to 1.5 and cubic beyond. The forcing is the Karhunen-Loève expansion of a process with the covariance 0.1
 * exp(−τ²/32), found on 501 nodes and interpolated by not-a-knot cubic splines.
 */
final class Oscillator implements BlackBox {
    private static final int NODES = 501;
    private static final double SPACING = 0.05;
    private static final int STEPS = 1_000;
    private static final double STEP = 0.025;
    private static final double DAMPING = 1.5;

    /** Runge-Kutta needs the forcing at half steps, which are quarters of the nodes' spacing. */
    private static final int PARTS = 4;

    /** √λ φ for each mode, at every half step. */
    private final double[][] modes;

    Oscillator(int count) {
        if (count < 1 || count > NODES) {
            throw new IllegalArgumentException("the oscillator has from 1 to " + NODES + " modes, not " + count);
        }
        Matrix covariance = new Matrix(NODES, NODES);
        for (int i = 0; i < NODES; i++) {
            for (int j = 0; j < NODES; j++) {
                covariance.set(i, j, SPACING * 0.1 * StrictMath.exp(-Math.pow(SPACING * (i - j), 2) / 32));
            }
        }
        Cholesky.useOneThread();
        Matrix.EVD eigen = covariance.uplo(UPLO.LOWER).eigen().sort();
        modes = new double[count][];
        for (int m = 0; m < count; m++) {
            double[] vector = eigen.Vr.col(m);
            // The signs at time 0 alternate from minus, as in the authors' data. The last eigenvalues are rounding.
            double sign = Math.signum(vector[0]) * (m % 2 == 0 ? -1 : 1);
            modes[m] = refined(MathArrays.scale(sign * Math.sqrt(Math.max(0, eigen.wr[m]) / SPACING), vector));
        }
    }

    @Override
    public double output(double[] inputs, Seed seed) {
        if (inputs.length != modes.length) {
            throw new IllegalArgumentException("this oscillator has " + modes.length + " inputs, not " + inputs.length);
        }
        double[] forcing = new double[2 * STEPS + 1];
        for (int m = 0; m < modes.length; m++) {
            MathEx.axpy(inputs[m], modes[m], forcing);
        }
        double u = 0;
        double v = 0;
        double sum = 0;
        for (int step = 0; step < STEPS; step++) {
            double a1 = acceleration(u, v, forcing[2 * step]);
            double v2 = v + STEP / 2 * a1;
            double a2 = acceleration(u + STEP / 2 * v, v2, forcing[2 * step + 1]);
            double v3 = v + STEP / 2 * a2;
            double a3 = acceleration(u + STEP / 2 * v2, v3, forcing[2 * step + 1]);
            double v4 = v + STEP * a3;
            double a4 = acceleration(u + STEP * v3, v4, forcing[2 * step + 2]);
            u += STEP / 6 * (v + 2 * v2 + 2 * v3 + v4);
            v += STEP / 6 * (a1 + 2 * a2 + 2 * a3 + a4);
            sum += u;
        }
        return sum / (STEPS + 1);
    }

    private static double acceleration(double u, double v, double forcing) {
        double beyond = Math.max(0, Math.abs(u) - 1.5);
        return forcing - DAMPING * v - Math.copySign(Math.min(Math.abs(u), 0.5) + 0.1 * beyond * beyond * beyond, u);
    }

    /** The not-a-knot spline through equally spaced values, at each quarter of their spacing. */
    private static double[] refined(double[] y) {
        int last = y.length - 1;
        // c is a sixth of the second derivative. Not-a-knot ends give it directly at the second node from each end.
        double[] c = new double[y.length];
        for (int i = 1; i < last; i++) {
            c[i] = y[i - 1] - 2 * y[i] + y[i + 1];
        }
        c[1] /= 6;
        c[last - 1] /= 6;
        // The rest is tridiagonal: c[i−1] + 4c[i] + c[i+1] is the second difference.
        double[] pivots = new double[y.length];
        for (int i = 2; i < last - 1; i++) {
            pivots[i] = 1 / (4 - pivots[i - 1]);
            c[i] = (c[i] - c[i - 1]) * pivots[i];
        }
        for (int i = last - 2; i >= 2; i--) {
            c[i] -= pivots[i] * c[i + 1];
        }
        c[0] = 2 * c[1] - c[2];
        c[last] = 2 * c[last - 1] - c[last - 2];
        double[] values = new double[PARTS * last + 1];
        for (int k = 0; k < values.length; k++) {
            int i = Math.min(k / PARTS, last - 1);
            double t = (double) k / PARTS - i;
            double s = 1 - t;
            values[k] = s * y[i] + t * y[i + 1] + (s * s * s - s) * c[i] + (t * t * t - t) * c[i + 1];
        }
        return values;
    }
}
