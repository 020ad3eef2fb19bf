package dev.longshot.pipeline.internal.cli;

import dev.longshot.pipeline.internal.report.Drawing;
import dev.longshot.pipeline.internal.report.Figure;
import dev.longshot.pipeline.internal.report.Plot;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.RealMatrix;

/** The picture of one trajectory: a map of position against time, or lines if the state has only a few values. */
final class TrajectoryFigure {
    private static final int MAX_LINES = 5;
    private static final int MAX_TIMES = 151;
    private static final int MAX_POSITIONS = 64;

    private TrajectoryFigure() {}

    static Figure of(double[][] states, double timeStep) {
        boolean few = states[0].length <= MAX_LINES;
        return Figure.of("trajectory", "Trajectory", "", () -> few ? lines(states, timeStep) : map(states, timeStep));
    }

    private static Drawing lines(double[][] states, double timeStep) {
        double[] times = Vectors.tabulate(states.length, step -> step * timeStep);
        Plot plot = Plot.linear("time", "state");
        RealMatrix byTime = new Array2DRowRealMatrix(states, false);
        for (int j = 0; j < states[0].length; j++) {
            plot.line("x" + (j + 1), times, byTime.getColumn(j), Plot.COLOURS.get(j));
        }
        return plot.chart();
    }

    private static Drawing map(double[][] states, double timeStep) {
        List<int[]> cells = thinned(states.length, MAX_TIMES)
                .boxed()
                .flatMap(step -> thinned(states[0].length, MAX_POSITIONS).mapToObj(j -> new int[] {step, j}))
                .toList();
        double[] values =
                cells.stream().mapToDouble(cell -> states[cell[0]][cell[1]]).toArray();
        double largest = Arrays.stream(values).map(Math::abs).max().orElseThrow();
        double[] times = cells.stream().mapToDouble(cell -> cell[0] * timeStep).toArray();
        double[] positions = cells.stream().mapToDouble(cell -> cell[1]).toArray();
        return Plot.wide("time", "position")
                .shades(times, positions, values, -largest, largest, 7)
                .chart();
    }

    private static IntStream thinned(int count, int most) {
        return IntStream.iterate(0, i -> i < count, i -> i + (count - 1) / most + 1);
    }
}
