package dev.longshot.pipeline.internal.estimate;

import dev.longshot.pipeline.internal.report.Figure;
import dev.longshot.pipeline.internal.report.Plot;
import dev.longshot.sampling.Clones;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.internal.plan.SelectionSummary;
import dev.longshot.sampling.internal.plan.Sketch;
import dev.longshot.sampling.internal.plan.TailResult;
import dev.longshot.sampling.internal.plan.TailSummary;
import dev.longshot.sampling.internal.problem.PosedProblem;
import java.awt.Color;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;

/** The figures of an estimator's run. */
final class TailFigures {
    /** A band that reaches 0 is cut off this far below its top, to fit a logarithmic axis. */
    private static final double DEEPEST = 0.01;

    private TailFigures() {}

    static List<Figure> of(TailResult result, double steps) {
        TailSummary summary = result.summary();
        List<Estimate> curve = sorted(summary.estimates());
        List<Figure> figures = new ArrayList<>();
        if (curve.stream().anyMatch(estimate -> !Double.isNaN(estimate.threshold()))) {
            figures.add(tail(result, curve, steps));
        }
        List<Estimate> measured = curve.stream()
                .filter(estimate -> summary.gain(estimate, steps) > 0)
                .toList();
        if (!result.method().equals(PosedProblem.MONTE_CARLO) && !measured.isEmpty()) {
            figures.add(gains(measured, estimate -> summary.gain(estimate, steps)));
        }
        result.evidence().sketches().forEach(sketch -> figures.add(sketch(sketch)));
        List<SelectionSummary> selections = summary.selections();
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

    private static Figure tail(TailResult result, List<Estimate> curve, double steps) {
        long trajectories = (long) ((double) result.summary().steps() / steps);
        boolean rival = !result.method().equals(PosedProblem.MONTE_CARLO);
        Optional<List<Estimate>> comparison = result.checks().comparison();
        String direct = comparison.isPresent()
                ? " The dashed one is from a Monte Carlo run of the same cost."
                : " The dashed band is what Monte Carlo would have at the same cost, were this estimate the truth; it was not run.";
        String caption = "The estimate with its 95% band." + (rival ? direct : "");
        return Figure.of("tail", "Probability against threshold", caption, () -> {
            Plot plot = Plot.logarithmic("threshold", "probability");
            if (comparison.isPresent()) {
                draw(plot, "Monte Carlo", sorted(comparison.get()), Plot.ORANGE);
            } else if (rival) {
                List<Estimate> expected =
                        curve.stream().map(one -> expected(one, trajectories)).toList();
                band(plot, "Monte Carlo, expected", true, expected, Plot.ORANGE);
            }
            draw(plot, rival ? result.method() : "Monte Carlo", curve, Plot.BLUE);
            mark(plot, result.estimates(), Estimate::threshold, Estimate::probability, Plot.BLACK);
            return plot.chart();
        });
    }

    /** The reliable estimates as points of this colour, and the others in pink. */
    private static void mark(
            Plot plot, List<Estimate> all, ToDoubleFunction<Estimate> x, ToDoubleFunction<Estimate> y, Color colour) {
        List<Estimate> reliable = all.stream().filter(Estimate::reliable).toList();
        List<Estimate> doubted = all.stream().filter(one -> !one.reliable()).toList();
        plot.points("reliable", values(reliable, x), values(reliable, y), colour);
        plot.points("not reliable", values(doubted, x), values(doubted, y), Plot.PINK);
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
        double[] lower = values(curve, estimate -> Math.max(estimate.lower(), DEEPEST * estimate.probability()));
        plot.band(name, values(curve, Estimate::threshold), lower, values(curve, Estimate::upper), colour, inLegend);
    }

    private static List<Estimate> sorted(List<Estimate> estimates) {
        return estimates.stream()
                .filter(estimate -> estimate.probability() > 0)
                .sorted(Comparator.comparingDouble(Estimate::threshold))
                .toList();
    }

    private static Figure gains(List<Estimate> estimates, ToDoubleFunction<Estimate> gain) {
        String caption =
                "How many times as many trajectories Monte Carlo would need for the same standard error, set-up apart. It means nothing where the estimate is not reliable.";
        return Figure.of("gain", "Gain against probability", caption, () -> {
            Plot plot = Plot.logarithmic("log10 of the probability", "gain");
            ToDoubleFunction<Estimate> exponent = estimate -> Math.log10(estimate.probability());
            mark(plot, estimates, exponent, gain, Plot.BLUE);
            plot.line("Monte Carlo", values(estimates, exponent), values(estimates, estimate -> 1), Plot.ORANGE);
            return plot.chart();
        });
    }

    private static Figure pruning(List<SelectionSummary> selections) {
        String caption =
                "The share of particles that left no offspring, averaged over the replicates. Where the weights are equal, none is pruned.";
        return Figure.of("pruning", "Pruning per selection", caption, () -> {
            double[] times = values(selections, SelectionSummary::time);
            return Plot.linear("time", "share pruned")
                    .points("pruned", times, values(selections, SelectionSummary::pruned), Plot.BLUE)
                    .chart();
        });
    }

    private static Figure distances(List<SelectionSummary> selections) {
        String caption =
                "The mean Euclidean distance from a clone to its parent, in the same norm for every kind of clone.";
        return Figure.of("clone-distance", "Clone distance", caption, () -> {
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
                plot.points(TailReport.describe(origin), values(selections, SelectionSummary::time), means, colour);
            }
            return plot.fromZero().chart();
        });
    }

    private static <T> double[] values(List<T> items, ToDoubleFunction<T> value) {
        return items.stream().mapToDouble(value).toArray();
    }
}
