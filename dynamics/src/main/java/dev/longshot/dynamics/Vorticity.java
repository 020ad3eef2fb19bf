package dev.longshot.dynamics;

import java.util.ArrayList;
import java.util.List;

/**
 * The vorticity equation of {@link KolmogorovFlow} in Fourier space, as both of its kernels step it.
 *
 * <p>One complex field holds u + iv. Its square holds u² − v² and uv, which are all that the advection needs (Basdevant, 1983). So a
 * slope takes one transform each way.
 */
record Vorticity(int points, double reynolds, int wavenumber, double timeStep) {
    static final int STAGES = 4;

    /**
     * One of a pair of conjugate modes. With p and q the square's unnormalised transform at k and at −k, its slope is
     * ofSquares·(p + q̄) − i·ofProduct·(p − q̄) + force.
     *
     * @param alongX with alongY, the real and imaginary parts of the factor that turns its vorticity into u + iv
     * @param decay by viscosity, in half a step
     */
    record Mode(
            int x,
            int y,
            double alongX,
            double alongY,
            double ofSquares,
            double ofProduct,
            double force,
            double decay) {}

    /**
     * What a stage does to a mode, from its value w, the running sum s and the slope f. The last stage's sum is the new value.
     *
     * @param sum the factors of s, w and f in the new sum
     * @param next those of the new sum, w and f in the point at which the next slope is taken
     */
    record Stage(double[] sum, double[] next) {}

    /** The highest wavenumber that is kept along each axis. */
    int highest() {
        return points / 3;
    }

    /** Those of the half plane that are kept. */
    List<Mode> modes() {
        List<Mode> modes = new ArrayList<>();
        double count = (double) points * points;
        for (int x = 0; x <= highest(); x++) {
            for (int y = x == 0 ? 1 : -highest(); y <= highest(); y++) {
                double square = x * x + y * y;
                modes.add(new Mode(
                        x,
                        y,
                        x / square,
                        y / square,
                        -x * y / (2 * count),
                        (x * x - y * y) / (4 * count),
                        x == 0 && y == wavenumber ? -wavenumber / 2.0 : 0,
                        StrictMath.exp(-square * timeStep / 2 / reynolds)));
            }
        }
        return modes;
    }

    Stage stage(int stage, Mode mode) {
        double e = mode.decay;
        double h = timeStep;
        return switch (stage) {
            case 0 -> new Stage(new double[] {0, e, e * h / 6}, new double[] {0, e, e * h / 2});
            case 1 -> new Stage(new double[] {1, 0, h / 3}, new double[] {0, e, h / 2});
            case 2 -> new Stage(new double[] {1, 0, h / 3}, new double[] {0, e * e, e * h});
            default -> new Stage(new double[] {e, 0, h / 6}, new double[] {1, 0, 0});
        };
    }
}
