package dev.longshot.sampling;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Seed;
import java.util.List;

/**
 * Makes the copies of a selected particle differ, so that a deterministic system can carry them apart. Any change
 * alters the system a little, and with it the probability: the estimate is only as unbiased as its cloner.
 *
 * @param <S> the state
 */
public interface Cloner<S> {
    /**
     * A selected particle and those of its offspring that are to be perturbed.
     *
     * @param parent the state as it was selected; not to be changed
     * @param observable the parent's
     * @param clones exact copies of the parent, to be changed in place
     * @param <S> the state
     */
    record Brood<S>(S parent, double observable, List<S> clones) {}

    /**
     * Perturbs all the clones of one selection, and says what was done. Called from several threads.
     *
     * @param time in model time
     * @return one tally for each way in which clones were made
     */
    List<Clones> perturb(double time, List<Brood<S>> broods, Seed seed);

    /** Whether no brood's clones depend on another's. A large selection then comes in parts, on several threads. */
    default boolean separable() {
        return false;
    }

    /** Exact copies, for stochastic systems. */
    static <S> Cloner<S> none() {
        return (time, broods, seed) -> List.of(new Clones(
                Clones.Origin.COPY,
                broods.stream().mapToLong(brood -> brood.clones().size()).sum(),
                0));
    }

    /**
     * Adds independent normal noise of this deviation to every value.
     *
     * @param deviation in the units of the state, from 0
     * @throws IllegalArgumentException if it is negative or not finite
     */
    static Cloner<double[]> gaussian(double deviation) {
        return new GaussianCloner(deviation);
    }

    /**
     * The same, after which each clone is scaled back to its parent's observable. That removes most of the noise's bias.
     *
     * @param deviation in the units of the state, from 0
     * @throws IllegalArgumentException if it is negative or not finite
     */
    static Cloner<double[]> gaussianKeepingObservable(ArraySimulator simulator, double deviation) {
        return new GaussianCloner.KeepingObservable(simulator, gaussian(deviation));
    }
}
