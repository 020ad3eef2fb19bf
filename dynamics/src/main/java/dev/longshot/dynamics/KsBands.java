package dev.longshot.dynamics;

import org.jtransforms.fft.DoubleFFT_1D;

/**
 * A few numbers that say much about a Kuramoto-Sivashinsky state's future. Long-lived energetic states are regular
 * rows of cells, with their energy in one or two modes of wavenumber near 0.8.
 */
final class KsBands {
    /** The upper wavenumbers of all bands but the last. The equation amplifies those below 1. */
    private static final double[] EDGES = {0.45, 0.65, 0.9};

    private final DoubleFFT_1D fft;
    private final double lowestWavenumber;

    KsBands(int points, double length) {
        fft = new DoubleFFT_1D(points);
        lowestWavenumber = 2 * Math.PI / length;
    }

    /** The energy in each band but the last, and in the strongest single mode. */
    double[] of(double[] state) {
        double[] spectrum = state.clone();
        fft.realForward(spectrum);
        double[] features = new double[EDGES.length + 1];
        int band = 0;
        for (int mode = 1; mode < state.length / 2; mode++) {
            double energy = 2
                    * (spectrum[2 * mode] * spectrum[2 * mode] + spectrum[2 * mode + 1] * spectrum[2 * mode + 1])
                    / state.length
                    / state.length;
            while (band < EDGES.length && mode * lowestWavenumber > EDGES[band]) {
                band++;
            }
            if (band < EDGES.length) {
                features[band] += energy;
            }
            features[EDGES.length] = Math.max(features[EDGES.length], energy);
        }
        return features;
    }
}
