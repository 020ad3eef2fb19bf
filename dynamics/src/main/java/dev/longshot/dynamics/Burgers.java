package dev.longshot.dynamics;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * u<sub>t</sub> + u u<sub>x</sub> = ν u<sub>xx</sub> + η on a periodic domain of length 2π, from rest. The forcing is
 * white in time, with the spectrum χ₀|k|⁻³ on the modes that the two-thirds rule keeps. The observable is
 * u<sub>x</sub> at x = 0.
 */
public final class Burgers implements AdditiveNoise {
    /** How a step treats the viscous decay of the nonlinear term and the forcing. */
    public enum Scheme {
        /** Both get a whole step's decay, which damps steep fronts too much. */
        INTEGRATING_FACTOR,
        /** Both are integrated exactly over the step. */
        EXPONENTIAL
    }

    private final int points;
    private final int steps;
    private final double horizon;
    private final int width;
    private final Supplier<Burgers> finer;
    private final PlainBurgersKernel plain;
    private final @Nullable VectorBurgersKernel vector;

    /** The weights that give u<sub>x</sub>(0) from the values at the points. */
    private final double[] slope;

    private Burgers(int points, double viscosity, int steps, double horizon, double forcing, Scheme scheme) {
        this.points = points;
        this.steps = steps;
        this.horizon = horizon;
        BurgersMode[] modes = BurgersMode.table(points, viscosity, horizon / steps, forcing, scheme);
        width = 2 * modes.length;
        if ((long) width * steps > Integer.MAX_VALUE / 4) {
            throw new IllegalArgumentException(
                    points + " points and " + steps + " steps need too much noise to hold; use fewer");
        }
        finer = () -> new Burgers(points, viscosity, 2 * steps, horizon, forcing, scheme);
        plain = new PlainBurgersKernel(points, modes);
        vector = Kernel.FUSED_VECTORS && Integer.bitCount(points) == 1 ? new VectorBurgersKernel(points, modes) : null;
        double[] spectrum = new double[points];
        IntStream.rangeClosed(1, modes.length).forEach(k -> spectrum[2 * k + 1] = (double) -k / points);
        slope = plain.field(spectrum);
    }

    /** The first case of Ebener et al. (2018): 64 points, ν = 0.5, 576 steps to time 6; and χ₀ = 0.5. */
    public static Burgers standard() {
        return of(64, 0.5, 576, 6, 0.5, Scheme.INTEGRATING_FACTOR);
    }

    /**
     * A system on an even number of points from 8; powers of two run on the Vector API.
     *
     * @param viscosity ν, positive, in length² per unit of model time
     * @param steps how many equal steps reach the horizon, from 1
     * @param horizon positive, in model time
     * @param forcing χ₀, positive: the variance that the forcing gives mode 1 per unit of model time
     * @throws IllegalArgumentException if a number is outside its range or not finite, or a run needs 2²⁹ normal values
     *     or more
     */
    public static Burgers of(int points, double viscosity, int steps, double horizon, double forcing, Scheme scheme) {
        if (points < 8 || points % 2 != 0 || steps < 1) {
            throw new IllegalArgumentException(
                    "Burgers needs an even number of points from 8, and a step; not " + points + " and " + steps);
        }
        Parameters.positive("viscosity", viscosity);
        Parameters.positive("horizon", horizon);
        Parameters.positive("forcing", forcing);
        return new Burgers(points, viscosity, steps, horizon, forcing, scheme);
    }

    /** Whether the steps run on the Vector API. */
    public boolean vectorised() {
        return vector != null;
    }

    @Override
    public int dimension() {
        return points;
    }

    @Override
    public int steps() {
        return steps;
    }

    @Override
    public double timeStep() {
        return horizon / steps;
    }

    @Override
    public double[] start(Seed seed) {
        return new double[points];
    }

    @Override
    public void advance(List<double[]> states, int from, int to, IntFunction<Seed> noise) {
        drive(states, to - from, Kicks.drawn(states.size(), noise));
    }

    @Override
    public double observe(double[] state) {
        double sum = 0;
        for (int j = 0; j < points; j++) {
            sum += slope[j] * state[j];
        }
        return sum;
    }

    /** The steepest slope anywhere, and how far it is from x = 0: a front must form, and it must lie there. */
    @Override
    public double[] features(double[] state) {
        double[] slopes = imageObservables(state);
        int steepest = IntStream.range(0, points)
                .reduce((a, b) -> slopes[b] < slopes[a] ? b : a)
                .orElseThrow();
        return new double[] {
            slopes[steepest],
            Math.min(steepest, points - steepest),
            Arrays.stream(state).map(u -> u * u).sum() / points
        };
    }

    @Override
    public int noiseLength() {
        return width * steps;
    }

    @Override
    public List<double[]> finalStates(List<double[]> noises) {
        List<double[]> states = noises.stream().map(noise -> new double[points]).toList();
        drive(states, steps, Kicks.given(noises));
        return states;
    }

    @Override
    public double[][] path(double[] noise) {
        return plain.path(new double[points], steps, 0, Kicks.given(List.of(noise)));
    }

    @Override
    public double gradient(double[] noise, double[] gradient) {
        double[][] path = path(noise);
        plain.adjoint(path, gradient);
        return observe(path[steps]);
    }

    /**
     * The same system with twice the steps.
     *
     * @throws IllegalArgumentException if a run of it needs 2²⁹ normal values or more
     */
    @Override
    public Optional<AdditiveNoise> refined() {
        return Optional.of(finer.get());
    }

    /** The observable is unchanged by u(x) → −u(−x), so its instanton is odd: the modes' real parts are dropped. */
    @Override
    public void symmetrise(double[] noise) {
        for (int i = 0; i < noise.length; i += 2) {
            noise[i] = 0;
        }
    }

    /** The slope at every point, each of which could as well be x = 0. */
    @Override
    public double[] imageObservables(double[] state) {
        double[] v = plain.spectrum(state.clone());
        double[] derivative = new double[points];
        for (int k = 1; 2 * k <= width; k++) {
            derivative[2 * k] = -k * v[2 * k + 1];
            derivative[2 * k + 1] = k * v[2 * k];
        }
        return plain.field(derivative);
    }

    @Override
    public double[] imageOverlaps(double[] control, double[] noise) {
        double[] cross = new double[points];
        for (int first = 0; first < control.length; first += width) {
            for (int i = 0; i < width; i += 2) {
                int re = first + i;
                cross[i + 2] += (control[re] * noise[re] + control[re + 1] * noise[re + 1]) / 2;
                cross[i + 3] += (control[re] * noise[re + 1] - control[re + 1] * noise[re]) / 2;
            }
        }
        return plain.field(cross);
    }

    private void drive(List<double[]> states, int count, Kicks kicks) {
        if (vector != null) {
            vector.advance(states, count, kicks);
            return;
        }
        for (int i = 0; i < states.size(); i++) {
            System.arraycopy(plain.path(states.get(i), count, i, kicks)[count], 0, states.get(i), 0, points);
        }
    }
}
