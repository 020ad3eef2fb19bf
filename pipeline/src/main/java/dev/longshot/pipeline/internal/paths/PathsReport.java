package dev.longshot.pipeline.internal.paths;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import dev.longshot.datasets.DataFileException;
import dev.longshot.pipeline.internal.config.Config;
import dev.longshot.pipeline.internal.estimate.Method;
import dev.longshot.pipeline.internal.estimate.ResultJson;
import dev.longshot.pipeline.internal.external.RestartProcess;
import dev.longshot.pipeline.internal.report.Report;
import dev.longshot.pipeline.internal.report.RunFolder;
import dev.longshot.pipeline.internal.report.TextTable;
import dev.longshot.pipeline.internal.store.StateFolder;
import dev.longshot.pipeline.internal.support.AtomicFiles;
import dev.longshot.pipeline.internal.support.BadInputException;
import dev.longshot.pipeline.internal.support.Json;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.internal.along.PathEvent;
import dev.longshot.sampling.internal.along.Timing;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.paths.Keeping;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.KeptPaths;
import dev.longshot.sampling.internal.plan.Memory;
import dev.longshot.sampling.internal.plan.Plan;
import dev.longshot.sampling.internal.plan.Stages;
import dev.longshot.sampling.internal.plan.TailCurve;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.io.FileUtils;

/**
 * Adds the kept paths to what a method publishes, and the thresholds that are answered from them.
 *
 * @param config with the thresholds that the run was made for
 * @param asked all the thresholds, in the user's order
 */
public record PathsReport(Config config, List<Double> asked, Path folder) {
    /** Refuses paths that were asked for and would not fit on the disk. Large states lie there twice: with their stage, and in the file. */
    public static void requireRoom(Estimation job, Plan plan, Path folder) {
        job.keeping().filter(keeping -> keeping.keep().given()).ifPresent(keeping -> {
            double runs = Math.max(1, plan.cost().expected());
            double each = keeping.opaque() ? restartBytes(keeping) : keeping.stateBytes();
            double paths = Math.min(runs, keeping.paths(each));
            double bytes = keeping.times() * each * (keeping.opaque() ? paths : paths + Math.min(runs, 2 * paths));
            double free = (double) folder.toFile().getUsableSpace();
            // What an earlier attempt has written is on the disk already.
            if (bytes > free && bytes > free + (double) FileUtils.sizeOfDirectory(folder.toFile())) {
                throw job.setting("keep")
                        .error(String.format(
                                Locale.ROOT,
                                "%.0f paths of %d states would not fit on the disk: they need %.1f GB, and %s has %.1f GB free; lower keep.paths, or raise keep.every",
                                paths,
                                keeping.times(),
                                bytes / 1e9,
                                folder,
                                free / 1e9));
            }
            if (!keeping.spills()) {
                Memory.require(
                        job.setting("keep"),
                        6 * paths * keeping.times() * (keeping.simulator().dimension() + 10));
            }
        });
    }

    /** Those of a first state, which takes no steps. A job's cannot be known without a submission. */
    private static double restartBytes(Keeping keeping) {
        return keeping.simulator() instanceof RestartProcess program ? (double) program.stateBytes() : 1;
    }

    /** The thresholds of the run that a folder holds, if these are the same but for milder ones which its paths answer reliably. */
    public static Optional<List<Double>> earlierThresholds(Event event, Path folder) {
        try {
            return Optional.of(TailFile.read(folder))
                    .filter(tail -> tail.side() == event.side()
                            && event.thresholds().size() > tail.planned().size()
                            && event.thresholds().containsAll(tail.planned())
                            && event.thresholds().stream()
                                    .allMatch(threshold ->
                                            tail.planned().contains(threshold) || tail.vouchesFor(threshold)))
                    .map(TailFile::planned);
        } catch (BadInputException | DataFileException none) {
            return Optional.empty();
        }
    }

