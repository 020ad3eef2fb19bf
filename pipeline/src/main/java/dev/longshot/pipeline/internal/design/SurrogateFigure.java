package dev.longshot.pipeline.internal.design;

import dev.longshot.models.design.Input;
import dev.longshot.models.design.Surrogate;
import dev.longshot.models.internal.math.Indices;
import dev.longshot.pipeline.internal.report.Drawing;
import dev.longshot.pipeline.internal.report.Figure;
import dev.longshot.pipeline.internal.report.Plot;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;

/** The surrogate over its one or two most important inputs, with the runs on it. */
record SurrogateFigure(DesignConfig config, SurrogateAnalysis study, int initial) {
    private static final int COLUMNS = 64;
    private static final int ROWS = 48;
    private static final int MARKER = 8;

    static Figure of(DesignConfig config, SurrogateAnalysis study, int initial) {
        SurrogateFigure figure = new SurrogateFigure(
                config, study, Math.min(initial, study.experiments().runs().size()));
        int dimension = config.inputs().dimension();
        String title = "The surrogate and the runs";
        if (dimension == 1) {
            return Figure.of("surrogate", title, "The band is 95%.", figure::curve);
        }
        String axes = dimension > 2
                ? " The axes are the two inputs with the shortest length scales. The others are at their medians, except in the runs."
                : "";
        return Figure.of("surrogate", title, "Shades give " + config.output() + "." + axes, figure::map);
    }

    private Drawing curve() {
        double[][] grid = IntStream.range(0, 4 * COLUMNS)
                .mapToObj(i -> new double[] {along(0, i, 4 * COLUMNS)})
                .toArray(double[][]::new);
        List<Surrogate.Prediction> predicted = study.surrogate().predictAll(grid);
        double[] x = shown(grid, 0);
        double[] lower = Vectors.of(predicted, Surrogate.Prediction::lower);
        double[] upper = Vectors.of(predicted, Surrogate.Prediction::upper);
        return Plot.linear(title(0), config.output())
                .band("band", x, lower, upper, Plot.BLUE)
                .line("surrogate", x, Vectors.of(predicted, Surrogate.Prediction::value), Plot.BLUE)
                .points(
                        "runs",
                        shown(study.surrogate().runs().points(), 0),
                        study.leftOut().outputs(),
                        Plot.BLACK)
                .chart();
    }

    private Drawing map() {
        int[] axes = Arrays.copyOf(Indices.ascending(study.surrogate().lengthScales()), 2);
        Arrays.sort(axes);
        double[] medians = Vectors.of(config.inputs().list(), input -> input.quantile(0));
        double[][] grid = new double[COLUMNS * ROWS][];
        for (int i = 0; i < grid.length; i++) {
            grid[i] = medians.clone();
            grid[i][axes[0]] = along(axes[0], i % COLUMNS, COLUMNS);
            grid[i][axes[1]] = along(axes[1], i / COLUMNS, ROWS);
        }
        double[] values = Vectors.of(study.surrogate().predictAll(grid), Surrogate.Prediction::value);
        double least = StatUtils.min(values);
        double[][] points = study.experiments().runs().points();
        double[][] first = Arrays.copyOf(points, initial);
        double[][] rest = Arrays.copyOfRange(points, initial, points.length);
        return Plot.linear(title(axes[0]), title(axes[1]))
                .shades(shown(grid, axes[0]), shown(grid, axes[1]), values, least, StatUtils.max(values), MARKER)
                .points("initial", shown(first, axes[0]), shown(first, axes[1]), Plot.ORANGE)
                .points(initial > 0 ? "chosen" : "runs", shown(rest, axes[0]), shown(rest, axes[1]), Plot.BLACK)
                .chart();
    }

    /** One of equally spaced values that span the runs and the bulk of an input. */
    private double along(int axis, int index, int count) {
        Input input = config.inputs().list().get(axis);
        double[] values = DoubleStream.concat(
                        DoubleStream.of(input.quantile(-2), input.quantile(2)),
                        Arrays.stream(study.experiments().runs().points()).mapToDouble(point -> point[axis]))
                .toArray();
        double from = StatUtils.min(values);
        double to = StatUtils.max(values);
        double share = index / (count - 1.0);
        if (!input.categories().isEmpty()) {
            return Math.min(
                    input.categories().size() - 1,
                    Math.floor(share * input.categories().size()));
        }
        return input.logarithmic() ? from * Math.pow(to / from, share) : from + (to - from) * share;
    }

    private double[] shown(double[][] points, int axis) {
        boolean logarithmic = config.inputs().list().get(axis).logarithmic();
        return Vectors.tabulate(points.length, i -> logarithmic ? Math.log10(points[i][axis]) : points[i][axis]);
    }

    private String title(int axis) {
        Input input = config.inputs().list().get(axis);
        return (input.logarithmic() ? "log10 " : "") + input.name();
    }
}
