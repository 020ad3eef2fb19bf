package dev.longshot.pipeline.internal.estimate;

import dev.longshot.pipeline.internal.report.Figure;
import dev.longshot.pipeline.internal.report.Plot;
import dev.longshot.sampling.Ancestry;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Histories;
import dev.longshot.sampling.RareMeanPath;
import dev.longshot.sampling.SelfSimilarity;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.plan.TailResult;
import java.awt.Color;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** The figures of paths to a rare event: a splitter's genealogy, and the rare mean paths of unselected runs. */
public final class PathFigures {
    private static final Color FAINT = new Color(0x00, 0x72, 0xb2, 70);

    private PathFigures() {}

    /** What a splitting run has to show. */
    static List<Figure> of(TailResult result) {
        Ancestry ancestry = result.summary().ancestry();
        Event event = result.levels().all();
        Optional<Histories> pilot = result.checks().pilot();
        if (ancestry == null) {
            return pilot.flatMap(runs -> ofPilot(runs, event.side())).stream().toList();
        }
        Optional<Integer> rarest = IntStream.range(0, result.levels().thresholds())
                .filter(level -> Arrays.stream(ancestry.meanPaths()[level]).anyMatch(value -> value != 0))
                .boxed()
                .max(Comparator.comparingDouble(
                        level -> event.side().sign() * event.thresholds().get(level)));
        Consumer<Plot> conditional = plot -> rarest.ifPresent(level -> {
            String name = "mean given " + Numbers.exact(event.thresholds().get(level));
            plot.line(name, ancestry.times(), known(ancestry, ancestry.meanPaths()[level]), Plot.ORANGE);
        });
        List<Figure> figures = new ArrayList<>(List.of(genealogy(ancestry, conditional)));
        pilot.ifPresent(runs -> {
            try {
                SelfSimilarity similarity = SelfSimilarity.of(runs, event.side());
                String more = rarest.isEmpty() ? "" : "The dashed line is the splitter's own mean path to the event.";
                figures.add(rarePaths(runs, similarity, more, conditional));
                figures.add(factor(runs, similarity));
            } catch (IllegalArgumentException allRunsEndAlike) {
                String caption = "There are none: " + allRunsEndAlike.getMessage() + ".";
                figures.add(rarePaths(runs, List.of(), caption, plot -> {}));
            }
        });
        return figures;
    }

    /** For a method that keeps no paths of its own. */
    private static Optional<Figure> ofPilot(Histories pilot, Event.Side side) {
        try {
            String more = "These are the pilot's runs, which may fall far short of the event.";
            return Optional.of(rarePaths(pilot, SelfSimilarity.of(pilot, side), more, plot -> {}));
        } catch (IllegalArgumentException allRunsEndAlike) {
            return Optional.empty();
        }
    }

    public static Figure rarePaths(
            Histories histories, SelfSimilarity similarity, String more, Consumer<Plot> addMore) {
        List<RareMeanPath> paths = similarity.paths();
        String caption = "Each thin line is the mean of the unselected runs that end beyond one of five levels, from "
                + Numbers.brief(paths.get(0).level()) + " to "
                + Numbers.brief(paths.get(paths.size() - 1).level()) + ". " + more;
        return rarePaths(histories, paths, caption, addMore);
    }

    private static Figure rarePaths(Histories runs, List<RareMeanPath> paths, String caption, Consumer<Plot> addMore) {
        return Figure.of("rare-paths", "Rare mean paths", caption, () -> {
            double[][] observed = paths.stream().map(RareMeanPath::path).toArray(double[][]::new);
            Plot plot = Plot.linear("time", "Q")
                    .family("observed", runs.times(), observed, Plot.BLUE)
                    .line("mean", runs.times(), runs.means(), Plot.BLACK);
            addMore.accept(plot);
            return plot.chart();
        });
    }

    public static Figure factor(Histories histories, SelfSimilarity similarity) {
        String kind = similarity.multiplicative() ? "ratio" : "difference";
        return Figure.of(
                "self-similarity",
                "The self-similarity factor",
                "The " + kind + " of neighbouring rare mean paths. " + verdict(similarity),
                () -> Plot.linear("time", kind)
                        .family("each pair of levels", histories.times(), similarity.factors(), FAINT)
                        .line("mean", histories.times(), similarity.factor(), Plot.BLACK)
                        .chart());
    }

    public static Figure tilt(double[] times, double[] tilt) {
        return Figure.of(
                "weights",
                "The weights",
                "C(t) for the score C(t)·Q, capped so that its size never falls with time.",
                () -> Plot.linear("time", "C")
                        .line("C", times, tilt, Plot.BLUE)
                        .line("no selection", times, new double[times.length], Plot.BLACK)
                        .chart());
    }

    public static String verdict(SelfSimilarity similarity) {
        return "Self-similarity " + (similarity.holds() ? "holds" : "does not hold")
                + ": predicted from the three most common levels, the rarest path is off by "
                + Numbers.percent(similarity.miss())
                + " of its distance from the mean, where sampling error alone would give "
                + Numbers.percent(similarity.noise()) + ".";
    }

    /** Paths are recorded at the selections. Where those begin late, a line from the start to the first would be made up. */
    private static double[] known(Ancestry ancestry, double[] path) {
        double[] times = ancestry.times();
        double[] shown = path.clone();
        if (times.length > 2 && times[1] - times[0] > 3 * (times[2] - times[1])) {
            shown[0] = Double.NaN;
        }
        return shown;
    }

    private static Figure genealogy(Ancestry ancestry, Consumer<Plot> conditional) {
        int[] ancestors = ancestry.ancestors();
        String caption = "The ancestors of some final particles of the first replicate. Its "
                + Numbers.count(ancestors[ancestors.length - 1]) + " final particles descend from "
                + Numbers.count(ancestors[0]) + " initial ones.";
        return Figure.of("genealogy", "Genealogy", caption, () -> {
            double[][] paths = Arrays.stream(ancestry.paths())
                    .map(path -> known(ancestry, path))
                    .toArray(double[][]::new);
            Plot plot = Plot.linear("time", "Q").family("ancestral paths", ancestry.times(), paths, FAINT);
            conditional.accept(plot);
            return plot.chart();
        });
    }
}
