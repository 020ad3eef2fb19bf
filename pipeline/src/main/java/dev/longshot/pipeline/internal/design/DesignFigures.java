package dev.longshot.pipeline.internal.design;

import dev.longshot.models.design.Density;
import dev.longshot.models.design.Runs;
import dev.longshot.models.design.Surrogate;
import dev.longshot.pipeline.internal.config.FidelityConfig;
import dev.longshot.pipeline.internal.report.Drawing;
import dev.longshot.pipeline.internal.report.Figure;
import dev.longshot.pipeline.internal.report.Plot;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.math.Vectors;
import java.awt.Color;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.stat.StatUtils;

/** The figures of a design's results. */
final class DesignFigures {
    private static final int SHOWN_THRESHOLDS = 4;

    private DesignFigures() {}

    /** @param initial how many of the first runs filled space */
    static List<Figure> of(DesignConfig config, SurrogateAnalysis study, int initial) {
        List<Figure> figures = new ArrayList<>(List.of(SurrogateFigure.of(config, study, initial)));
        if (study.density().values().length > 0) {
            figures.add(
                    0,
                    Figure.of(
                            "density",
                            "The output's density",
                            "The band is 95%. It holds the surrogate's uncertainty and the error of sampling it.",
                            () -> density(config, study)));
            figures.add(Figure.of(
                    "density-convergence",
                    "The density as runs were added",
                    "Where the last curves agree, more runs would change little.",
                    () -> densities(config, study)));
        }
        if (study.estimates().stream().anyMatch(estimate -> estimate.probability() > 0)) {
            figures.add(Figure.of(
                    "convergence",
                    "The probability as runs were added",
                    "With 95% intervals, each from the runs up to that point.",
                    () -> probabilities(study)));
        }
        figures.add(Figure.of(
                "leave-one-out",
                "Each run, predicted from the others",
                "A good surrogate puts every point on the line.",
                () -> leftOut(config, study)));
        figures.add(Figure.of(
                "runs", "The runs so far", "Runs that are pending or failed are left out.", () -> runs(config, study)));
        figures.addAll(EffectFigures.of(config, study.sensitivities()));
        return figures;
    }

    /** The mean of the replicates so far, for a method that has no surrogate. */
    static List<Figure> ofReplicates(ReliabilityAnswer answer) {
        List<Estimate> shown =
                answer.estimates().stream().limit(SHOWN_THRESHOLDS).toList();
        if (answer.replicates().length < 2 || shown.stream().noneMatch(estimate -> estimate.probability() > 0)) {
            return List.of();
        }
        return List.of(Figure.of(
                "replicates",
                "The estimate as replicates were added",
                "As a multiple of the final estimate. A late jump means that rare, large replicates matter.",
                () -> runningMeans(answer.replicates(), shown)));
    }

    private static Drawing runningMeans(double[][] replicates, List<Estimate> shown) {
        Plot plot = Plot.linear("replicates", "multiple of the estimate");
        double[] counts = Vectors.tabulate(replicates.length, i -> i + 1);
        for (int level = 0; level < shown.size(); level++) {
            double[] means = new double[counts.length];
            double sum = 0;
            for (int i = 0; i < counts.length; i++) {
                sum += replicates[i][level];
                means[i] = sum == 0 ? 0 : sum / counts[i] / shown.get(level).probability();
            }
            plot.line(label(shown.get(level)), counts, means, Plot.COLOURS.get(level));
        }
        return plot.chart();
    }

    private static Drawing density(DesignConfig config, SurrogateAnalysis study) {
        Density density = study.density();
        double least = Arrays.stream(density.densities())
                        .filter(value -> value > 0)
                        .min()
                        .orElse(1)
                / 10;
        double[] x = density.values();
        Plot plot = Plot.logarithmic(config.output(), "density")
                .band("band", x, atLeast(least, density.lower()), atLeast(least, density.upper()), Plot.BLUE)
                .line("surrogate", x, density.densities(), Plot.BLUE);
        double[] ends = {least, StatUtils.max(density.upper())};
        for (Estimate estimate :
                study.estimates().stream().limit(SHOWN_THRESHOLDS).toList()) {
            plot.line(label(estimate), new double[] {estimate.threshold(), estimate.threshold()}, ends, Plot.ORANGE);
        }
        return plot.chart();
    }

