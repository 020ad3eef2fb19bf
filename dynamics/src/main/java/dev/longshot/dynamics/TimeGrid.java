package dev.longshot.dynamics;

/**
 * Equal steps from time 0 to a horizon. Only {@link #of} checks the numbers.
 *
 * @param timeStep the model time of one step
 * @param steps how many reach the horizon
 */
public record TimeGrid(double timeStep, int steps) {
    private static final double ROUNDING = 1e-9;

    /**
     * The steps that reach a horizon.
     *
     * @param timeStep positive, in model time
     * @param horizon positive, in model time; within a relative 1e-9 of a whole number of steps
     * @throws IllegalArgumentException if a number is outside its range or not finite, or the horizon is not a whole
     *     number of steps, up to 1e9
     */
    public static TimeGrid of(double timeStep, double horizon) {
        Parameters.positive("dt", timeStep);
        Parameters.positive("horizon", horizon);
        double steps = horizon / timeStep;
        if (steps > 1e9) {
            throw new IllegalArgumentException("horizon / dt is " + steps + " steps; the limit is 1e9");
        }
        if (Math.abs(steps - Math.rint(steps)) > ROUNDING * steps) {
            throw new IllegalArgumentException("horizon " + horizon + " is not a whole number of steps of dt "
                    + timeStep + "; a dt of " + horizon / Math.ceil(steps) + " would fit");
        }
        return new TimeGrid(timeStep, (int) Math.rint(steps));
    }
}
