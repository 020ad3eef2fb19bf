package dev.longshot.dynamics;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/**
 * How the values of a state lie: one or more named fields on a regular grid of one to three axes. The values are in row-major
 * order, as in a NumPy array.
 *
 * @param fields their names
 * @param axes those of the grid, the slowest first
 * @param fieldsAt how many of the axes vary more slowly than the field does: 0 for [field, y, x], and 2 for [y, x, field]
 */
public record StateShape(List<String> fields, List<StateShape.Axis> axes, int fieldsAt) {
    private static final int MOST_AXES = 3;

    /**
     * One direction of the grid.
     *
     * @param name a letter, and then letters, digits and underscores
     * @param points at least 1
     * @param periodic whether the last point neighbours the first; otherwise there are walls
     * @param shift a circular shift by this many points changes neither the equations nor the observable; 0 if none does
     */
    public record Axis(String name, int points, boolean periodic, int shift) {
        /**
         * Checks the ranges.
         *
         * @throws IllegalArgumentException if the name is not plain, there is no point, or the shift does not divide the points of a periodic axis
         */
        public Axis {
            requireName(name);
            if (points < 1) {
                throw new IllegalArgumentException("the axis " + name + " must have at least one point");
            }
            if (shift != 0 && (!periodic || shift < 0 || points % shift != 0)) {
                throw new IllegalArgumentException("shifts along " + name
                        + " need a periodic axis, and a step that divides its " + points + " points");
            }
        }
    }

    /**
     * Checks the names and the counts.
     *
     * @throws IllegalArgumentException if there is no field, there are not one to three axes, a name repeats or is not plain, or a
     *     state would not fit in an array
     */
    public StateShape {
        fields = List.copyOf(fields);
        axes = List.copyOf(axes);
        fields.forEach(StateShape::requireName);
        if (fields.isEmpty() || axes.isEmpty() || axes.size() > MOST_AXES || fieldsAt < 0 || fieldsAt > axes.size()) {
            throw new IllegalArgumentException("a state needs at least one field, on a grid of one to three axes");
        }
        if (Set.copyOf(fields).size() < fields.size()
                || axes.stream().map(Axis::name).distinct().count() < axes.size()) {
            throw new IllegalArgumentException("each field and each axis needs a name of its own");
        }
        if (axes.stream().mapToDouble(Axis::points).reduce(fields.size(), (a, b) -> a * b) > Integer.MAX_VALUE) {
            throw new IllegalArgumentException("a state of this shape would not fit in an array");
        }
    }

    /**
     * Fields that follow one another, each whole.
     *
     * @throws IllegalArgumentException as the constructor does
     */
    public static StateShape of(List<String> fields, Axis... axes) {
        return new StateShape(fields, List.of(axes), 0);
    }

    /** The points of the grid. */
    public int points() {
        return pointsFrom(0);
    }

    /** The values of a state. */
    public int size() {
        return fields.size() * points();
    }

    /** The lengths of a state's dimensions, in order. A single field has no dimension of its own. */
    public List<Integer> lengths() {
        List<Integer> lengths = new ArrayList<>(axes.stream().map(Axis::points).toList());
        if (fields.size() > 1) {
            lengths.add(fieldsAt, fields.size());
        }
        return List.copyOf(lengths);
    }

    /**
     * One field of a state.
     *
     * @return a new array, with a value for each point
     */
    public double[] field(double[] state, int field) {
        double[] values = new double[points()];
        int run = pointsFrom(fieldsAt);
        for (int first = 0; first < values.length; first += run) {
            System.arraycopy(state, first * fields.size() + field * run, values, first, run);
        }
        return values;
    }

    /** Overwrites one field of a state with a value for each point. */
    public void setField(double[] state, int field, double[] values) {
        int run = pointsFrom(fieldsAt);
        for (int first = 0; first < values.length; first += run) {
            System.arraycopy(values, first, state, first * fields.size() + field * run, run);
        }
    }

    /**
     * A state after a circular shift, in which each point takes the values of a later one.
     *
     * @param by how many points later, along each axis
     * @return a new array
     */
    public double[] shifted(double[] state, int... by) {
        double[] image = state.clone();
        for (int axis = 0; axis < by.length; axis++) {
            int step = pointsFrom(axis + 1) * (axis < fieldsAt ? fields.size() : 1);
            int length = step * axes.get(axis).points;
            int moved = step * Math.floorMod(by[axis], axes.get(axis).points);
            double[] before = moved == 0 ? image : image.clone();
            for (int first = 0; moved > 0 && first < image.length; first += length) {
                System.arraycopy(before, first + moved, image, first, length - moved);
                System.arraycopy(before, first, image, first + length - moved, moved);
            }
        }
        return image;
    }

    private int pointsFrom(int axis) {
        return axes.stream().skip(axis).mapToInt(Axis::points).reduce(1, (a, b) -> a * b);
    }

    private static void requireName(String name) {
        if (!name.matches("\\p{L}[\\p{L}\\p{N}_]*")) {
            throw new IllegalArgumentException(
                    "'" + name
                            + "' cannot name a field or an axis; begin with a letter, and go on with letters, digits and underscores");
        }
    }
}
