package dev.longshot.dynamics;

import java.util.Optional;
import java.util.stream.IntStream;

/**
 * u<sub>t</sub> + u<sub>xx</sub> + u<sub>xxxx</sub> + ½(u²)<sub>x</sub> = 0 on a periodic domain, by a pseudospectral
 * ETDRK4 scheme without dealiasing. The observable is the variance of u about its spatial mean.
 */
public final class KuramotoSivashinsky extends DeterministicSystem {
    /** The longest step of the coarse model. */
    private static final double COARSE_STEP = 1.25;

    /** What a forecast's copying and readings cost, in steps. SolverBenchmark measures it. */
    private static final double FORECAST_OVERHEAD = 8;

    /** Offsets into a larger block would outgrow the kernel's. */
    private static final int MOST_VECTOR_POINTS = 1 << 22;

    private final double length;
    private final KsBands bands;

    private KuramotoSivashinsky(TimeGrid time, GaussianStart start, Kernel kernel, double length) {
        super(time, start, kernel);
        this.length = length;
        bands = new KsBands(start.centre().length, length);
    }

    /** The case of Hassanaly, Glaws and King (2022): 128 points on 32π, steps of 0.25 to time 150. */
    public static KuramotoSivashinsky standard() {
        return of(128, 32 * Math.PI, 0.25, 150);
    }

    /**
     * A system that starts from cos θ (1 + sin θ), with θ = 2πj/points for j = 1…points, plus noise of deviation 0.1.
     *
     * @param points an even number from 4; powers of two run on the Vector API
     * @param length of the domain, positive, in the unit of x
     * @param timeStep positive, in model time
     * @param horizon positive, in model time
     * @throws IllegalArgumentException if a number is outside its range or not finite, or the horizon is not a whole
     *     number of steps, up to 1e9
     */
    public static KuramotoSivashinsky of(int points, double length, double timeStep, double horizon) {
        if (points < 4 || points % 2 != 0) {
            throw new IllegalArgumentException("points must be an even number from 4, not " + points);
        }
        TimeGrid time = TimeGrid.of(timeStep, horizon);
        Etdrk4[] modes = Etdrk4.table(points, Parameters.positive("length", length), timeStep);
        double[] centre = IntStream.rangeClosed(1, points)
                .mapToDouble(j -> 2 * Math.PI * j / points)
                .map(angle -> StrictMath.cos(angle) * (1 + StrictMath.sin(angle)))
                .toArray();
        Kernel kernel = Kernel.FUSED_VECTORS && Integer.bitCount(points) == 1 && points <= MOST_VECTOR_POINTS
                ? new VectorKsKernel(modes)
                : new PlainKsKernel(modes);
        return new KuramotoSivashinsky(time, new GaussianStart(centre, 0.1), kernel, length);
    }

    /**
     * This system with another deviation of the noise on each initial value.
     *
     * @param deviation a standard deviation, in the state's unit; 0 gives every run the same start
     * @throws IllegalArgumentException if it is negative or not finite
     */
    public KuramotoSivashinsky initialNoise(double deviation) {
        return new KuramotoSivashinsky(time, new GaussianStart(start.centre(), deviation), kernel, length);
    }

    /**
     * This system with its initial states centred elsewhere.
     *
     * @param state the mean of the initial states, which is copied
     * @throws IllegalArgumentException if its length is not {@link #dimension}, or a value is not finite
     */
    public KuramotoSivashinsky initialState(double[] state) {
        return new KuramotoSivashinsky(time, start.centredOn(state), kernel, length);
    }

    @Override
    public Symmetry symmetry() {
        return Symmetry.SHIFTS_AND_REFLECTION;
    }

    @Override
    public double[] features(double[] state) {
        return bands.of(state);
    }

    /**
     * The same scheme with longer steps. Half the points would save as much again, but their aliasing ruins a forecast.
     *
     * @param steps how many of this system's steps a forecast covers, from 1
     * @throws IllegalArgumentException if there are none
     */
    @Override
    public Optional<Coarse<double[]>> coarse(int steps) {
        double span = steps * timeStep();
        int count = (int) Math.min(steps, Math.ceil(span / COARSE_STEP));
        return Optional.of(
                new Coarse<>(of(dimension(), length, span / count, span), double[]::clone, count + FORECAST_OVERHEAD));
    }

    @Override
    public double observe(double[] state) {
        double sum = 0;
        for (double u : state) {
            sum += u;
        }
        double mean = sum / state.length;
        double squares = 0;
        for (double u : state) {
            squares += (u - mean) * (u - mean);
        }
        return squares / state.length;
    }
}
