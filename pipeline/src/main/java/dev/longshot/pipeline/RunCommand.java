package dev.longshot.pipeline;

import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;

/** {@code longshot run}. */
@Command(name = "run", description = "Runs every stage that the configuration needs, and writes the report.")
final class RunCommand extends LongCommand {

    RunCommand(Terminal terminal, Stop stop) {
        super(terminal, stop);
    }

    @Override
    void execute(Config config) {

        carryOut(config, false, execution -> {
            StageStore store = execution.store();
            if (config.estimator() instanceof DensityConfig plan) {
                new DensityReport(config, new DensityStages(config, plan, store).run())
                        .publish(name(), execution.folder(), store.entries());
            } else {
                estimate(config, store, execution.folder());
            }
            store.requireComplete();
        });
    }

    @Override
    void execute(DesignConfig config) {
        BlackBoxConfig.Box box = config.requiredBox();
        carryOut(execution -> {
            // A black box outside Longshot is sent to a cluster one run at a time, so that blackbox.parallel holds.
            StageStore store = (box.outside().isPresent() ? execution.local() : execution).store();
            DesignStages found = DesignStages.run(config, box.make().apply(execution), store);
            new DesignReport(config, name(), execution.folder(), workers())
                    .publish(
                            found.experiments(),
                            store.entries(),
                            config.correction().flatMap(CorrectionConfig::model),
                            found.corrected());
            store.requireComplete();
        });
    }

    private void estimate(Config config, StageStore store, RunFolder folder) {
        EstimateStages stages = new EstimateStages(config, store);

        // A budget that cannot cover the set-up is refused before any of it is spent.
        terminal().note("Expected cost: " + Numbers.count(Forecast.of(config).trajectories()) + " trajectories");
        Outcome outcome = stages.run();
        Result result = Result.of(config, outcome, store.entries());
        Report report = report(config, outcome, result);
        folder.publishRun(config, outcome, result, report);
        folder.announce(Page.REPORT, report);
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
