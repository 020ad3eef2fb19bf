package dev.longshot.sampling;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.internal.math.Moments;
import java.util.Optional;
import java.util.function.ToDoubleFunction;

/**
 * How far clone noise moves the tail: unselected runs get the noise at every selection time, and are held against the
 * pilot (Wouters and Bouchet, 2016).
 *
 * <p>A few thousand runs cannot see a bias of a few percent at 10⁻⁶. The check therefore uses more noise than the clones
 * will get, and scales down what it finds: noise with mean 0 acts through its variance.
 *
 * @param noise the deviation that was tried
 * @param shift how far it moved the level two deviations into the tail, in deviations of Q
 * @param error the standard error of that
 * @param steps the particle-steps that it took
 */
public record NoiseCheck(double noise, double shift, double error, long steps) {
    private static final double DEPTH = 2;

    /** Tries a cloner with this deviation of noise on this many runs. */
    public static NoiseCheck of(
            ArraySimulator simulator,
            Cloner<double[]> cloner,
            double noise,
            int selections,
            Histories pilot,
            Event.Side side,
            int runs,
            Seed seed,
            Workers workers) {
        Splitting<double[]> splitting =
                Splitting.of(simulator).selections(selections).cloner(cloner);
        return of(splitting.workers(workers), noise, pilot, side, runs, seed);
    }

    /**
     * Tries a splitter's cloner, whose noise has this deviation, at that splitter's selections.
     *
     * @param runs from 2
     * @throws BlowUpException if the system does not stay finite
     */
    public static <S> NoiseCheck of(
            Splitting<S> splitting, double noise, Histories pilot, Event.Side side, int runs, Seed seed) {
        Splitter<S> unselected = splitting
                .particles(runs)
                .growth(1)
                .tries(1)
                .interacting(true)
                .perturbAll(true)
                .splitter(Score.none());
        // One seed may be tried with several sizes of noise, whose checkpoints must not mix.
        Checkpoints checkpoints = unselected.solver().checkpoints(seed.child(Double.doubleToLongBits(noise)));
        Splitter.Run run = unselected.run(Optional.empty(), population -> {}, checkpoints, seed);
        double[] noisy = run.survivors().observables();
        double[] clean = pilot.finals();
        ToDoubleFunction<double[]> level =
                sample -> side.sign() * Moments.mean(sample) + DEPTH * Math.sqrt(Moments.variance(sample));
        double deviation = Math.sqrt(Moments.variance(clean));
        double error = Math.sqrt((1 + DEPTH * DEPTH / 2) * (1.0 / noisy.length + 1.0 / clean.length));
        double shift = deviation > 0 ? (level.applyAsDouble(noisy) - level.applyAsDouble(clean)) / deviation : 0;
        return new NoiseCheck(noise, shift, error, run.steps());
    }

    /** Whether the noise that was tried moved the tail by more than three standard errors. */
    public boolean moved() {
        return Math.abs(shift) > 3 * error;
    }

    /**
     * The logarithm of the factor by which noise of this size changes a probability.
     *
     * @param depth the normal quantile of that probability: each deviation of shift multiplies it by exp(depth)
     * @param perturbedShare the share of selections at which a lineage that reaches the tail is perturbed
     */
    public double logBias(double deviation, double depth, double perturbedShare) {
        return noise == 0 ? 0 : depth * perturbedShare * shift * (deviation / noise) * (deviation / noise);
    }

    /**
     * The largest deviation, up to half the one tried, whose bias stays within a tolerance even if the shift was underrated.
     *
     * @param tolerance in the logarithm of the probability
     * @return in the units of the noise that was tried
     */
    public double largestNoise(double tolerance, double depth, double perturbedShare) {
        return noise * Math.min(0.5, Math.sqrt(tolerance / (depth * perturbedShare * (Math.abs(shift) + error))));
    }
}
