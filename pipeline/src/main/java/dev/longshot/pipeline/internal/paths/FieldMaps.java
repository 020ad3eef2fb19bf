package dev.longshot.pipeline.internal.paths;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.StateShape;
import dev.longshot.pipeline.internal.report.Drawing;
import dev.longshot.pipeline.internal.report.Plot;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** Pictures of a state's fields, side by side. A volume is cut through the middle of its first axis. */
record FieldMaps(StateShape shape) {
    private static final int MOST_SQUARES = 32;
    private static final int MOST_FIELDS = 4;

    /** Those of states with two or three axes. */
    static Optional<FieldMaps> of(ArraySimulator system) {
        return system.stateShape().filter(shape -> shape.axes().size() > 1).map(FieldMaps::new);
    }

    List<String> fields() {
        return shape.fields().subList(0, Math.min(MOST_FIELDS, shape.fields().size()));
    }

    /** The values that are drawn of a state. */
    int size() {
        return fields().size() * squares(0) * squares(1);
    }

    boolean turns() {
        return shape.axes().stream().anyMatch(axis -> axis.shift() > 0);
    }

    /** What is drawn of each state of a path. A symmetry first brings the peak of its last state's first field near the middle, or a composite would be flat. */
    UnaryOperator<double[]> along(double[] last) {
        double[] first = shape.field(last, 0);
        int peak = IntStream.range(0, first.length)
                .reduce((one, other) -> first[other] > first[one] ? other : one)
                .orElse(0);
        int[] by = new int[shape.axes().size()];
        for (int k = by.length - 1; k >= 0; k--) {
            StateShape.Axis axis = shape.axes().get(k);
            by[k] = axis.shift() == 0
                    ? 0
                    : axis.shift() * (int) Math.round((peak % axis.points() - axis.points() / 2.0) / axis.shift());
            peak /= axis.points();
        }
        return state -> drawn(shape.shifted(state, by));
    }

    /** One field of some states, on one scale of colour. */
    Drawing panels(int field, List<String> titles, List<double[]> states) {
        int each = squares(0) * squares(1);
        int gap = Math.max(1, squares(1) / 8);
        double[] values = Vectors.joined(states, state -> Arrays.copyOfRange(state, field * each, (field + 1) * each));
        double[] across =
                Vectors.tabulate(values.length, j -> point(1, j / each * (squares(1) + gap) + j % squares(1)));
        double[] up = Vectors.tabulate(values.length, j -> point(0, j % each / squares(1)));
        DoubleSummaryStatistics range = Arrays.stream(values).summaryStatistics();
        return Plot.strip(axis(1).name() + ": " + String.join(" | ", titles), axis(0).name())
                .shades(across, up, values, range.getMin(), range.getMax(), 1)
                .chart();
    }

    private double[] drawn(double[] state) {
        int plane = axis(0).points() * axis(1).points();
        int first = shape.points() / plane / 2 * plane;
        return Vectors.joined(IntStream.range(0, fields().size()).boxed().toList(), field -> {
            double[] values = shape.field(state, field);
            return Vectors.tabulate(
                    squares(0) * squares(1),
                    j -> values[
                            first
                                    + axis(1).points() * (int) point(0, j / squares(1))
                                    + (int) point(1, j % squares(1))]);
        });
    }

    /** The picture's axis: 0 upwards, and 1 across. */
    private StateShape.Axis axis(int which) {
        return shape.axes().get(shape.axes().size() - 2 + which);
    }

    private int squares(int which) {
        return Math.min(MOST_SQUARES, axis(which).points());
    }

    private double point(int which, int square) {
        return (double) square * axis(which).points() / squares(which);
    }
}
