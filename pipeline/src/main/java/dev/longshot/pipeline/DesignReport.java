package dev.longshot.pipeline;

import dev.longshot.datasets.DataFileException;
import dev.longshot.models.design.Density;
import dev.longshot.models.design.Surrogate;
import dev.longshot.sampling.Workers;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Turns a design's runs into its files, its page and the words on the terminal. */
record DesignReport(DesignConfig config, String name, RunFolder folder, Workers workers) {
    static final String SURROGATE = "surrogate.npz";

    /**
     * Analyses the runs and publishes the results.
     *
     * @param stages those that made the runs
     * @param table the file that they were read from instead
     * @param corrected the probabilities from more true runs, which then take the place of the surrogate's
     */
    void publish(
            Experiments experiments,
            List<StageStore.Entry> stages,
            Optional<InputFile> table,
            Optional<Findings> corrected) {
        Terminal terminal = folder.terminal();
        Map<String, Double> seconds = new LinkedHashMap<>();
        stages.forEach(stage -> seconds.put(stage.name(), stage.seconds()));
        Study study;
        try (Progress progress = new Progress("analysis", terminal)) {
            study = Study.of(
                    config,
                    experiments,
                    problem -> new DataFileException(table.orElse(config.file()).path(), problem),
                    total -> workers.reportingTo(progress.start(total)));
            seconds.put("analysis", progress.finish());
        }
        List<InputFile> sources =
                Stream.concat(Stream.of(config.file()), table.stream()).toList();
        DesignResult result = DesignResult.of(config, study, corrected, stages, seconds, sources);
        TextTable fitted = fitted(study);
        Optional<TextTable> answer = config.event()
                .map(event -> TextTable.ofEstimates(
                        config.output(),
                        event.side(),
                        corrected.map(Findings::estimates).orElse(study.estimates()),
                        Optional.empty()));
        Report report = new Report(
                name,
                experiments.summary() + "; seed " + config.seed() + "; Longshot " + Longshot.version()
                        + corrected
                                .map(findings -> ". The probabilities come from " + Numbers.count(findings.steps())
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
        files.put("samples.csv", AtomicFiles.text(Csv.ofRuns(config, experiments)));
        files.put(
                "density.csv",
                AtomicFiles.text(
                        Csv.ofDensity(density.values(), density.densities(), density.lower(), density.upper())));
        files.put(SURROGATE, study.surrogate().archive()::write);
        corrected.ifPresent(findings -> files.put(
                "replicates.csv", AtomicFiles.text(Csv.ofReplicates(findings.estimates(), findings.replicates()))));
        files.put("result.json", AtomicFiles.text(Json.write(result)));
        folder.publish(report, files, sources);
        folder.announce(Page.REPORT, report);
    }

    private TextTable fitted(Study study) {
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
}
