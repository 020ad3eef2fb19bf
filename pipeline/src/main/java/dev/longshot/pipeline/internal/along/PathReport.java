package dev.longshot.pipeline.internal.along;

import dev.longshot.pipeline.internal.config.Config;
import dev.longshot.pipeline.internal.estimate.Findings;
import dev.longshot.pipeline.internal.estimate.Method;
import dev.longshot.pipeline.internal.estimate.TailReport;
import dev.longshot.pipeline.internal.estimate.TailReport.Extras;
import dev.longshot.pipeline.internal.estimate.TailReport.Reading;
import dev.longshot.pipeline.internal.report.Csv;
import dev.longshot.pipeline.internal.report.Figure;
import dev.longshot.pipeline.internal.report.Plot;
import dev.longshot.pipeline.internal.report.RunFolder;
import dev.longshot.pipeline.internal.report.TextTable;
import dev.longshot.pipeline.internal.store.StageStore;
import dev.longshot.pipeline.internal.support.AtomicFiles;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.internal.along.PathEvent;
import dev.longshot.sampling.internal.along.PathResult;
import dev.longshot.sampling.internal.along.PathSummary;
import dev.longshot.sampling.internal.along.Timing;
import dev.longshot.sampling.internal.emulation.Emulated;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.particles.ExtremeValues;
import dev.longshot.sampling.internal.plan.Plan;
import dev.longshot.sampling.internal.plan.TailResult;
import dev.longshot.sampling.internal.plan.Witness;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a report and a run folder add for an event along the path: its wording, its times, and the paths that reached it. */
public record PathReport(Config config, PathEvent event, PathResult result, Extras learned) {
    /** The paths that a figure shows. */
    private static final int DRAWN = 24;

    public Method.Publication publication(Plan plan, String title, List<StageStore.Entry> stages) {
        List<Figure> figures = new ArrayList<>();
        Map<String, AtomicFiles.Content> files = new LinkedHashMap<>(learned.files());
        List<double[]> times = returnTimes();
        if (!times.isEmpty()) {
            figures.add(returnLevels(times));
            String csv = Csv.ofRows(List.of("threshold", "return_time", "lower", "upper"), times.stream());
            files.put(RunFolder.RETURN_TIMES, AtomicFiles.text(csv));
        }
        if (!result.paths().isEmpty()) {
            figures.add(paths("event-paths", "Paths to the event", 0, 1));
            if (columns().size() > 3
                    && config.system().simulator().dimension() == columns().size() - 2) {
                figures.add(paths("routes", "The routes", 2, 3));
            }
            files.put(RunFolder.EVENT_PATHS, AtomicFiles.text(pathsTable()));
        }
        result.emulated().ifPresent(emulated -> figures.add(skill(emulated)));
        TailResult tail = event.reach().isPresent() ? withoutThreshold(result.tail()) : result.tail();
        figures.addAll(learned.figures());
        Extras extras = new Extras("", List.of(), figures, learned.tables(), files, learned.sources(), learned.gan());
        Reading reading =
                new Reading(this::headline, this::happening, result.plainSteps(), result.timings(), result.emulated());
        return new TailReport(config, plan, tail).publication(title, stages, extras, reading);
    }

    private TextTable headline(TextTable plain) {
        TextTable table = timed(plain);
        for (Witness fit : result.tail().evidence().witnesses()) {
            if (List.of(ExtremeValues.GEV, ExtremeValues.PARETO).contains(fit.name())) {
                List<List<String>> rows = new ArrayList<>();
                table.rows()
                        .forEach(row -> rows.add(joined(
                                row,
                                List.of(Numbers.probability(
                                        fit.estimates().get(rows.size()).probability())))));
                return new TextTable(
                        table.title(),
                        joined(
                                table.header(),
                                List.of(fit.name().equals(ExtremeValues.GEV) ? "GEV fit" : "Pareto fit")),
                        rows);
            }
        }
        return table;
    }

