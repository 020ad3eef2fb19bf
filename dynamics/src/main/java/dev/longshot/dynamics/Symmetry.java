package dev.longshot.dynamics;

import java.util.Objects;

/** A group of rearrangements of a state under which a system is unchanged. */
public enum Symmetry {
    /** Only the identity. */
    NONE,
    /** Circular shifts. */
    SHIFTS,
    /** Circular shifts, and the reflection u(x) → −u(−x). */
    SHIFTS_AND_REFLECTION;

    /** Whether the last value of a state neighbours the first. */
    public boolean periodic() {
        return this != NONE;
    }

    /**
     * The number of elements in the group, for states of this dimension.
     *
     * @param dimension the length of a state, from 1
     */
    public int order(int dimension) {
        return switch (this) {
            case NONE -> 1;
            case SHIFTS -> dimension;
            case SHIFTS_AND_REFLECTION -> 2 * dimension;
        };
    }

    /**
     * The image of a state under one element, numbered from 0 (the identity) to {@code order - 1}.
     *
     * @return a new array; the state is unchanged
     * @throws IndexOutOfBoundsException if the group has no such element
     */
    public double[] apply(int element, double[] state) {
        int n = state.length;
        Objects.checkIndex(element, order(n));
        double[] image = new double[n];
        for (int j = 0; j < n; j++) {
            image[j] = element < n ? state[(j + element) % n] : -state[(element - j) % n];
        }
        return image;
    }
}