    private static Drawing densities(DesignConfig config, SurrogateAnalysis study) {
        Plot plot = Plot.logarithmic(config.output(), "density");
        for (int i = 0; i < study.progress().size(); i++) {
            SurrogateAnalysis.Step step = study.progress().get(i);
            Color colour = Plot.COLOURS.get(study.progress().size() - 1 - i);
            plot.line(
                    step.runs() + " runs",
                    step.density().values(),
                    step.density().densities(),
                    colour);
        }
        return plot.chart();
    }

    private static Drawing probabilities(SurrogateAnalysis study) {
        // A logarithmic axis labels only the powers of ten.
        boolean narrow = study.progress().stream()
                .flatMap(step -> step.estimates().stream())
                .allMatch(step -> study.estimates().stream().allMatch(last -> step.upper() < 10 * last.probability()));
        Plot plot = narrow ? Plot.linear("runs", "probability") : Plot.logarithmic("runs", "probability");
        double[] runs = Vectors.of(study.progress(), SurrogateAnalysis.Step::runs);
        for (int i = 0; i < Math.min(SHOWN_THRESHOLDS, study.estimates().size()); i++) {
            int index = i;
            List<Estimate> steps = study.progress().stream()
                    .map(step -> step.estimates().get(index))
                    .toList();
            double least = study.estimates().get(i).probability() / 100;
            double[] lower = atLeast(least, Vectors.of(steps, Estimate::lower));
            double[] upper = atLeast(least, Vectors.of(steps, Estimate::upper));
            String name = label(steps.get(0));
            plot.band(name + " band", runs, lower, upper, Plot.COLOURS.get(i))
                    .line(name, runs, atLeast(least, Vectors.of(steps, Estimate::probability)), Plot.COLOURS.get(i));
        }
        return plot.chart();
    }

    private static Drawing leftOut(DesignConfig config, SurrogateAnalysis study) {
        double[] ends = {
            StatUtils.min(study.leftOut().outputs()),
            StatUtils.max(study.leftOut().outputs())
        };
        return Plot.linear(config.output(), "predicted")
                .line("exact", ends, ends, Plot.BLACK)
                .points(
                        "runs",
                        study.leftOut().outputs(),
                        Vectors.of(study.leftOut().predictions(), Surrogate.Prediction::value),
                        Plot.BLUE)
                .chart();
    }

    private static Drawing runs(DesignConfig config, SurrogateAnalysis study) {
        Runs runs = study.experiments().runs();
        double[] order = Vectors.tabulate(runs.size(), i -> i + 1);
        Plot plot = Plot.linear("run", config.output());
        List<String> levels =
                config.variables().fidelity().map(FidelityConfig::levels).orElse(List.of());
        for (int level = 0; level < Math.max(1, levels.size()); level++) {
            int wanted = level;
            double[] outputs = Vectors.tabulate(
                    runs.size(),
                    i -> levels.isEmpty() || runs.points()[i][config.inputs().dimension()] == wanted
                            ? runs.outputs()[i]
                            : Double.NaN);
            plot.points(
                    levels.isEmpty() ? "runs" : "fidelity " + levels.get(level),
                    order,
                    outputs,
                    Plot.COLOURS.get(2 * level % Plot.COLOURS.size()));
        }
        for (Estimate estimate : study.estimates().stream()
                .limit(Math.min(SHOWN_THRESHOLDS, config.question().thresholds().size()))
                .toList()) {
            plot.line(
                    label(estimate),
                    new double[] {1, runs.size()},
                    new double[] {estimate.threshold(), estimate.threshold()},
                    Plot.ORANGE);
        }
        return plot.chart();
    }

    /** A logarithmic axis cannot show a band's end at 0. */
    private static double[] atLeast(double least, double[] values) {
        return Vectors.map(values, value -> Math.max(least, value));
    }

    private static String label(Estimate estimate) {
        return "threshold " + Numbers.exact(estimate.threshold());
    }
}
