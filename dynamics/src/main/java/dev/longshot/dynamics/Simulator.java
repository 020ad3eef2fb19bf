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
    /** The number of steps from the start to the horizon. */
    int steps();

    /** The model time of one step. */
    double timeStep();

    /** Draws a state at time 0. */
    S start(Seed seed);

    /**
     * Advances every state in place.
     *
     * @param from the step at which the states stand
     * @param to the step to reach
     * @param noise the stream, for this call, of the state at each index; deterministic systems ignore it
     */
    void advance(List<S> states, int from, int to, IntFunction<Seed> noise);

    /** The quantity of interest, Q. It is not finite if the state has blown up. */
    double observe(S state);

    /** {@link #start} for each seed. Override it, and {@link #observeAll}, where a call is costly. */
    default List<S> startAll(List<Seed> seeds) {
        return seeds.stream().map(this::start).toList();
    }

    /** {@link #observe} for each state. */
    default double[] observeAll(List<S> states) {
        double[] observables = new double[states.size()];
        for (int i = 0; i < observables.length; i++) {
            observables[i] = observe(states.get(i));
        }
        return observables;
    }

    /** The most states in one call. The default is a multiple of every SIMD width, and few enough to stay in cache. */
    default int batch() {
        return 256;
    }

    /** An independent copy. */
    S copy(S state);

    /** The same, in exchange for a state that is no longer needed. Override it to use that one's memory again. */
    default S copyOver(S state, S spare) {
        release(spare);
        return copy(state);
    }

    /** Frees what a state holds outside the heap. The state is not used again. */
    default void release(S state) {}

    /** A few numbers that say something about a state's future, for a learned score. There need be none. */
    default double[] features(S state) {
        return new double[0];
    }

    /** A cheaper model of this many steps, for forecasts, if there is one. */
    default Optional<Coarse<S>> coarse(int steps) {
        return Optional.empty();
    }

    /** Whether noise drives the steps, so that exact copies part by themselves. */
    default boolean stochastic() {
        return false;
    }
}
