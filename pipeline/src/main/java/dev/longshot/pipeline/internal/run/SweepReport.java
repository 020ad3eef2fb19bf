package dev.longshot.pipeline.internal.run;

import com.google.gson.JsonObject;
import dev.longshot.pipeline.internal.estimate.Method;
import dev.longshot.pipeline.internal.estimate.ResultJson;
import dev.longshot.pipeline.internal.report.Figure;
import dev.longshot.pipeline.internal.report.Finding;
import dev.longshot.pipeline.internal.report.Plot;
import dev.longshot.pipeline.internal.report.Report;
import dev.longshot.pipeline.internal.report.TextTable;
import dev.longshot.pipeline.internal.support.AtomicFiles;
import dev.longshot.pipeline.internal.support.Json;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.plan.Ratio;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The page and the result of a sweep. The result has the fields of the first value's run, and {@code sweep}.
 *
 * @param runs what was published at each value
 */
public record SweepReport(Sweep sweep, List<Method.Publication> runs) {
    /** What a sweep adds to {@code result.json}. Its fields are a contract. */
    public record Added(List<Entry> sweep) {}

    record Entry(
            double value, String folder, List<ResultJson.Row> estimates, List<RatioRow> ratios, ResultJson.Cost cost) {}

    /** @param interval an unbounded end is null */
    record RatioRow(
            @Nullable Double threshold, @Nullable Double ratio, List<@Nullable Double> interval, boolean reliable) {}

    /** The fields that are read back from a value's result. */
    private record Result(List<ResultJson.Row> estimates, ResultJson.Cost cost) {}

    /** The page and its files. */
    public Method.Publication publication(String title, String configuration) {
        List<Entry> entries =
                IntStream.range(0, runs.size()).mapToObj(this::entry).toList();
        List<String> warnings = IntStream.range(0, runs.size())
                .boxed()
                .flatMap(index ->
                        runs.get(index).report().warnings().stream().map(warning -> at(index) + ", " + warning))
                .toList();
        List<ResultJson.Row> rows =
                entries.stream().flatMap(entry -> entry.estimates.stream()).toList();
        Finding.Verdict verdict = Finding.Verdict.of(
                rows.stream().filter(ResultJson.Row::reliable).count(), rows.size());
        long trajectories = entries.stream()
                .map(Entry::cost)
                .mapToLong(cost -> (cost.estimatorSteps() + cost.setupSteps() + cost.comparisonSteps())
                        / cost.stepsPerTrajectory())
                .sum();
        Finding finding = new Finding(
                answer(entries.get(entries.size() - 1)),
                verdict,
                verdict == Finding.Verdict.RELIABLE
                        ? "Quote each ratio with its interval."
                        : "Do not act on a ratio that is not reliable; each value's own report says why.",
                List.of(),
                warnings,
                "The work came to " + Numbers.count(trajectories) + " trajectories.");
        Report report = new Report(
                title,
                "The job was run at " + runs.size() + " values of " + sweep.setting()
                        + ". Each has its own report and paths, in sweep/1, sweep/2 and so on.",
                finding,
                warnings,
                table(entries),
                List.of(figure(entries)),
                List.of(),
                configuration);
        JsonObject json = runs.get(0).answered().orElseThrow().json().deepCopy();
        json.addProperty("answer", finding.answer());
        json.addProperty("advice", finding.guidance());
        json.add("warnings", Json.tree(warnings));
        Json.tree(new Added(entries)).getAsJsonObject().asMap().forEach(json::add);
        return new Method.Publication(report, Map.of("result.json", AtomicFiles.text(Json.write(json))), "");
    }

    private Result result(int index) {
        return Json.read(Json.compact(runs.get(index).answered().orElseThrow().json()), Result.class);
    }

