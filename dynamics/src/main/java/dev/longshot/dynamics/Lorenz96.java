package dev.longshot.dynamics;

/**
 * dx<sub>j</sub>/dt = x<sub>j−1</sub>(x<sub>j+1</sub> − x<sub>j−2</sub>) + F − x<sub>j</sub> on a ring, by the midpoint
 * rule. The observable is the energy Σx²/(2d).
 */
public final class Lorenz96 extends DeterministicSystem {
    /** Offsets into a larger ring would outgrow the kernel's. */
    private static final int MOST_VECTOR_VALUES = 1 << 22;

    private Lorenz96(TimeGrid time, GaussianStart start, Kernel kernel) {
        super(time, start, kernel);
    }

    /** The case of Hassanaly, Glaws and King (2022): 32 values, forcing 256, steps of 0.001 to time 1.27. */
    public static Lorenz96 standard() {
        return of(32, 256, 0.001, 1.27);
    }

    /**
     * A system of 4 or more values that starts from standard normal noise.
     *
     * @param dimension the number of values on the ring, from 4
     * @param forcing F, of either sign
     * @param timeStep positive, in model time; too long a step makes runs blow up
     * @param horizon positive, in model time
     * @throws IllegalArgumentException if a number is outside its range or not finite, or the horizon is not a whole
     *     number of steps, up to 1e9
     */
    public static Lorenz96 of(int dimension, double forcing, double timeStep, double horizon) {
        if (dimension < 4) {
            throw new IllegalArgumentException("dimension must be at least 4, not " + dimension);
        }
        Parameters.finite("forcing", forcing);
        Kernel kernel = Kernel.VECTORS && dimension <= MOST_VECTOR_VALUES
                ? new VectorLorenz96Kernel(dimension, forcing, timeStep)
                : new PlainLorenz96Kernel(dimension, forcing, timeStep);
        return new Lorenz96(TimeGrid.of(timeStep, horizon), new GaussianStart(new double[dimension], 1), kernel);
    }

    /**
     * This system with another deviation of the noise on each initial value.
     *
     * @param deviation a standard deviation, in the state's unit; 0 gives every run the same start
     * @throws IllegalArgumentException if it is negative or not finite
     */
    public Lorenz96 initialNoise(double deviation) {
        return new Lorenz96(time, new GaussianStart(start.centre(), deviation), kernel);
    }

    /**
     * This system with its initial states centred elsewhere.
     *
     * @param state the mean of the initial states, which is copied
     * @throws IllegalArgumentException if its length is not {@link #dimension}, or a value is not finite
     */
    public Lorenz96 initialState(double[] state) {
        return new Lorenz96(time, start.centredOn(state), kernel);
    }

    @Override
    public Symmetry symmetry() {
        return Symmetry.SHIFTS;
    }

    @Override
    public double observe(double[] state) {
        double squares = 0;
        for (double x : state) {
            squares += x * x;
        }
        return squares / (2 * state.length);
    }
}
