package dev.longshot.datasets;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A system's states from a variable, whose dimensions may come in any order if their names tell it. */
final class VariableStates {
    private VariableStates() {}

    /** By trajectory, then time, then position. Without an axis of trajectories, each state stands alone. */
    static double[][][] trajectories(Catalogue catalogue, @Nullable String name, int dimension) {
        Hyperslab selection = catalogue.named(name);
        List<Role> roles = selection.coordinates().roles();
        // A state of one value needs no axis of its own.
        int outer = (int) Math.max(
                1,
                selection.axes().stream()
                        .filter(axis -> roles.get(axis) == Role.RUN)
                        .count());
        int position = dimension == 1
                        && List.of(1, outer + 1).contains(selection.axes().size())
                        && !roles.contains(Role.POSITION)
                ? -1
                : position(selection, roles, dimension, outer);
        List<Integer> axes = new ArrayList<>(selection.axes());
        axes.sort(Comparator.comparingInt(axis -> axis == position ? Integer.MAX_VALUE : depth(roles.get(axis))));
        double[][] read = ChunkReader.rows(selection, axes);
        double[][] rows = position >= 0
                ? read
                : Arrays.stream(read)
                        .flatMapToDouble(Arrays::stream)
                        .mapToObj(value -> new double[] {value})
                        .toArray(double[][]::new);
        int trajectories =
                (int) axes.stream().limit(outer).mapToLong(selection::count).reduce(1, (a, b) -> a * b);
        int length = rows.length / trajectories;
        return IntStream.range(0, trajectories)
                .mapToObj(i -> Arrays.copyOfRange(rows, i * length, (i + 1) * length))
                .toArray(double[][][]::new);
    }

    /** The times of a variable's states; none if it has no axis of time, or that has no coordinate. */
    static double[] times(Catalogue catalogue, @Nullable String name) {
        Hyperslab selection = catalogue.named(name);
        int axis = selection.coordinates().roles().indexOf(Role.TIME);
        return Optional.of(axis)
                .filter(found -> found >= 0)
                .map(selection.variable().dimensions()::get)
                .flatMap(dimension -> selection
                        .coordinates()
                        .times(dimension)
                        .map(times -> Hyperslab.whole(catalogue, times))
                        .filter(all -> dimension.length() > 1 && all.count() == (double) dimension.length()))
                .map(all -> ChunkReader.rows(
                        all.with(all.axes().get(0), selection.ranges().get(axis)), all.axes())[0])
                .orElse(new double[0]);
    }

    static double[] state(Catalogue catalogue, int dimension) {
        Hyperslab selection = catalogue.onlyOr("initial_state");
        if (selection.count() != dimension) {
            throw selection.refusal(
                    "holds " + (long) selection.count() + " values, but one state of this system has " + dimension);
        }
        List<Role> roles = selection.coordinates().roles();
        if (selection.axes().stream().anyMatch(axis -> countsStates(roles.get(axis)))) {
            throw selection.refusal("runs over times or runs, so it is not one state; save one state alone");
        }
        return Arrays.stream(ChunkReader.rows(selection, selection.axes()))
                .flatMapToDouble(Arrays::stream)
                .toArray();
    }

    /** The axis that runs within a state. Where no name tells, it is the last, as in a NumPy file.
     *
     * @param outer the axes that may count trajectories; a forecast ensemble has two
     */
    private static int position(Hyperslab selection, List<Role> roles, int dimension, int outer) {
        List<Integer> axes = selection.axes();
        List<Integer> open =
                axes.stream().filter(axis -> !countsStates(roles.get(axis))).toList();
        List<Integer> spatial =
                open.stream().filter(axis -> roles.get(axis) == Role.POSITION).toList();
        if (spatial.size() > 1) {
            throw selection.refusal(
                    "has several dimensions of space, but a state of this system lies along one; give the system a shape, or stack them into one");
        }
        List<Integer> possible = spatial.isEmpty() ? open : spatial;
        List<Integer> fitting = possible.stream()
                .filter(axis -> selection.count(axis) == dimension)
                .toList();
        String needs = "does not fit this system, which needs [states, " + dimension + "] or [trajectories, states, "
                + dimension + "]";
        if (axes.size() < 2 || axes.size() > outer + 2 || fitting.isEmpty()) {
            throw selection.refusal(needs);
        }
        int last = possible.get(possible.size() - 1);
        if (!fitting.contains(last)) {
            throw selection.refusal(needs + "; for another order, name the dimension within a state 'x'");
        }
        List<Variable.Dimension> dimensions = selection.variable().dimensions();
        if (fitting.size() > 1
                && fitting.stream()
                        .anyMatch(axis -> !dimensions.get(axis).name().isEmpty())) {
            throw selection.refusal("has several dimensions of length " + dimension
                    + ", and their names do not tell which runs within a state; name that one 'x'");
        }
        return last;
    }

    static boolean countsStates(Role role) {
        return role == Role.RUN || role == Role.SAMPLE || role == Role.TIME;
    }

    /** Trajectories are the outer axis, and times the inner. */
    static int depth(Role role) {
        return switch (role) {
            case RUN -> 0;
            case SAMPLE, POSITION, UNKNOWN -> 1;
            case TIME -> 2;
        };
    }
}
