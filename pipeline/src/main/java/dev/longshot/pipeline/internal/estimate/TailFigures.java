package dev.longshot.pipeline.internal.estimate;

import dev.longshot.pipeline.internal.report.Figure;
import dev.longshot.pipeline.internal.report.Plot;
import dev.longshot.sampling.Clones;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.internal.plan.SelectionSummary;
import dev.longshot.sampling.internal.plan.Sketch;
import dev.longshot.sampling.internal.plan.TailResult;
import dev.longshot.sampling.internal.problem.PosedProblem;
import java.awt.Color;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;

/** The figures of an estimator's run. */
final class TailFigures {
    /** A band that reaches 0 is cut off this far below its top, to fit a logarithmic axis. */
    private static final double DEEPEST = 0.01;

    private TailFigures() {}

    static List<Figure> of(TailResult result, double steps) {
        List<Figure> figures = new ArrayList<>();
        if (result.summary().estimates().stream()
                .anyMatch(estimate -> estimate.probability() > 0 && !Double.isNaN(estimate.threshold()))) {
            figures.add(tail(result, steps));
        }

        List<Estimate> measured = sorted(result.summary().estimates()).stream()
                .filter(estimate -> result.summary().gain(estimate, steps) > 0)
                .toList();
        if (!result.method().equals(PosedProblem.MONTE_CARLO) && !measured.isEmpty()) {
            figures.add(gains(measured, estimate -> result.summary().gain(estimate, steps)));
        }
        result.evidence().sketches().forEach(sketch -> figures.add(sketch(sketch)));
        List<SelectionSummary> selections = result.summary().selections();
        if (!selections.isEmpty()) {
            figures.add(pruning(selections));
        }
        if (selections.stream()
                .flatMap(selection -> selection.clones().stream())
                .anyMatch(clones -> clones.totalDistance() > 0)) {
            figures.add(distances(selections));
        }
        return figures;
    }

    private static Figure tail(TailResult result, double steps) {
        long trajectories = (long) ((double) result.summary().steps() / steps);
        boolean rival = !result.method().equals(PosedProblem.MONTE_CARLO);
        String direct = result.checks().comparison().isPresent()
                ? " The dashed one is from a Monte Carlo run of the same cost."
                : " The dashed band is what Monte Carlo would have at the same cost, were this estimate the truth; it was not run.";
        return Figure.of(
                "tail",
                "Probability against threshold",
                "The estimate with its 95% band." + (rival ? direct : ""),
                () -> {
                    Plot plot = Plot.logarithmic("threshold", "probability");
                    List<Estimate> curve = sorted(result.summary().estimates());
                    if (result.checks().comparison().isPresent()) {
                        draw(
                                plot,
                                "Monte Carlo",
                                sorted(result.checks().comparison().get()),
                                Plot.ORANGE);
                    } else if (rival) {
                        band(
                                plot,
                                "Monte Carlo, expected",
                                true,
                                curve.stream()
                                        .map(estimate -> expected(estimate, trajectories))
                                        .toList(),
                                Plot.ORANGE);
                    }
                    draw(plot, rival ? result.method() : "Monte Carlo", curve, Plot.BLUE);
                    for (boolean reliable : List.of(true, false)) {
                        List<Estimate> marked = result.estimates().stream()
                                .filter(estimate -> estimate.reliable() == reliable)
                                .toList();
                        plot.points(
                                reliable ? "reliable" : "not reliable",
                                values(marked, Estimate::threshold),
                                values(marked, Estimate::probability),
                                reliable ? Plot.BLACK : Plot.PINK);
                    }
                    return plot.chart();
                });
    }

    private static Figure sketch(Sketch sketch) {
        return Figure.of(
                sketch.name(),
                sketch.title(),
                sketch.caption(),
                () -> Plot.linear(sketch.xTitle(), sketch.yTitle())
                        .family(sketch.yTitle(), sketch.x(), sketch.curves(), Plot.BLUE)
                        .chart());
    }

