package dev.longshot.sampling.internal.particles;

import dev.longshot.sampling.internal.along.PathRules;
import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.Arrays;
import java.util.function.ToDoubleBiFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Forecasts what an event holds against its thresholds: the height at a later time, its mean over a window that ends then, or its mean
 * over all the time that counts.
 *
 * @param span the cells that are averaged over; 0 for none
 * @param first the earliest point that its regression has examples from
 */
record Forecast(PathRules rules, Recording plain, LaggedRegression regression, int span, int first) {
    /** A variance that rests on a few dozen runs is pooled over times, but is not taken for less than this share of their own. */
    private static final double LEAST_OF_DIRECT = 0.6;

    static Forecast of(PathRules rules, Recording plain) {
        Grid grid = plain.grid();
        int span = rules.mean()
                ? Math.max(1, grid.cells() - grid.point(rules.from))
                : (int) Math.round((double) rules.window / grid.cell());
        int first = Math.max(
                1, Math.min(grid.cells() / 2, Math.max(grid.cells() / 5, grid.point(rules.from - rules.window))));
        double[][][] predictors = IntStream.range(0, plain.runs())
                .mapToObj(run -> IntStream.rangeClosed(0, grid.cells())
                        .mapToObj(point -> plain.glimpse(run, point).predictors(grid))
                        .toArray(double[][]::new))
                .toArray(double[][][]::new);
        // A mean is made of the cells' own, which are the second predictor.
        double[][] series = Arrays.stream(predictors)
                .map(run -> Arrays.stream(run)
                        .mapToDouble(row -> row[span > 0 ? 1 : 0])
                        .toArray())
                .toArray(double[][]::new);
        return new Forecast(
                rules, plain, LaggedRegression.of(predictors, series, first, plain.emulated()), span, first);
    }

    Grid grid() {
        return plain.grid();
    }

    /** The longest lead at which the present says anything of an outcome. */
    int reach() {
        return span + regression.reach();
    }

    /** The step from which it explains a share of a final value's variance, on runs that it was not fitted to. */
    int foresees(double share) {
        double[] skills = regression.skills();
        return grid().step(grid().cells()
                - IntStream.rangeClosed(1, skills.length)
                        .filter(lead -> skills[lead - 1] >= share)
                        .max()
                        .orElse(0));
    }

    /** The forecast, made at one point, of the outcome at the same or a later one. It is given a glimpse and its predictors. */
    ToDoubleBiFunction<Glimpse, double[]> of(int point, int later) {
        if (span == 0) {
            ToDoubleFunction<double[]> line =
                    later == point ? predictors -> predictors[0] : regression.sum(point, later, later);
            return (glimpse, predictors) -> line.applyAsDouble(predictors);
        }
        ToDoubleFunction<double[]> rest = regression.sum(point, Math.max(point, later - span) + 1, later);
        int past = Math.max(0, span - (later - point));
        return rules.mean()
                ? (glimpse, predictors) ->
                        (glimpse.row()[Recording.SUM] + rest.applyAsDouble(predictors) * countedCell(point))
                                / (rules.end - rules.from)
                : (glimpse, predictors) ->
                        (glimpse.recent(past) / grid().cell() + rest.applyAsDouble(predictors)) / span;
    }

    /** That of each plain run. */
    double[] ofPlain(int point, int later) {
        ToDoubleBiFunction<Glimpse, double[]> forecast = of(point, later);
        return IntStream.range(0, plain.runs())
                .mapToObj(run -> plain.glimpse(run, point))
                .mapToDouble(glimpse -> forecast.applyAsDouble(glimpse, glimpse.predictors(grid())))
                .toArray();
    }

    /** The variance of the error at a lead, pooled over the times at which a value or a window counts. */
    double errorAt(int lead) {
        int earliest = Math.min(grid().cells(), Math.max(lead, first + span));
        int stride = Math.max(1, (grid().cells() - earliest) / 30);
        return IntStream.iterate(grid().cells(), later -> later >= earliest, later -> later - stride)
                .mapToDouble(later ->
                        meanSquare(Vectors.less(ofPlain(later, later), 1, ofPlain(Math.max(0, later - lead), later))))
                .average()
                .orElseThrow();
    }

    /** By point, the variance of the error in the outcome at the horizon. */
    double[] errors() {
        int last = grid().cells();
        double[][] forecasts = IntStream.rangeClosed(0, last)
                .mapToObj(point -> ofPlain(point, last))
                .toArray(double[][]::new);
        int block = Math.max(1, span / 4);
        double rate = IntStream.rangeClosed(last - span, last - block)
                .mapToDouble(
                        point -> Moments.variance(Vectors.less(forecasts[point + block], 1, forecasts[point])) / block)
                .average()
                .orElse(0);
        double[] errors = new double[last + 1];
        for (int point = last - 1; point >= 0; point--) {
            double direct = Moments.variance(Vectors.less(forecasts[last], 1, forecasts[point]));
            int lead = last - point;
            double pooled = rules.mean()
                    ? (lead < block ? direct : rate * Math.min(span, lead))
                    : lead <= reach() + 1 ? errorAt(lead) : errors[point + 1];
            errors[point] = Math.max(
                    errors[point + 1],
                    rules.mean() || lead <= reach() + 1 ? Math.max(pooled, LEAST_OF_DIRECT * direct) : pooled);
        }
        return errors;
    }

    /** The steps that count in each cell still to come. They differ from a cell's only where the mean begins within one. */
    private double countedCell(int point) {
        int left = Math.min(span, grid().cells() - point);
        return left == 0 ? 0 : (rules.end - Math.max(rules.from, grid().step(point))) / left;
    }

    private static double meanSquare(double[] values) {
        return Vectors.dot(values, values) / values.length;
    }
}
