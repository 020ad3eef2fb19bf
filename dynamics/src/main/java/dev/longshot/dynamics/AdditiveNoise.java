package dev.longshot.dynamics;

import java.util.List;
import java.util.Optional;

/**
 * A system whose whole run is a smooth function of independent standard normal values, and which can differentiate that
 * function by its discrete adjoint. That is all that instantons and Hybrid Monte Carlo need.
 */
public interface AdditiveNoise extends ArraySimulator {
    /** How many normal values drive one run. */
    int noiseLength();

    /**
     * The final state of a run for each noise. A run that blows up gives values that are not finite.
     *
     * @param noises each of {@link #noiseLength} values, which are not changed
     * @return new states, in the order of their noises
     */
    List<double[]> finalStates(List<double[]> noises);

    /**
     * The state of one run at every step, from 0.
     *
     * @param noise {@link #noiseLength} values, which are not changed
     * @return {@code steps() + 1} states
     */
    double[][] path(double[] noise);

    /**
     * The final observable of one run. Its derivative by each of the noise's values is written into the second array.
     *
     * @param noise {@link #noiseLength} values, which are not changed
     * @param gradient as long as the noise; overwritten, in the unit of Q per standard deviation
     * @return Q, which is not finite if the run blew up
     */
    double gradient(double[] noise, double[] gradient);

    /** The same system with half the time step, if it can be had. */
    default Optional<AdditiveNoise> refined() {
        return Optional.empty();
    }

    /**
     * A noise moved later by some steps, or earlier if they are negative. A system that crosses barriers should offer it.
     *
     * @return a new noise of the same length, or nothing if the system does not offer it
     */
    default Optional<double[]> delayed(double[] noise, int steps) {
        return Optional.empty();
    }

    /**
     * Projects a noise onto those that share the symmetry of the observable, which steadies the search for an instanton.
     *
     * @param noise changed in place; by default it is left as it is
     */
    default void symmetrise(double[] noise) {}

    /**
     * The observable of each image of a state under a group that leaves the system's law unchanged. One run then serves for
     * all its images.
     *
     * @return one value for each image; by default the state is its only image
     */
    default double[] imageObservables(double[] state) {
        return new double[] {observe(state)};
    }

    /**
     * For each of those images, in any order, the inner product of a noise with that image of a control.
     *
     * @param control a shift of the noise, of the same length, in standard deviations
     * @return as many values as {@link #imageObservables} gives
     */
    default double[] imageOverlaps(double[] control, double[] noise) {
        double sum = 0;
        for (int i = 0; i < control.length; i++) {
            sum += control[i] * noise[i];
        }
        return new double[] {sum};
    }

    @Override
    default boolean stochastic() {
        return true;
    }
}
