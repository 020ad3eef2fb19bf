package dev.longshot.models.internal.state;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.StateShape;
import org.apache.commons.rng.UniformRandomProvider;

/** A state's images under its system's symmetries, which are all equally likely states. They are numbered from 0, the state itself. */
public record Images(ArraySimulator system) {
    public int order() {
        return system.stateShape()
                .map(shape -> shape.axes().stream().mapToInt(Images::shifts).reduce(1, (a, b) -> a * b))
                .orElseGet(() -> system.symmetry().order(system.dimension()));
    }

    /** A new array. */
    public double[] apply(int element, double[] state) {
        return system.stateShape()
                .map(shape -> apply(shape, element, state))
                .orElseGet(() -> system.symmetry().apply(element, state));
    }

    public double[] any(double[] state, UniformRandomProvider random) {
        return apply(random.nextInt(order()), state);
    }

    /** The same for a state with a shape. The last axis counts fastest. */
    public static double[] apply(StateShape shape, int element, double[] state) {
        int[] by = new int[shape.axes().size()];
        for (int axis = by.length - 1, rest = element; axis >= 0; axis--) {
            StateShape.Axis own = shape.axes().get(axis);
            by[axis] = rest % shifts(own) * own.shift();
            rest /= shifts(own);
        }
        return shape.shifted(state, by);
    }

    /** How many different shifts an axis allows, with the empty one. */
    public static int shifts(StateShape.Axis axis) {
        return axis.shift() == 0 ? 1 : axis.points() / axis.shift();
    }
}
