package dev.longshot.sampling.internal.paths;

import java.util.OptionalDouble;
import java.util.Set;

/** Holds the states of kept paths, each under a handle. It is called from several threads. */
public interface StateStore {
    /** A handle is a copy of the state. */
    StateStore IN_MEMORY = new StateStore() {
        @Override
        public double[] put(double[] state) {
            return state.clone();
        }
    };

    /** Keeps no state, so that a path has only its observable. */
    StateStore NONE = state -> new double[0];

    /** The handle on a state as it is now; empty if it could not be kept. */
    double[] put(double[] state);

    /** The values behind a handle; empty if there are none, or they are lost. */
    default double[] get(double[] handle) {
        return handle;
    }

    /** The bytes of a state, if only the store can tell. */
    default OptionalDouble stateBytes() {
        return OptionalDouble.empty();
    }

    /** Whether handles must be {@linkplain #remove removed}. Each is then known by its first value. */
    default boolean outsideHeap() {
        return false;
    }

    default void remove(double handle) {}

    /** Removes all but these, also what a run that was killed has left. */
    default void retain(Set<Double> handles) {}
}