    private static Estimate expected(Estimate truth, long trajectories) {
        double p = Math.min(1, truth.probability());
        double error = Math.sqrt(p * (1 - p) / trajectories);
        // Wilson's interval, which stays above 0 where no hit is to be expected.
        double z2 = 3.84 / trajectories;
        double half = Math.sqrt(3.84 * error * error + z2 * z2 / 4);
        return new Estimate(
                truth.threshold(), p, error, (p + z2 / 2 - half) / (1 + z2), (p + z2 / 2 + half) / (1 + z2), List.of());
    }

    private static void draw(Plot plot, String name, List<Estimate> curve, Color colour) {
        band(plot, name + " band", false, curve, colour);
        plot.line(name, values(curve, Estimate::threshold), values(curve, Estimate::probability), colour);
    }

    private static void band(Plot plot, String name, boolean inLegend, List<Estimate> curve, Color colour) {
        plot.band(
                name,
                values(curve, Estimate::threshold),
                values(curve, e -> Math.max(e.lower(), DEEPEST * e.probability())),
                values(curve, Estimate::upper),
                colour,
                inLegend);
    }

    private static List<Estimate> sorted(List<Estimate> estimates) {
        return estimates.stream()
                .filter(estimate -> estimate.probability() > 0)
                .sorted(Comparator.comparingDouble(Estimate::threshold))
                .toList();
    }

    private static Figure gains(List<Estimate> estimates, ToDoubleFunction<Estimate> gain) {
        return Figure.of(
                "gain",
                "Gain against probability",
                "How many times as many trajectories Monte Carlo would need for the same standard error, set-up apart. It means nothing where the estimate is not reliable.",
                () -> {
                    Plot plot = Plot.logarithmic("log10 of the probability", "gain");
                    ToDoubleFunction<Estimate> exponent = estimate -> Math.log10(estimate.probability());
                    for (boolean reliable : List.of(true, false)) {
                        List<Estimate> marked = estimates.stream()
                                .filter(estimate -> estimate.reliable() == reliable)
                                .toList();
                        plot.points(
                                reliable ? "reliable" : "not reliable",
                                values(marked, exponent),
                                values(marked, gain),
                                reliable ? Plot.BLUE : Plot.PINK);
                    }
                    return plot.line(
                                    "Monte Carlo",
                                    values(estimates, exponent),
                                    values(estimates, estimate -> 1),
                                    Plot.ORANGE)
                            .chart();
                });
    }

    private static Figure pruning(List<SelectionSummary> selections) {
        return Figure.of(
                "pruning",
                "Pruning per selection",
                "The share of particles that left no offspring, averaged over the replicates. Where the weights are equal, none is pruned.",
                () -> Plot.linear("time", "share pruned")
                        .points(
                                "pruned",
                                values(selections, SelectionSummary::time),
                                values(selections, SelectionSummary::pruned),
                                Plot.BLUE)
                        .chart());
    }

    private static Figure distances(List<SelectionSummary> selections) {
        return Figure.of(
                "clone-distance",
                "Clone distance",
                "The mean Euclidean distance from a clone to its parent, in the same norm for every kind of clone.",
                () -> {
                    Plot plot = Plot.linear("time", "distance");
                    for (Clones.Origin origin : Clones.Origin.values()) {
                        double[] means = values(selections, selection -> {
                            Clones clones = SelectionSummary.total(origin, selection.clones().stream());
                            return clones.totalDistance() / clones.count();
                        });
                        Color colour =
                                switch (origin) {
                                    case GENERATED -> Plot.BLUE;
                                    case NOISE_OUT_OF_RANGE -> Plot.GREEN;
                                    default -> Plot.ORANGE;
                                };
                        plot.points(
                                TailReport.describe(origin), values(selections, SelectionSummary::time), means, colour);
                    }
                    return plot.fromZero().chart();
                });
    }

    private static <T> double[] values(List<T> items, ToDoubleFunction<T> value) {
        return items.stream().mapToDouble(value).toArray();
    }
}
