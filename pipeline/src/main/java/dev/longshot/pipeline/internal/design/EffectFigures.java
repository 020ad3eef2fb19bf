package dev.longshot.pipeline.internal.design;

import dev.longshot.models.design.Input;
import dev.longshot.models.design.Sensitivity;
import dev.longshot.pipeline.internal.report.Drawing;
import dev.longshot.pipeline.internal.report.Figure;
import dev.longshot.pipeline.internal.report.Plot;
import dev.longshot.sampling.internal.math.Vectors;
import java.awt.Color;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The pictures of what each input does to the output. */
final class EffectFigures {
    private static final int SHOWN = 12;

    private EffectFigures() {}

    /** Some of the inputs, in the order of their total indices. */
    static List<Sensitivity> leading(List<Sensitivity> all, int count) {
        return all.stream()
                .sorted(Comparator.comparingDouble(own -> -own.total().value()))
                .limit(count)
                .toList();
    }

    static List<Figure> of(DesignConfig config, List<Sensitivity> all) {
        List<Figure> figures = new ArrayList<>();
        List<Sensitivity> shown = leading(all, SHOWN);
        if (shown.size() > 1) {
            String names = IntStream.range(0, shown.size())
                    .mapToObj(k -> (k + 1) + " is " + shown.get(k).input())
                    .collect(Collectors.joining(", "));
            figures.add(Figure.of(
                    "sobol",
                    "Sobol indices",
                    "The bars are 95% intervals. Input " + names + ".",
                    () -> indices(shown)));
        }
        for (Sensitivity own :
                shown.stream().filter(one -> !one.effect().isEmpty()).toList()) {
            int index = config.inputs().names().indexOf(own.input());
            Input input = config.inputs().list().get(index);
            String names = IntStream.range(0, input.categories().size())
                    .mapToObj(k -> k + " is " + input.categories().get(k))
                    .collect(Collectors.joining(", "));
            figures.add(Figure.of(
                    "effect-" + (index + 1),
                    "The effect of " + own.input(),
                    "The mean output at each of its values, over the other inputs, with 95% of the surrogate's uncertainty."
                            + (names.isEmpty() ? "" : " Category " + names + "."),
                    () -> effect(config.output(), input, own.effect())));
        }
        return figures;
    }

    private static Drawing indices(List<Sensitivity> shown) {
        Plot plot = Plot.linear("input", "share of the variance").fromZero();
        bars(
                plot,
                "alone",
                Vectors.tabulate(shown.size(), k -> k + 0.9),
                shown.stream().map(Sensitivity::first).toList(),
                Plot.BLUE);
        return bars(
                        plot,
                        "in total",
                        Vectors.tabulate(shown.size(), k -> k + 1.1),
                        shown.stream().map(Sensitivity::total).toList(),
                        Plot.ORANGE)
                .chart();
    }

    private static Drawing effect(String output, Input input, List<Sensitivity.Effect> effect) {
        double[] x = Vectors.of(effect, one -> input.logarithmic() ? Math.log10(one.at()) : one.at());
        List<Sensitivity.Range> means =
                effect.stream().map(Sensitivity.Effect::mean).toList();
        Plot plot = Plot.linear((input.logarithmic() ? "log10 " : "") + input.name(), output);
        if (!input.categories().isEmpty()) {
            return bars(plot, "mean", x, means, Plot.BLUE).chart();
        }
        return plot.band(
                        "band",
                        x,
                        Vectors.of(means, Sensitivity.Range::lower),
                        Vectors.of(means, Sensitivity.Range::upper),
                        Plot.BLUE)
                .line("mean", x, Vectors.of(means, Sensitivity.Range::value), Plot.BLUE)
                .chart();
    }

    private static Plot bars(Plot plot, String name, double[] x, List<Sensitivity.Range> ranges, Color colour) {
        for (int k = 0; k < x.length; k++) {
            plot.band(
                    name + " " + k,
                    new double[] {x[k]},
                    new double[] {ranges.get(k).lower()},
                    new double[] {ranges.get(k).upper()},
                    colour);
        }
        return plot.points(name, x, Vectors.of(ranges, Sensitivity.Range::value), colour);
    }
}
