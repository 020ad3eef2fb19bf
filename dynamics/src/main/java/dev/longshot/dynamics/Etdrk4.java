package dev.longshot.dynamics;

import java.util.stream.IntStream;

/**
 * One Fourier mode's coefficients for a step of the Kuramoto-Sivashinsky equation, by fourth-order exponential time
 * differencing (Cox and Matthews, 2002). With N(v) = i·(u²)<sub>k</sub>, the factor −k/2 being part of the weights:
 *
 * <pre>
 * a = half·v + stage·N(v)      b = half·v + stage·N(a)      c = half·a + stage·(2N(b) − N(v))
 * v ← full·v + first·N(v) + middle·(N(a) + N(b)) + last·N(c)
 * </pre>
 */
record Etdrk4(double full, double half, double stage, double first, double middle, double last) {
    private static final int SERIES_TERMS = 20;

    /**
     * The coefficients of modes 0 to points/2 − 1. The highest mode, whose derivative the grid cannot hold, is given
     * wavenumber 0 and shares the first entry, as in Kassam and Trefethen (2005): like the mean, it is conserved.
     */
    static Etdrk4[] table(int points, double length, double timeStep) {
        return IntStream.range(0, points / 2)
                .mapToObj(mode -> of(2 * Math.PI * mode / length, timeStep))
                .toArray(Etdrk4[]::new);
    }

    private static Etdrk4 of(double k, double h) {
        double z = h * (k * k - k * k * k * k);
        double scale = -h * k / 2;
        return new Etdrk4(
                StrictMath.exp(z),
                StrictMath.exp(z / 2),
                scale * phi(1, z / 2) / 2,
                scale * (phi(1, z) - 3 * phi(2, z) + 4 * phi(3, z)),
                scale * (2 * phi(2, z) - 4 * phi(3, z)),
                scale * (4 * phi(3, z) - phi(2, z)));
    }

    /** Σ z<sup>j</sup>/(j + order)!, by its series near 0, where the closed form cancels. */
    private static double phi(int order, double z) {
        double factorial = 1;
        double closedForm = StrictMath.exp(z);
        for (int n = 1; n <= order; n++) {
            closedForm = (closedForm - 1 / factorial) / z;
            factorial *= n;
        }
        if (Math.abs(z) >= 1) {
            return closedForm;
        }
        double series = 1;
        for (int j = SERIES_TERMS; j >= 1; j--) {
            series = 1 + series * z / (j + order);
        }
        return series / factorial;
    }
}
