package dev.longshot.dynamics;

import java.util.List;
import org.jtransforms.fft.DoubleFFT_1D;

/** {@link Etdrk4} for one particle at a time and any even number of points, on JTransforms. */
final class PlainKsKernel implements Kernel {
    private final Etdrk4[] modes;
    private final DoubleFFT_1D fft;

    PlainKsKernel(Etdrk4[] modes) {
        this.modes = modes;
        fft = new DoubleFFT_1D(2L * modes.length);
    }

    @Override
    public void advance(List<double[]> states, int steps) {
        double[][] slopes = new double[4][2 * modes.length];
        for (double[] state : states) {
            fft.realForward(state);
            for (int step = 0; step < steps; step++) {
                step(state, slopes[0], slopes[1], slopes[2], slopes[3]);
            }
            fft.realInverse(state, true);
        }
    }

    private void step(double[] v, double[] atV, double[] atA, double[] atB, double[] atC) {
        System.arraycopy(v, 0, atV, 0, v.length);
        nonlinearTerm(atV);
        for (int j = 0; j < v.length; j++) {
            atA[j] = halfStep(j, v[j], atV[j]);
        }
        nonlinearTerm(atA);
        for (int j = 0; j < v.length; j++) {
            atB[j] = halfStep(j, v[j], atA[j]);
        }
        nonlinearTerm(atB);
        for (int j = 0; j < v.length; j++) {
            atC[j] = halfStep(j, halfStep(j, v[j], atV[j]), 2 * atB[j] - atV[j]);
        }
        nonlinearTerm(atC);
        for (int j = 0; j < v.length; j++) {
            Etdrk4 mode = modes[j / 2];
            v[j] = mode.full() * v[j]
                    + mode.first() * atV[j]
                    + mode.middle() * (atA[j] + atB[j])
                    + mode.last() * atC[j];
        }
    }

    private double halfStep(int j, double value, double slope) {
        return modes[j / 2].half() * value + modes[j / 2].stage() * slope;
    }

    /** Replaces the spectrum of u by i times the spectrum of u². */
    private void nonlinearTerm(double[] spectrum) {
        fft.realInverse(spectrum, true);
        for (int j = 0; j < spectrum.length; j++) {
            spectrum[j] *= spectrum[j];
        }
        fft.realForward(spectrum);
        for (int j = 0; j < spectrum.length; j += 2) {
            double real = spectrum[j];
            spectrum[j] = -spectrum[j + 1];
            spectrum[j + 1] = real;
        }
    }
}
