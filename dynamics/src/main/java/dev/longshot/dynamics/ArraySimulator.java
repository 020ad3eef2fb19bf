package dev.longshot.dynamics;

import java.util.Optional;

/** A simulator whose state is an array of numbers, which can be perturbed and learned from. */
public interface ArraySimulator extends Simulator<double[]> {
    /** The length of every state: at least 1. */
    int dimension();

    /** The transformations that leave the equations and the observable unchanged. By default there are none. */
    default Symmetry symmetry() {
        return Symmetry.NONE;
    }

    /**
     * The fields and the grid that a state's values belong to, if it has such. Networks are then convolutional, and files and pictures show the fields.
     * Its size must be the {@link #dimension}. It claims its own symmetries, so {@link #symmetry} should be left as it is.
     */
    default Optional<StateShape> stateShape() {
        return Optional.empty();
    }

    @Override
    default double[] copy(double[] state) {
        return state.clone();
    }
}
