package dev.longshot.dynamics;

import java.util.List;
import java.util.Optional;

/**
 * Two-dimensional flow under a steady shear force. Its vorticity on [0, 2π)² obeys ω<sub>t</sub> + u·∇ω = ∇²ω/Re − n cos ny. The state is ω
 * at [y, x], and the observable is the dissipation, mean(ω²)/Re, which has rare bursts (Farazmand and Sapsis, 2017).
 *
 * <p>The scheme is pseudospectral, with the two-thirds rule and fourth-order Runge-Kutta steps under an integrating factor. The first step removes
 * the mean and the modes that the rule drops.
 */
public final class KolmogorovFlow extends DeterministicSystem {
    private static final int FEWEST_POINTS = 16;
    private static final int MOST_POINTS = 256;

    private final Vorticity equation;

    private KolmogorovFlow(TimeGrid time, GaussianStart start, Kernel kernel, Vorticity equation) {
        super(time, start, kernel);
        this.equation = equation;
    }

    /** Re = 40 and n = 4 on 32 × 32 points, with steps of 0.04 to time 200. */
    public static KolmogorovFlow standard() {
        return of(32, 40, 4, 0.04, 200);
    }

    /**
     * A flow that starts from white noise of deviation 1.
     *
     * @param points along each axis: a power of two from 16 to 256
     * @param reynolds positive
     * @param wavenumber the force's n, from 1 to a third of the points
     * @param timeStep positive, in model time
     * @param horizon positive, in model time
     * @throws IllegalArgumentException if a number is outside its range or not finite, or the horizon is not a whole number of steps, up to 1e9
     */
    public static KolmogorovFlow of(int points, double reynolds, int wavenumber, double timeStep, double horizon) {
        if (points < FEWEST_POINTS || points > MOST_POINTS || Integer.bitCount(points) != 1) {
            throw new IllegalArgumentException("points must be a power of two from 16 to 256, not " + points);
        }
        if (wavenumber < 1 || wavenumber > points / 3) {
            throw new IllegalArgumentException(
                    "the wavenumber must be from 1 to " + points / 3 + " on " + points + " points, not " + wavenumber);
        }
        TimeGrid time = TimeGrid.of(timeStep, horizon);
        Vorticity equation = new Vorticity(points, Parameters.positive("reynolds", reynolds), wavenumber, timeStep);
        Kernel kernel =
                Kernel.FUSED_VECTORS ? new VectorKolmogorovKernel(equation) : new PlainKolmogorovKernel(equation);
        return new KolmogorovFlow(time, new GaussianStart(new double[points * points], 1), kernel, equation);
    }

    /**
     * This flow with another deviation of the noise on each initial value.
     *
     * @param deviation a standard deviation of the vorticity; 0 gives every run the same start
     * @throws IllegalArgumentException if it is negative or not finite
     */
    public KolmogorovFlow initialNoise(double deviation) {
        return new KolmogorovFlow(time, new GaussianStart(start.centre(), deviation), kernel, equation);
    }

    /**
     * This flow with its initial states centred elsewhere.
     *
     * @param state the mean of the initial states, which is copied
     * @throws IllegalArgumentException if its length is not {@link #dimension}, or a value is not finite
     */
    public KolmogorovFlow initialState(double[] state) {
        return new KolmogorovFlow(time, start.centredOn(state), kernel, equation);
    }

    /** Any shift along x is a symmetry, and along y one by whole waves of the force. */
    @Override
    public Optional<StateShape> stateShape() {
        int points = equation.points();
        return Optional.of(StateShape.of(
                List.of("vorticity"),
                new StateShape.Axis("y", points, true, points / Integer.lowestOneBit(equation.wavenumber())),
                new StateShape.Axis("x", points, true, 1)));
    }

    @Override
    public double observe(double[] state) {
        // Two sums hide each other's latency.
        double even = 0;
        double odd = 0;
        for (int j = 0; j < state.length; j += 2) {
            even += state[j] * state[j];
            odd += state[j + 1] * state[j + 1];
        }
        return (even + odd) / state.length / equation.reynolds();
    }
}
