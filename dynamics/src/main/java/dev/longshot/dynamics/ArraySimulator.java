package dev.longshot.dynamics;

/** A simulator whose state is an array of numbers, which can be perturbed and learned from. */
public interface ArraySimulator extends Simulator<double[]> {
    /** The length of every state: at least 1. */
    int dimension();

    /** The transformations that leave the equations and the observable unchanged. By default there are none. */
    default Symmetry symmetry() {
        return Symmetry.NONE;
    }

    @Override
    default double[] copy(double[] state) {
        return state.clone();
    }
}
