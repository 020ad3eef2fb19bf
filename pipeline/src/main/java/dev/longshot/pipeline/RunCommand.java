package dev.longshot.pipeline;

import dev.longshot.models.design.BlackBox;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine.Command;

/** {@code longshot run}. */
@Command(name = "run", description = "Runs every stage that the configuration needs, and writes the report.")
final class RunCommand extends ConfigCommand {
    RunCommand(Terminal terminal) {
        super(terminal);
    }

    @Override
    void execute(Config config) {
        RunFolder folder = folder();
        StageStore store = new StageStore(folder.path(), workers(), terminal());
        if (config.estimator() instanceof DensityConfig plan) {
            new DensityReport(config, new DensityStages(config, plan, store).run())
                    .publish(name(), folder, store.entries());
            return;
        }
        EstimateStages stages = new EstimateStages(config, store);
        config.checkFiles();
        // A budget that cannot cover the set-up is refused before any of it is spent.
        terminal().note("Expected cost: " + Numbers.count(Forecast.of(config).trajectories()) + " trajectories");
        Outcome outcome = stages.run();
        Result result = Result.of(config, outcome, store.entries());
        Report report = report(config, outcome, result);
        folder.publishRun(config, outcome, result, report);
        folder.announce(report);
    }

    @Override
    void execute(DesignConfig config) {
        RunFolder folder = folder();
        StageStore store = new StageStore(folder.path(), workers(), terminal());
        BlackBox box = config.requiredBox().make().apply(folder);
        Optional<InputFile> model = config.correction().flatMap(CorrectionConfig::model);
        Experiments experiments = model.map(file -> Experiments.stored(config, file))
                .orElseGet(() -> Experiments.make(config, box, store));
        Optional<Findings> corrected = config.correction()
                .filter(correction -> experiments.runs().informative())
                .map(correction -> correction.run(config, box, experiments.runs(), store));
        new DesignReport(config, name(), folder, workers()).publish(experiments, store.entries(), model, corrected);
    }

    private Report report(Config config, Outcome outcome, Result result) {
        List<Figure> figures = new ArrayList<>(EstimateFigures.of(config, outcome));
        figures.addAll(PathFigures.of(outcome));
        List<TextTable> details = new ArrayList<>(List.of(
                TextTable.ofStages(result.stages(), result.cost().stepsPerTrajectory()),
                TextTable.ofClones(outcome.findings())));
        outcome.learned().ifPresent(learned -> {
            figures.add(ModelFigures.clones(learned.example()));
            figures.addAll(ModelFigures.of(learned.gan()));
            details.add(TextTable.ofModel(learned.gan().assessment()));
        });
        String calibration = outcome.learned()
                .flatMap(Outcome.Learned::calibration)
                .map(c -> " The clones' Q is moved from their parent's by " + Numbers.brief(c.offset())
                        + ", which matches the pilot's tail at "
                        + Numbers.brief(c.level()) + ". Without that, the probability there was "
                        + Numbers.brief(c.uncalibratedRatio())
                        + " times the pilot's. The errors include what remains uncertain.")
                .orElse("");
        String summary = config.system().equations() + "; "
                + Numbers.count(outcome.findings().replicates().length) + " replicates of "
                + Numbers.count(config.estimator().size().particles()) + " particles; seed " + config.seed()
                + "; Longshot "
                + Longshot.version() + "." + calibration;
        return new Report(
                name(),
                summary,
                result.warnings(),
                TextTable.ofEstimates("Q(T)", outcome.levels().all().side(), outcome.estimates(), outcome.comparison()),
                figures,
                details,
                config.resolved().yaml());
    }
}
