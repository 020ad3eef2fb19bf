package dev.longshot.dynamics;

import java.util.Arrays;
import org.jtransforms.fft.DoubleFFT_1D;

/** The Burgers step and its adjoint for one particle, on JTransforms. Spectra hold mode k at 2k and 2k + 1. */
final class PlainBurgersKernel {
    private final BurgersMode[] modes;
    private final int points;
    private final DoubleFFT_1D fft;

    PlainBurgersKernel(int points, BurgersMode[] modes) {
        this.points = points;
        this.modes = modes;
        fft = new DoubleFFT_1D(points);
    }

    /** The field at every step, from a first one. */
    double[][] path(double[] start, int steps, int particle, Kicks kicks) {
        double[][] fields = new double[steps + 1][];
        fields[0] = start;
        double[] v = spectrum(start.clone());
        double[] noise = new double[2 * modes.length];
        double[] square = new double[points];
        for (int step = 0; step < steps; step++) {
            for (int j = 0; j < points; j++) {
                square[j] = fields[step][j] * fields[step][j];
            }
            spectrum(square);
            kicks.fill(particle, step, noise);
            double[] next = new double[points];
            for (int m = 0; m < modes.length; m++) {
                int re = 2 * m + 2;
                v[re] = modes[m].decay() * v[re] + modes[m].push() * square[re + 1] + modes[m].kick() * noise[2 * m];
                v[re + 1] = modes[m].decay() * v[re + 1]
                        - modes[m].push() * square[re]
                        + modes[m].kick() * noise[2 * m + 1];
                next[re] = v[re];
                next[re + 1] = v[re + 1];
            }
            fields[step + 1] = field(next);
        }
        return fields;
    }

    /** The derivative of u<sub>x</sub>(0) at the end of a path, by each of its normal values. */
    void adjoint(double[][] fields, double[] gradient) {
        int width = 2 * modes.length;
        double[] q = new double[width];
        for (int m = 0; m < modes.length; m++) {
            q[2 * m + 1] = -2.0 * (m + 1);
        }
        double[] work = new double[points];
        for (int step = fields.length - 2; step >= 0; step--) {
            Arrays.fill(work, 0);
            for (int m = 0; m < modes.length; m++) {
                gradient[step * width + 2 * m] = modes[m].kick() * q[2 * m];
                gradient[step * width + 2 * m + 1] = modes[m].kick() * q[2 * m + 1];
                work[2 * m + 2] = -modes[m].push() * q[2 * m + 1];
                work[2 * m + 3] = modes[m].push() * q[2 * m];
            }
            field(work);
            for (int j = 0; j < points; j++) {
                work[j] *= 2 * fields[step][j];
            }
            spectrum(work);
            for (int i = 0; i < width; i++) {
                q[i] = modes[i / 2].decay() * q[i] + work[i + 2];
            }
        }
    }

    /** Overwrites a field with v, where u<sub>j</sub> = Σ v<sub>k</sub> exp(ikx<sub>j</sub>) over both signs of k. */
    double[] spectrum(double[] field) {
        fft.realForward(field);
        double scale = 1.0 / points;
        for (int j = 0; j < points; j++) {
            field[j] *= scale;
        }
        return field;
    }

    /** The inverse. */
    double[] field(double[] spectrum) {
        // Unscaled, the inverse's factor depends on whether the length is a power of two.
        fft.realInverse(spectrum, true);
        for (int j = 0; j < points; j++) {
            spectrum[j] *= points;
        }
        return spectrum;
    }
}
