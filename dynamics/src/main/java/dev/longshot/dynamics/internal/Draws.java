package dev.longshot.dynamics.internal;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * A run as a function of its draws. Where they are independent and standard normal, the run has exactly the simulator's
 * law.
 *
 * <p>Every array of draws has {@link #count} values and is never changed. Methods are called from several threads at once.
 */
public interface Draws {
    /** How many standard normal values are behind one run. */
    int count();

    /** How many of them, the first, make the initial state. It is 0 if the layout is unknown. */
    int atStart();

    /** How many then follow for each step, in order. It is 0 if the steps are deterministic, or the layout is unknown. */
    int perStep();

    /** Q at the horizon of each run. It is not finite where the run blew up, which is no failure. */
    double[] observables(List<double[]> draws);

    /**
     * The states that runs pass through.
     *
     * @param steps increasing, from 0 to the horizon's at most
     * @return new arrays, by run and then by those steps
     */
    double[][][] states(List<double[]> draws, int[] steps);

    /** Runs that are brought forward one step at a time, and only as far as each is wanted. It is for one thread. */
    interface Cursor {
        /** The states of some of the runs, which stood at the step before. They are valid until the next call. */
        List<double[]> at(int step, int[] runs);

        /** Their observables, if those came with the states. */
        default Optional<double[]> observables() {
            return Optional.empty();
        }

        /** The solver steps so far. */
        long steps();
    }

    /** A cursor over these runs, which is first asked for the step 0. By default the whole runs are made at once. */
    default Cursor follow(List<double[]> draws, int horizon) {
        double[][][] whole = states(draws, IntStream.rangeClosed(0, horizon).toArray());
        return new Cursor() {
            @Override
            public List<double[]> at(int step, int[] runs) {
                return Arrays.stream(runs).mapToObj(run -> whole[run][step]).toList();
            }

            @Override
            public long steps() {
                return (long) whole.length * horizon;
            }
        };
    }

    /** The solver steps of following one run to a horizon. */
    default double costOfFollowing(int horizon) {
        return horizon;
    }

    /** The most runs that are worth asking for at once. */
    default int batch() {
        return 128;
    }

    /** Whether there is a {@link #gradient}. */
    default boolean differentiable() {
        return false;
    }

    /**
     * Differentiates one run by its discrete adjoint.
     *
     * @param gradient overwritten with the derivative of Q by each draw; it means nothing where Q is not finite
     * @return Q at the horizon
     * @throws UnsupportedOperationException unless this is {@link #differentiable}
     */
    default double gradient(double[] draws, double[] gradient) {
        throw new UnsupportedOperationException("this system has no adjoint");
    }

    /** Whether there is a {@link #pathGradient}. */
    default boolean differentiableAlongPath() {
        return false;
    }

    /**
     * Differentiates a weighted sum of Q over one run's steps, by its discrete adjoint.
     *
     * @param weights is given Q at every step from 0, and gives the weight of each
     * @param gradient overwritten with the derivative of the sum by each draw; it means nothing where the sum is not finite
     * @return the sum
     * @throws UnsupportedOperationException unless this is {@link #differentiableAlongPath}
     */
    default double pathGradient(double[] draws, UnaryOperator<double[]> weights, double[] gradient) {
        throw new UnsupportedOperationException("this system has no adjoint along its path");
    }

    /** Why this run is not finite. There is nothing if it is finite, or if the cause is unknown. */
    default Optional<String> fault(double[] draws) {
        return Optional.empty();
    }

    /** What a user can do about runs that are not finite. */
    default String mend() {
        return "mend the model, or take more time steps";
    }
}
