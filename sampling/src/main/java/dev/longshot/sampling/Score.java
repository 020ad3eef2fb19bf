package dev.longshot.sampling;

import dev.longshot.dynamics.Seed;
import java.util.List;

/**
 * How promising each particle is: the logarithm, V, of the factor by which the splitter favours it.
 *
 * @param <S> the state
 */
public interface Score<S> {
    /** How many values of each particle's observable are remembered. */
    int MEMORY = 3;

    /**
     * One finite score per state. Called from several threads; it must not change the states.
     *
     * @param observables the observable of each state
     * @param seed for a score that needs randomness
     */
    double[] evaluate(double time, List<? extends S> states, double[] observables, Seed seed);

    /**
     * What the splitter calls. A score that uses the past overrides it.
     *
     * @param recent {@link #MEMORY} arrays: the observables, and then those of the ancestors at the selections before
     */
    default double[] evaluateWithPast(double time, List<? extends S> states, double[][] recent, Seed seed) {
        return evaluate(time, states, recent[0], seed);
    }

    /**
     * The solver steps that scoring one state takes at this time. They count towards the estimator's cost.
     *
     * @param time in model time
     * @return in steps of the simulator, from 0
     */
    default double cost(double time) {
        return 0;
    }

    /** Whether no state's score depends on another's. A large population then comes in parts, on several threads. */
    default boolean separable() {
        return false;
    }

    /** The score that favours nothing. */
    static <S> Score<S> none() {
        return (time, states, observables, seed) -> new double[observables.length];
    }
}
