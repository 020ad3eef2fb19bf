package dev.longshot.pipeline.internal.design;

import dev.longshot.datasets.DataFileException;
import dev.longshot.models.design.Density;
import dev.longshot.models.design.Runs;
import dev.longshot.models.design.Surrogate;
import dev.longshot.pipeline.internal.report.Csv;
import dev.longshot.pipeline.internal.report.Page;
import dev.longshot.pipeline.internal.report.Report;
import dev.longshot.pipeline.internal.report.RunFolder;
import dev.longshot.pipeline.internal.report.TextTable;
import dev.longshot.pipeline.internal.settings.InputFile;
import dev.longshot.pipeline.internal.store.StageStore;
import dev.longshot.pipeline.internal.support.AtomicFiles;
import dev.longshot.pipeline.internal.support.Json;
import dev.longshot.pipeline.internal.support.Progress;
import dev.longshot.pipeline.internal.support.Terminal;
import dev.longshot.pipeline.internal.support.Version;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.plan.TailSummary;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Turns a design's runs into its files, its page and the words on the terminal. */
public record DesignReport(DesignConfig config, String name, RunFolder folder, Workers workers) {
    public static final String SURROGATE = "surrogate.npz";

    /**
     * Analyses the runs and publishes the results.
     *
     * @param stages those that made the runs
     * @param table the file that they were read from instead
     * @param corrected the probabilities from more true runs, which then take the place of the surrogate's
     */
    public void publish(
            Experiments experiments,
            List<StageStore.Entry> stages,
            Optional<InputFile> table,
            Optional<TailSummary> corrected) {
        Terminal terminal = folder.terminal();
        Map<String, Double> seconds = new LinkedHashMap<>();
        stages.forEach(stage -> seconds.put(stage.name(), stage.seconds()));
        SurrogateAnalysis study;
        try (Progress progress = new Progress("analysis", terminal)) {
            study = SurrogateAnalysis.of(
                    config,
                    experiments,
                    problem -> new DataFileException(table.orElse(config.file()).path(), problem),
                    total -> workers.reportingTo(progress.start(total)));
            seconds.put("analysis", progress.finish());
        }
        List<InputFile> sources =
                Stream.concat(Stream.of(config.file()), table.stream()).toList();
        DesignJson result = DesignJson.of(config, study, corrected, stages, seconds, sources);
        TextTable fitted = fitted(study);
        Optional<TextTable> answer = config.event()
                .map(event -> TextTable.ofEstimates(
                        config.output(),
                        event.side(),
                        corrected.map(TailSummary::estimates).orElse(study.estimates()),
                        Optional.empty()));
        Report report = new Report(
                name,
                experiments.summary() + "; seed " + config.seed() + "; Longshot " + Version.current()
                        + corrected
                                .map(summary -> ". The probabilities come from " + Numbers.count(summary.steps())
                                        + " more runs, which the surrogate steered. The figures")
                                .orElse(". The results")
                        + " are those of a Gaussian process fitted to the runs. Its intervals cannot allow for a feature that no run came near.",
                result.warnings(),
                answer.orElse(fitted),
                DesignFigures.of(config, study, table.isEmpty() ? config.initial() : 0),
                answer.isPresent() ? List.of(fitted) : List.of(),
                config.resolved().yaml());
        Density density = study.density();
        Map<String, AtomicFiles.Content> files = new LinkedHashMap<>();
        files.put("samples.csv", AtomicFiles.text(samples(experiments)));
        files.put(
                "density.csv",
                AtomicFiles.text(
                        Csv.ofDensity(density.values(), density.densities(), density.lower(), density.upper())));
        files.put(SURROGATE, study.surrogate().archive()::write);
        corrected.ifPresent(summary -> files.put(
                "replicates.csv", AtomicFiles.text(Csv.ofReplicates(summary.estimates(), summary.replicates()))));
        files.put("result.json", AtomicFiles.text(Json.write(result)));
        folder.publish(report, files, sources);
        folder.announce(Page.REPORT, report);
    }

    private TextTable fitted(SurrogateAnalysis study) {
        Surrogate surrogate = study.surrogate();
        String modelled = surrogate.logarithmic() ? "ln " + config.output() : config.output();
        List<List<String>> rows = new ArrayList<>(List.of(
                List.of("runs", study.experiments().summary()),
                List.of("model", modelled + ", " + surrogate.kernel() + " kernel"),
                List.of(
                        "leave-one-out error",
                        Numbers.brief(study.leftOutError()) + " (" + Numbers.percent(study.relativeError())
                                + " of the outputs' deviation)"),
                List.of("left-out runs within their 95% interval", Numbers.percent(study.coverage())),
                List.of("noise in " + modelled, Numbers.brief(surrogate.noise()))));
        for (int j = 0; j < surrogate.inputs().size(); j++) {
            rows.add(List.of(
                    "length scale of " + surrogate.inputs().get(j),
                    Numbers.brief(surrogate.lengthScales()[j]) + " of its range"));
        }
        return new TextTable("The surrogate", List.of("measure", "value"), rows);
    }

    /** {@code samples.csv}, which reads back as the same runs: a pending output is empty, and a failed one NaN. */
    private String samples(Experiments experiments) {
        Runs runs = experiments.runs();
        return IntStream.range(0, runs.size())
                .mapToObj(i -> Csv.cells(runs.points()[i]) + ","
                        + (experiments.failed().contains(runs.points()[i]) ? "NaN" : Csv.cells(runs.outputs()[i]))
                        + "\n")
                .collect(Collectors.joining(
                        "",
                        Csv.titles(Stream.concat(config.inputs().names().stream(), Stream.of(config.output()))
                                .toList()),
                        ""));
    }
}