    private TextTable timed(TextTable plain) {
        if (!event.returnTimes() && event.before().isEmpty()) {
            return new TextTable(title(), plain.header(), plain.rows());
        }
        List<List<String>> rows = new ArrayList<>();
        for (List<String> row : plain.rows()) {
            Timing timing = result.timings().get(rows.size());
            rows.add(joined(row, cells(event.returnTimes() ? timing.returnTime() : timing.duration())));
        }
        List<String> more = List.of(event.returnTimes() ? "return time" : "mean duration", "its 95% interval");
        return new TextTable(title(), joined(plain.header(), more), rows);
    }

    private static List<String> cells(Timing.@Nullable Span span) {
        if (span == null) {
            return List.of("unknown", "");
        }
        String upper = Double.isFinite(span.upper()) ? " to " + Numbers.brief(span.upper()) : " or more";
        return List.of(Numbers.brief(span.value()), Numbers.brief(span.lower()) + upper);
    }

    private static List<String> joined(List<String> first, List<String> second) {
        return Stream.concat(first.stream(), second.stream()).toList();
    }

    private String happening(double threshold) {
        String horizon = Findings.time(config.system().horizon());
        String from = Findings.time(event.from() + event.window());
        String beyond = " is " + Findings.beyond(threshold, event.levels().side());
        if (event.kind() == PathEvent.Kind.MEAN) {
            return "the mean of " + config.observable() + " from time " + from + " to " + horizon + beyond;
        }
        String when = event.endless()
                ? " at some time" + (event.from() > 0 ? " from " + from : "")
                : event.from() >= config.system().horizon()
                        ? " at time " + horizon
                        : " at some time from " + from + " to " + horizon;
        String name = Matcher.quoteReplacement(config.observable());
        String before = event.before()
                .map(region -> ", before " + region.text().replaceFirst("^Q(?= [<>]= )", name) + ",")
                .orElse("");
        return event.reach()
                        .map(PathEvent.Region::text)
                        .orElse((event.window() > 0
                                        ? "the mean of " + config.observable() + " over a window of "
                                                + Findings.time(event.window())
                                        : config.observable())
                                + beyond)
                + when
                + before;
    }

    private String title() {
        String beyond = event.levels().side() == Event.Side.UPPER ? " >= threshold" : " <= threshold";
        String from = event.from() > 0 ? " from time " + Numbers.exact(event.from()) : "";
        if (event.kind() == PathEvent.Kind.MEAN) {
            return "P(the mean of Q" + from + beyond + ")";
        }
        return "P("
                + event.reach()
                        .map(PathEvent.Region::text)
                        .orElse((event.window() > 0
                                        ? "the mean of Q over a window of " + Numbers.exact(event.window())
                                        : "Q")
                                + beyond)
                + (!event.endless() && event.from() >= config.system().horizon()
                        ? " at the horizon"
                        : " at any time" + from)
                + event.before().map(region -> ", before " + region.text()).orElse("") + ")";
    }

    /** For each level that has a return time, in their order: the level, that time, and its interval. */
    private List<double[]> returnTimes() {
        List<double[]> rows = new ArrayList<>();
        for (int level = 0; level < result.timings().size() && event.reach().isEmpty(); level++) {
            Timing.Span span = result.timings().get(level).returnTime();
            Estimate estimate = result.tail().summary().estimates().get(level);
            if (span != null
                    && (estimate.reliable() || level < result.tail().levels().thresholds())) {
                double upper = Double.isFinite(span.upper()) ? span.upper() : Double.NaN;
                rows.add(new double[] {estimate.threshold(), span.value(), span.lower(), upper});
            }
        }
        rows.sort(Comparator.comparingDouble(row -> row[0]));
        return rows;
    }

