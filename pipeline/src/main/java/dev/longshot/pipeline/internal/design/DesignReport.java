package dev.longshot.pipeline.internal.design;

import dev.longshot.models.design.Density;
import dev.longshot.models.design.Surrogate;
import dev.longshot.pipeline.internal.estimate.ResultJson;
import dev.longshot.pipeline.internal.report.Csv;
import dev.longshot.pipeline.internal.report.Figure;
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
        boolean answering = found.direct().isEmpty();
        Optional<SurrogateAnalysis> study = found.experiments()
                .filter(experiments -> answering || experiments.lack().isEmpty())
                .map(experiments -> analyse(experiments, answering, table.orElse(config.file()), seconds));
        List<InputFile> sources = new ArrayList<>(List.of(config.file()));
        table.ifPresent(sources::add);
        sources.addAll(config.tables());
        ReliabilityAnswer answer = ReliabilityAnswer.of(config, found, study);
        ResultJson.Cost cost = DesignJson.cost(answer, stages, seconds);
        Finding finding = DesignFinding.of(config, answer, stages, cost);
        DesignJson result = DesignJson.of(config, answer, stages, cost, finding, sources);
        Event.Side side = config.question().side();
        List<TextTable> answers = Stream.of(
                        TextTable.ofEstimates(config.output(), side, answer.estimates(), Optional.empty()),
                        ReliabilityTables.levels(config.output(), side, result),
                        ReliabilityTables.indices(result),
                        ReliabilityTables.sobol(
                                config.output(),
                                study.map(SurrogateAnalysis::sensitivities).orElse(List.of())))
                .filter(one -> !one.rows().isEmpty())
                .toList();
        List<TextTable> tables = new ArrayList<>(answers);
        result.reliability().stream()
                .filter(row -> !row.shares().isEmpty())
                .forEach(row -> tables.add(ReliabilityTables.inputs(row)));
        List<Figure> figures = new ArrayList<>();
        if (study.isPresent()) {
            Map<String, Surrogate> each = study.get().surrogate().outputs();
            (each.isEmpty() ? Map.of(config.output(), study.get().surrogate()) : each)
                    .forEach((output, own) ->
                            tables.add(fitted(output, own, study.get().experiments())));
            figures.addAll(DesignFigures.of(
                    config, study.get(), table.isEmpty() ? config.layout().initial() : 0));
        }
        if (found.direct().isPresent()) {
            tables.add(TextTable.ofStages(stages, 1));
            figures.addAll(DesignFigures.ofReplicates(answer));
        }
        Report report = new Report(
                name,
                summary(answer),
                finding,
                result.warnings(),
                tables.get(0),
                figures,
                tables.subList(1, tables.size()),
                config.resolved().yaml());
        folder.publish(report, files(answer, result), sources);
        folder.announce(Page.REPORT, report, answers.stream().skip(1).toList());
    }

    private SurrogateAnalysis analyse(
            Experiments experiments, boolean answering, InputFile source, Map<String, Double> seconds) {
        try (Progress progress = new Progress("analysis", folder.terminal())) {
            SurrogateAnalysis analysis = SurrogateAnalysis.of(
                    config, experiments, answering, source, total -> workers.reportingTo(progress.start(total)));
            seconds.put("analysis", progress.finish());
            return analysis;
        }
    }

    private String summary(ReliabilityAnswer answer) {
        Optional<SurrogateAnalysis> study = answer.study();
        StringBuilder text = new StringBuilder();
        study.ifPresent(one -> text.append("The design has " + one.experiments().summary() + ". "));
        text.append("The seed was " + config.seed() + ", with Longshot " + Version.current() + ". ");
        String source = "The probabilities come from " + Numbers.count(answer.trueRuns());
        if (answer.bySurrogate()) {
            text.append("The results");
        } else if (answer.method().equals("corrected-design")) {
            text.append(source + " more runs, which the surrogate steered. The figures and the design points");
        } else {
            String method = answer.method().equals(SubsetSimulation.TYPE)
                    ? "subset simulation."
                    : "importance sampling about the design points.";
            text.append(
                    source + " true runs, by " + method + (study.isPresent() ? " The density and its figures" : ""));
        }
        if (study.isPresent()) {
            text.append(
                    " are those of a Gaussian process fitted to the design's runs. Its intervals cannot allow for a feature that no run came near.");
        }
        if (study.isPresent() && config.inputs().constrained()) {
            text.append(" There are no Sobol indices, since under a constraint no input varies by itself.");
        }
        return text + (config.outputs().several() ? " The event is that " + config.jointEvent() + "." : "");
    }

    private Map<String, AtomicFiles.Content> files(ReliabilityAnswer answer, DesignJson result) {
        Map<String, AtomicFiles.Content> files = new LinkedHashMap<>();
        answer.study().ifPresent(one -> {
            Density density = one.density();
            files.put("samples.csv", AtomicFiles.text(one.experiments().csv()));
            String bins = Csv.ofDensity(density.values(), density.densities(), density.lower(), density.upper());
            files.put("density.csv", AtomicFiles.text(bins));
            files.put(SURROGATE, one.surrogate().archive()::write);
        });
        if (answer.trueRuns() > 0
                || (config.budgeted() && config.strategy().estimator().isEmpty())) {
            files.put("replicates.csv", AtomicFiles.text(Csv.ofReplicates(answer.estimates(), answer.replicates())));
        }
        files.put("result.json", AtomicFiles.text(Json.write(result)));
        return files;
    }

    private TextTable fitted(String output, Surrogate surrogate, Experiments experiments) {
        LeftOutRuns left = LeftOutRuns.of(surrogate);
        String modelled = surrogate.classifies()
                ? "a classifier of " + output
                : surrogate.logarithmic() ? "ln " + output : output;
        List<List<String>> rows = new ArrayList<>(List.of(
                List.of("runs", experiments.summary()),
                List.of("model", modelled + ", " + surrogate.kernel() + " kernel"),
                List.of(
                        "leave-one-out error",
                        Numbers.brief(left.error()) + " (" + Numbers.percent(left.relativeError())
                                + " of the outputs' deviation)"),
                List.of("left-out runs within their 95% interval", Numbers.percent(left.coverage())),
                List.of("noise in " + modelled, Numbers.brief(surrogate.noise()))));
        for (int j = 0; j < surrogate.inputs().size(); j++) {
            rows.add(List.of(
                    "length scale of " + surrogate.inputs().get(j),
                    Numbers.brief(surrogate.lengthScales()[j]) + " of its range"));
        }
        return new TextTable(
                "The surrogate" + (config.outputs().separate().isPresent() ? " of " + output : ""),
                List.of("measure", "value"),
                rows);
    }
}
