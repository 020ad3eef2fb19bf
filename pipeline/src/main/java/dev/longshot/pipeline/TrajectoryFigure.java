package dev.longshot.pipeline;

import java.awt.Color;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.knowm.xchart.HeatMapChart;
import org.knowm.xchart.style.HeatMapStyler;

/** The picture of one trajectory: a map of position against time, or a line if the state is one number. */
final class TrajectoryFigure {
    private static final int MAX_TIMES = 151;
    private static final int MAX_POSITIONS = 128;

    private TrajectoryFigure() {}

    static Figure of(double[][] states, double timeStep) {
        return new Figure(
                "trajectory",
                "Trajectory",
                "",
                () -> states[0].length > 1
                        ? map(states, timeStep)
                        : Plot.linear("time", "state")
                                .line(
                                        "x",
                                        IntStream.range(0, states.length)
                                                .mapToDouble(step -> step * timeStep)
                                                .toArray(),
                                        Arrays.stream(states)
                                                .mapToDouble(state -> state[0])
                                                .toArray(),
                                        Plot.BLUE)
                                .chart());
    }

    private static HeatMapChart map(double[][] states, double timeStep) {
        List<Integer> steps = thinned(states.length, MAX_TIMES);
        List<Integer> positions = thinned(states[0].length, MAX_POSITIONS);
        List<Number[]> cells = new ArrayList<>();
        for (int t = 0; t < steps.size(); t++) {
            for (int j = 0; j < positions.size(); j++) {
                cells.add(new Number[] {t, j, states[steps.get(t)][positions.get(j)]});
            }
        }
        HeatMapChart chart = new HeatMapChart(900, 520);
        chart.setXAxisTitle("time");
        chart.setYAxisTitle("position");
        chart.addSeries(
                "state",
                steps.stream().map(step -> Numbers.brief(step * timeStep)).toList(),
                positions.stream().map(String::valueOf).toList(),
                cells);
        HeatMapStyler style = chart.getStyler();
        style.setChartBackgroundColor(Color.WHITE);
        style.setRangeColors(new Color[] {Plot.BLUE, Color.WHITE, Plot.ORANGE});
        style.setPlotGridLinesVisible(false);
        style.setLocale(Locale.ROOT);
        style.setXAxisMaxLabelCount(11);
        return chart;
    }

    private static List<Integer> thinned(int count, int most) {
        return IntStream.iterate(0, i -> i < count, i -> i + (count - 1) / most + 1)
                .boxed()
                .toList();
    }
}