    private static Figure returnLevels(List<double[]> rows) {
        String caption =
                "The level that is reached once in each time, on average.  The dashed lines are the ends of the 95% interval.";
        return Figure.of("return-levels", "Level against return time", caption, () -> {
            IntFunction<double[]> exponents =
                    column -> Vectors.of(rows, row -> Math.log10(Double.isNaN(row[column]) ? row[1] : row[column]));
            double[] levels = column(rows, 0);
            return Plot.linear("log10 of the return time", "level")
                    .thin("95% interval", exponents.apply(2), levels, Plot.ORANGE, true)
                    .thin("upper end", exponents.apply(3), levels, Plot.ORANGE, false)
                    .line("return level", exponents.apply(1), levels, Plot.BLUE)
                    .points("estimates", exponents.apply(1), levels, Plot.BLUE)
                    .chart();
        });
    }

    private static Figure skill(Emulated emulated) {
        String caption = "The share of the observable's variance that is foreseen at each lead, on " + emulated.runs()
                + " true runs that the emulator was not trained on." + emulated.sentence();
        return Figure.of(
                "emulator-skill",
                "How far the emulator sees",
                caption,
                () -> Plot.linear("lead", "share of the variance")
                        .line("with the emulator", emulated.leads(), emulated.skill(), Plot.BLUE)
                        .line("without it", emulated.leads(), emulated.plainSkill(), Plot.ORANGE)
                        .fromZero()
                        .chart());
    }

    /** Paths are picked in proportion to their weights, so that the picture shows each route as often as it is taken. */
    private Figure paths(String name, String title, int across, int up) {
        String caption = "Paths that reached the event"
                + (event.levels().thresholds().size() > 1 ? " at its rarest threshold" : "")
                + ", picked in proportion to their probability. Each ends in a square.";
        return Figure.of(name, title, caption, () -> {
            Plot plot = Plot.linear(
                    columns().get(across),
                    up == 1 && event.window() > 0
                            ? "mean over the window"
                            : columns().get(up));
            List<double[]> ends = new ArrayList<>();
            double owed = 0.5;
            for (PathSummary.Path path : result.paths()) {
                owed += DRAWN * path.weight();
                if (owed >= 1) {
                    List<double[]> rows = List.of(path.rows());
                    String label = ends.isEmpty() ? "paths" : "path " + ends.size();
                    plot.thin(label, column(rows, across), column(rows, up), Plot.BLUE, ends.isEmpty());
                    ends.add(rows.get(rows.size() - 1));
                    owed -= Math.floor(owed);
                }
            }
            return plot.points("ends", column(ends, across), column(ends, up), Plot.ORANGE)
                    .chart();
        });
    }

    private String pathsTable() {
        StringBuilder csv = new StringBuilder(Csv.titles(joined(List.of("path", "weight"), columns())));
        for (int index = 0; index < result.paths().size(); index++) {
            PathSummary.Path path = result.paths().get(index);
            for (double[] row : path.rows()) {
                csv.append(index + "," + Csv.cells(path.weight()) + "," + Csv.cells(row) + "\n");
            }
        }
        return csv.toString();
    }

    /** The names of a path's columns. */
    private List<String> columns() {
        List<String> own = config.system().names().variables();
        return Stream.concat(
                        Stream.of("time", "observable"),
                        IntStream.range(0, result.paths().get(0).rows()[0].length - 2)
                                .mapToObj(j -> own.isEmpty() ? "x" + j : own.get(j)))
                .toList();
    }

    private static double[] column(List<double[]> rows, int column) {
        return rows.stream().mapToDouble(row -> row[column]).toArray();
    }

    private static TailResult withoutThreshold(TailResult tail) {
        UnaryOperator<List<Estimate>> bare = estimates -> estimates.stream()
                .map(one -> new Estimate(
                        Double.NaN, one.probability(), one.standardError(), one.lower(), one.upper(), one.doubts()))
                .toList();
        List<Witness> witnesses = tail.evidence().witnesses().stream()
                .map(one -> new Witness(one.name(), one.exact(), bare.apply(one.estimates()), one.trajectories()))
                .toList();
        TailResult.Evidence evidence = new TailResult.Evidence(
                tail.evidence().reason(), witnesses, List.of(), tail.evidence().onePopulation());
        return tail.with(bare.apply(tail.summary().estimates()), evidence);
    }
}
