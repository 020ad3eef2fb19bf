package dev.longshot.dynamics;

import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;

/**
 * A system whose observable may become extreme at the end of a fixed number of steps.
 *
 * <p>Methods are called from several threads at once, on different states. What happens to one state must not depend
 * on the others in its batch.
 *
 * @param <S> a mutable state; estimators never look inside it
 */
public interface Simulator<S> {
    /** The number of steps from the start to the horizon: at least 1. */
    int steps();

    /** The model time of one step: positive, in the system's own unit. */
    double timeStep();

    /**
     * Draws a state at time 0.
     *
     * @param seed the source of all its randomness, so that equal seeds give equal states
     * @return a new state, which the caller owns
     */
    S start(Seed seed);

    /**
     * Advances every state in place. One that blows up is no failure: its observable is then not finite.
     *
     * @param from the step at which the states stand, from 0
     * @param to the step to reach, from {@code from} to {@link #steps}
     * @param noise the stream, for this call, of the state at each index; deterministic systems ignore it
     * @throws SimulatorException if a simulator outside Longshot fails for a particle
     */
    void advance(List<S> states, int from, int to, IntFunction<Seed> noise);

    /**
     * The quantity of interest, Q. It is not finite if the state has blown up.
     *
     * @param state at any step; it is not changed
     */
    double observe(S state);

    /**
     * {@link #start} for each seed. Override it, and {@link #observeAll}, where a call is costly.
     *
     * @return the states, in the order of their seeds
     */
    default List<S> startAll(List<Seed> seeds) {
        return seeds.stream().map(this::start).toList();
    }

    /**
     * {@link #observe} for each state.
     *
     * @return the observables, in the order of their states
     */
    default double[] observeAll(List<S> states) {
        double[] observables = new double[states.size()];
        for (int i = 0; i < observables.length; i++) {
            observables[i] = observe(states.get(i));
        }
        return observables;
    }

    /**
     * The most states in one call. The default is a multiple of every SIMD width, and few enough to stay in cache.
     *
     * @return at least 1
     */
    default int batch() {
        return 256;
    }

    /** An independent copy. */
    S copy(S state);

    /**
     * The same, in exchange for a state that is no longer needed. Override it to use that one's memory again.
     *
     * @param spare another state of this simulator, which the caller gives up
     * @return the copy, which may be the spare
     */
    default S copyOver(S state, S spare) {
        release(spare);
        return copy(state);
    }

    /** Frees what a state holds outside the heap. The state is not used again. */
    default void release(S state) {}

    /**
     * A few numbers that say something about a state's future, for a learned score. There need be none.
     *
     * @return equally many for every state
     */
    default double[] features(S state) {
        return new double[0];
    }

    /**
     * A cheaper model of this many steps, for forecasts, if there is one.
     *
     * @param steps how many of this system's steps a forecast covers, from 1
     */
    default Optional<Coarse<S>> coarse(int steps) {
        return Optional.empty();
    }

    /** Whether noise drives the steps, so that exact copies part by themselves. */
    default boolean stochastic() {
        return false;
    }
}
