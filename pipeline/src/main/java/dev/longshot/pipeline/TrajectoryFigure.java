package dev.longshot.pipeline;

import java.awt.Color;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.knowm.xchart.XYChart;
import org.knowm.xchart.style.markers.SeriesMarkers;

/** The picture of one trajectory: a map of position against time, or lines if the state has only a few values. */
final class TrajectoryFigure {
    private static final int MAX_LINES = 5;
    private static final int MAX_TIMES = 151;
    private static final int MAX_POSITIONS = 64;
    private static final int SHADES = 9;

    private TrajectoryFigure() {}

    static Figure of(double[][] states, double timeStep) {
        return new Figure(
                "trajectory",
                "Trajectory",
                "",
                () -> states[0].length <= MAX_LINES ? lines(states, timeStep) : map(states, timeStep));
    }

    private static XYChart lines(double[][] states, double timeStep) {
        double[] times = IntStream.range(0, states.length)
                .mapToDouble(step -> step * timeStep)
                .toArray();
        Plot plot = Plot.linear("time", "state");
        IntStream.range(0, states[0].length)
                .forEach(j -> plot.line(
                        "x" + (j + 1),
                        times,
                        Arrays.stream(states).mapToDouble(state -> state[j]).toArray(),
                        Plot.COLOURS.get(j)));
        return plot.chart();
    }

    /** Square markers, one series per shade. XChart's own heat map draws nothing into SVG. */
    private static XYChart map(double[][] states, double timeStep) {
        List<int[]> cells = thinned(states.length, MAX_TIMES)
                .boxed()
                .flatMap(step -> thinned(states[0].length, MAX_POSITIONS).mapToObj(j -> new int[] {step, j}))
                .toList();
        double largest = cells.stream()
                .mapToDouble(cell -> Math.abs(states[cell[0]][cell[1]]))
                .max()
                .orElseThrow();
        double band = largest > 0 ? 2 * largest / (SHADES - 1) : 1;
        Plot plot = Plot.wide("time", "position");
        for (int shade = -SHADES / 2; shade <= SHADES / 2; shade++) {
            int wanted = shade;
            List<int[]> matching = cells.stream()
                    .filter(cell -> Math.round(states[cell[0]][cell[1]] / band) == wanted)
                    .toList();
            plot.points(
                    Numbers.brief(shade * band),
                    matching.stream().mapToDouble(cell -> cell[0] * timeStep).toArray(),
                    matching.stream().mapToDouble(cell -> cell[1]).toArray(),
                    colour(2.0 * shade / (SHADES - 1)));
        }
        XYChart chart = plot.chart();
        chart.getSeriesCollection().forEach(series -> series.setMarker(SeriesMarkers.SQUARE));
        chart.getStyler().setMarkerSize(7);
        return chart;
    }

    /** From blue at −1 through near white to orange at 1. */
    private static Color colour(double value) {
        Color end = value < 0 ? Plot.BLUE : Plot.ORANGE;
        IntUnaryOperator mixed = channel -> (int) Math.round(245 + Math.abs(value) * (channel - 245));
        return new Color(
                mixed.applyAsInt(end.getRed()), mixed.applyAsInt(end.getGreen()), mixed.applyAsInt(end.getBlue()));
    }

    private static IntStream thinned(int count, int most) {
        return IntStream.iterate(0, i -> i < count, i -> i + (count - 1) / most + 1);
    }
}