    private Entry entry(int index) {
        Result own = result(index);
        List<ResultJson.Row> first = result(0).estimates;
        return new Entry(
                sweep.number(index),
                Sweep.KEY + "/" + (index + 1),
                own.estimates,
                IntStream.range(0, first.size())
                        .mapToObj(level -> {
                            Ratio ratio = index == 0
                                    ? new Ratio(1, 1, 1, first.get(level).reliable())
                                    : Ratio.of(
                                            own.estimates.get(level).at(0),
                                            first.get(level).at(0));
                            return new RatioRow(
                                    first.get(level).threshold(),
                                    ResultJson.Row.known(ratio.value()),
                                    Arrays.asList(ratio.lower(), Double.isFinite(ratio.upper()) ? ratio.upper() : null),
                                    ratio.reliable());
                        })
                        .toList(),
                own.cost);
    }

    private String at(int index) {
        return "at " + sweep.setting() + " = " + sweep.values().get(index);
    }

    /** Of the rarest threshold whose ratio is reliable, or else of the first. */
    private String answer(Entry last) {
        RatioRow row = IntStream.range(0, last.ratios.size())
                .filter(level -> last.ratios.get(level).reliable)
                .boxed()
                .min(Comparator.comparingDouble(
                        level -> last.estimates.get(level).probability()))
                .map(last.ratios::get)
                .orElse(last.ratios.get(0));
        String event = row.threshold == null ? "The event" : "The threshold " + Numbers.exact(row.threshold);
        return row.ratio == null
                ? event + " was not reached at both the first value and the last, so the ratio is unknown."
                : event + " is " + (row.reliable ? "" : "perhaps ") + Numbers.brief(row.ratio) + " times as likely "
                        + at(runs.size() - 1) + " as at " + sweep.values().get(0) + " (95% interval " + interval(row)
                        + ").";
    }

    private static String interval(RatioRow row) {
        Double upper = row.interval.get(1);
        return Numbers.brief(Objects.requireNonNull(row.interval.get(0)))
                + (upper == null ? " or more" : " to " + Numbers.brief(upper));
    }

    private TextTable table(List<Entry> entries) {
        List<List<String>> rows = new ArrayList<>();
        for (int index = 0; index < entries.size(); index++) {
            for (int level = 0; level < entries.get(index).ratios.size(); level++) {
                RatioRow ratio = entries.get(index).ratios.get(level);
                List<String> own = runs.get(index).report().headline().rows().get(level);
                rows.add(List.of(
                        sweep.values().get(index),
                        own.get(0),
                        own.get(1),
                        own.get(3),
                        ratio.ratio == null ? "unknown" : Numbers.brief(ratio.ratio),
                        index == 0 ? "" : interval(ratio),
                        ratio.reliable ? "yes" : "NO"));
            }
        }
        return new TextTable(
                runs.get(0).report().headline().title(),
                List.of(
                        sweep.setting(),
                        "threshold",
                        "probability",
                        "95% interval",
                        "ratio to the first",
                        "its 95% interval",
                        "reliable"),
                rows);
    }

    private Figure figure(List<Entry> entries) {
        return Figure.of(
                "sweep", "Probability against " + sweep.setting(), "The estimates, with their 95% bands.", () -> {
                    List<Entry> sorted = entries.stream()
                            .sorted(Comparator.comparingDouble(Entry::value))
                            .toList();
                    double[] values = Vectors.of(sorted, Entry::value);
                    Plot plot = Plot.logarithmic(sweep.setting(), "probability");
                    IntStream.range(
                                    0,
                                    Math.min(
                                            Plot.COLOURS.size(),
                                            sorted.get(0).estimates.size()))
                            .forEach(level -> {
                                List<ResultJson.Row> rows = sorted.stream()
                                        .map(entry -> entry.estimates.get(level))
                                        .toList();
                                String name = runs.get(0)
                                        .report()
                                        .headline()
                                        .rows()
                                        .get(level)
                                        .get(0);
                                plot.band(
                                                name + " band",
                                                values,
                                                Vectors.of(
                                                        rows,
                                                        row -> row.interval().get(0)),
                                                Vectors.of(
                                                        rows,
                                                        row -> row.interval().get(1)),
                                                Plot.COLOURS.get(level))
                                        .line(
                                                name,
                                                values,
                                                Vectors.of(rows, ResultJson.Row::probability),
                                                Plot.COLOURS.get(level));
                            });
                    return plot.chart();
                });
    }
}
