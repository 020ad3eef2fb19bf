package dev.longshot.dynamics.internal.stepwise;

import dev.longshot.dynamics.Seed;
import java.util.List;
import java.util.Optional;

/** A simulator that can take one state forward cheaply, one move at a time. */
public interface Stepwise {
    /** Moves that draw from one stream, for one thread; nothing if batches would serve better. */
    Optional<Walk> walk(Seed seed);

    /** Whether it jumps at any moment. Otherwise a move is one step. */
    default boolean jumps() {
        return false;
    }

    /** Whether it also moves between its jumps. */
    default boolean drifts() {
        return false;
    }

    /** It serves any number of states in turn. */
    interface Walk {
        /**
         * Makes one move in place.
         *
         * @param at the time, in steps
         * @param until a later time, at which a state that has not jumped by then is left
         * @return the time that it has reached
         */
        double move(double[] state, double at, double until);

        /** Q of the state that was just moved. It is not finite if that has blown up. */
        double observe(double[] state);

        /** For a system that {@link Stepwise#drifts}: the state at the end of the last move, before its jump. */
        default double[] beforeJump() {
            throw new UnsupportedOperationException("this system does not drift between jumps");
        }

        /** The same stream of draws, if it can move states that stand at different times together. */
        default Optional<Lockstep> lockstep() {
            return Optional.empty();
        }
    }

    /** Takes one step of several states at once, so that they fill the SIMD lanes. */
    interface Lockstep {
        /** The most states in one call. */
        int SIZE = 64;

        /**
         * Moves each state in place.
         *
         * @param at the step at which each stands
         * @param observables takes each one's Q after the step
         */
        void step(List<double[]> states, double[] at, double[] observables);
    }
}