    /** The publication with all its files. */
    public Method.Publication complete(Method.Publication found, Optional<Stages.Kept> sample) {
        Method.Answered answered = found.answered().orElseThrow();
        Map<String, AtomicFiles.Content> files = new LinkedHashMap<>(found.files());
        Report report = found.report();
        RestartTable.clear(folder);
        if (sample.isPresent()) {
            boolean region = config.path().flatMap(PathEvent::reach).isPresent();
            KeptPaths kept = KeptPaths.of(
                    sample.get(),
                    region ? List.of(atZero(answered.levels().get(0))) : answered.levels(),
                    answered.thresholds());
            PathsFile paths = new PathsFile(kept, config.system());
            TailFile tail = new TailFile(
                    TailFile.FORMAT,
                    Config.tail(config.event().orElseThrow()),
                    config.event().orElseThrow().thresholds(),
                    region ? ResultJson.Row.plain(kept.thresholds()) : curve(kept, answered),
                    paths.layout(),
                    paths.bytes());
            files.put(RunFolder.PATHS, paths);
            files.put(RunFolder.TAIL, AtomicFiles.text(Json.compact(tail)));
            if (config.system().opaque() && kept.store() instanceof StateFolder store) {
                files.put(RunFolder.RESTARTS, AtomicFiles.text(new RestartTable(kept, store).publish(folder)));
            }
            List<String> notes = notes(kept);
            notes.forEach(answered.json().getAsJsonArray("warnings")::add);
            report = report.with(
                    withMilder(report.headline(), tail, answered.json()),
                    EventFigures.of(kept, config.system()),
                    notes);
        }
        files.put("result.json", AtomicFiles.text(Json.write(answered.json())));
        return new Method.Publication(report, files, found.remark(), found.answered());
    }

    /** A region is reached where its depth is 0. */
    private static Estimate atZero(Estimate own) {
        return new Estimate(0, own.probability(), own.standardError(), own.lower(), own.upper(), own.doubts());
    }

    private List<ResultJson.Row> curve(KeptPaths kept, Method.Answered answered) {
        boolean censored = config.path()
                .filter(event -> event.censors(config.system().horizon()))
                .isPresent();
        return TailCurve.of(kept, censored, answered.method()).estimates().stream()
                .map(own -> {
                    int level = answered.levels().stream()
                            .map(Estimate::threshold)
                            .toList()
                            .indexOf(own.threshold());
                    return ResultJson.Row.of(
                            own,
                            Double.NaN,
                            null,
                            level >= 0 && !answered.timings().isEmpty()
                                    ? answered.timings().get(level)
                                    : Timing.near(own, answered.levels(), answered.timings()));
                })
                .toList();
    }

    private List<String> notes(KeptPaths kept) {
        return kept.thresholds().stream()
                .filter(level -> config.keep().given()
                        && level.reliable()
                        && kept.beyond(level.threshold()).isEmpty())
                .limit(1)
                .map(level ->
                        "none of the kept paths reaches " + Numbers.exact(level.threshold()) + "; raise keep.paths")
                .toList();
    }

    /** Puts the estimates from the paths among the others, in the result and in its table. */
    private TextTable withMilder(TextTable headline, TailFile tail, JsonObject json) {
        List<List<String>> lines = new ArrayList<>();
        JsonArray rows = new JsonArray();
        for (double threshold : asked) {
            int own = tail.planned().indexOf(threshold);
            rows.add(own >= 0 ? json.getAsJsonArray("estimates").get(own) : Json.tree(tail.at(threshold)));
            List<String> line = own >= 0
                    ? headline.rows().get(own)
                    : TextTable.ofEstimates(
                                    "", tail.side(), List.of(tail.at(threshold).at(threshold)), Optional.empty())
                            .rows()
                            .get(0);
            lines.add(IntStream.range(0, headline.header().size())
                    .mapToObj(column -> column < line.size() ? line.get(column) : "")
                    .toList());
        }
        json.add("estimates", rows);
        return new TextTable(headline.title(), headline.header(), lines);
    }
}
