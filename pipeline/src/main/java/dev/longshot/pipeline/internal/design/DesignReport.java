package dev.longshot.pipeline.internal.design;

import dev.longshot.datasets.DataFileException;
import dev.longshot.models.design.Density;
import dev.longshot.models.design.Runs;
import dev.longshot.models.design.Surrogate;
import dev.longshot.pipeline.internal.estimate.ResultJson;
import dev.longshot.pipeline.internal.report.Csv;
import dev.longshot.pipeline.internal.report.Finding;
import dev.longshot.pipeline.internal.report.Page;
import dev.longshot.pipeline.internal.report.Report;
import dev.longshot.pipeline.internal.report.RunFolder;
import dev.longshot.pipeline.internal.report.TextTable;
import dev.longshot.pipeline.internal.settings.InputFile;
import dev.longshot.pipeline.internal.store.StageStore;
import dev.longshot.pipeline.internal.support.AtomicFiles;
import dev.longshot.pipeline.internal.support.Json;
import dev.longshot.pipeline.internal.support.Progress;
import dev.longshot.pipeline.internal.support.Version;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.draws.SubsetSimulation;
import dev.longshot.sampling.internal.math.Numbers;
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
     */
    public void publish(DesignStages found, List<StageStore.Entry> stages, Optional<InputFile> table) {
        Map<String, Double> seconds = new LinkedHashMap<>();
        stages.forEach(stage -> seconds.put(stage.name(), stage.seconds()));
        // Beside true runs, a surrogate that cannot be fitted is no loss.
        Optional<SurrogateAnalysis> study = found.experiments()
                .filter(experiments ->
                        found.direct().isEmpty() || experiments.runs().informative())
                .map(experiments -> {
                    try (Progress progress = new Progress("analysis", folder.terminal())) {
                        SurrogateAnalysis analysis = SurrogateAnalysis.of(
                                config,
                                experiments,
                                found.direct().isEmpty(),
                                problem -> new DataFileException(
                                        table.orElse(config.file()).path(), problem),
                                total -> workers.reportingTo(progress.start(total)));
                        seconds.put("analysis", progress.finish());
                        return analysis;
                    }
                });
        List<InputFile> sources = Stream.of(
                        Stream.of(config.file()), table.stream(), config.variables().files().stream())
                .flatMap(files -> files)
                .toList();
        ReliabilityAnswer answer = ReliabilityAnswer.of(config, found, study);
        ResultJson.Cost cost = DesignJson.cost(answer, study, stages, seconds);
        Finding finding = DesignFinding.of(config, answer, study, stages, cost);
        DesignJson result = DesignJson.of(config, answer, study, stages, cost, finding, sources);
        Event.Side side = config.question().side();
        List<TextTable> answers = Stream.of(
                        TextTable.ofEstimates(config.output(), side, answer.estimates(), Optional.empty()),
                        ReliabilityTables.levels(config.output(), side, result),
                        ReliabilityTables.indices(result))
                .filter(one -> !one.rows().isEmpty())
                .toList();
        List<TextTable> tables = Stream.of(
                        answers.stream(),
                        result.reliability().stream().map(ReliabilityTables::inputs),
                        study.map(this::fitted).stream(),
                        found.direct().map(direct -> TextTable.ofStages(stages, 1)).stream())
                .flatMap(part -> part)
                .toList();
        Report report = new Report(
                name,
                summary(answer, study),
                finding,
                result.warnings(),
                tables.get(0),
                Stream.concat(
                                study.stream()
                                        .flatMap(
                                                one -> DesignFigures.of(
                                                        config,
                                                        one,
                                                        table.isEmpty()
                                                                ? config.layout()
                                                                        .initial()
                                                                : 0)
                                                        .stream()),
                                found.direct().stream().flatMap(direct -> DesignFigures.ofReplicates(answer).stream()))
                        .toList(),
                tables.subList(1, tables.size()),
                config.resolved().yaml());
        folder.publish(report, files(answer, study, result), sources);
        folder.announce(Page.REPORT, report, answers.stream().skip(1).toList());
    }

    private String summary(ReliabilityAnswer answer, Optional<SurrogateAnalysis> study) {
        String runs = Numbers.count(answer.trueRuns());
        return study.map(one -> "The design has " + one.experiments().summary() + ". ")
                        .orElse("") + "The seed was " + config.seed() + ", with Longshot "
                + Version.current() + ". "
                + switch (answer.method()) {
                    case "design" -> "The results";
                    case "corrected-design" ->
                        "The probabilities come from " + runs
                                + " more runs, which the surrogate steered. The figures and the design points";
                    default ->
                        "The probabilities come from " + runs + " true runs, by "
                                + (answer.method().equals(SubsetSimulation.TYPE)
                                        ? "subset simulation."
                                        : "importance sampling about the design points.")
                                + (study.isPresent() ? " The density and its figures" : "");
                }
                + (study.isPresent()
                        ? " are those of a Gaussian process fitted to the design's runs. Its intervals cannot allow for a feature that no run came near."
                        : "")
                + (config.outputs().several()
                        ? " The event is that "
                                + (config.outputs().series()
                                        ? "any one of the outputs reaches its limit."
                                        : "all the outputs reach their limits.")
                        : "");
    }

    private Map<String, AtomicFiles.Content> files(
            ReliabilityAnswer answer, Optional<SurrogateAnalysis> study, DesignJson result) {
        Map<String, AtomicFiles.Content> files = new LinkedHashMap<>();
        study.ifPresent(one -> {
            Density density = one.density();
            files.put("samples.csv", AtomicFiles.text(samples(one.experiments().runs())));
            files.put(
                    "density.csv",
                    AtomicFiles.text(
                            Csv.ofDensity(density.values(), density.densities(), density.lower(), density.upper())));
            files.put(SURROGATE, one.surrogate().archive()::write);
        });
        if (answer.trueRuns() > 0
                || (config.budgeted() && config.strategy().estimator().isEmpty())) {
            files.put("replicates.csv", AtomicFiles.text(Csv.ofReplicates(answer.estimates(), answer.replicates())));
        }
        files.put("result.json", AtomicFiles.text(Json.write(result)));
        return files;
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
    private String samples(Runs runs) {
        return IntStream.range(0, runs.size())
                .mapToObj(i -> Csv.cells(config.variables().whole(runs.points()[i])) + ","
                        + (Double.isInfinite(runs.outputs()[i]) ? "NaN" : Csv.cells(runs.outputs()[i]))
                        + "\n")
                .collect(Collectors.joining(
                        "",
                        Csv.titles(Stream.concat(config.variables().names().stream(), Stream.of(config.output()))
                                .toList()),
                        ""));
    }
}
