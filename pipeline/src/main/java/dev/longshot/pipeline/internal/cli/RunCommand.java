package dev.longshot.pipeline.internal.cli;

import dev.longshot.models.design.BlackBox;
import dev.longshot.pipeline.internal.design.BlackBoxConfig;
import dev.longshot.pipeline.internal.design.DesignConfig;
import dev.longshot.pipeline.internal.design.DesignReport;
import dev.longshot.pipeline.internal.design.DesignStages;
import dev.longshot.pipeline.internal.design.Strategy;
import dev.longshot.pipeline.internal.estimate.Method;
import dev.longshot.pipeline.internal.external.Evaluations;
import dev.longshot.pipeline.internal.report.Page;
import dev.longshot.pipeline.internal.run.Dispatcher;
import dev.longshot.pipeline.internal.run.SystemJob;
import dev.longshot.pipeline.internal.settings.InputFile;
import dev.longshot.pipeline.internal.store.Execution;
import dev.longshot.pipeline.internal.store.ModelVersions;
import dev.longshot.pipeline.internal.store.ReleasedStages;
import dev.longshot.pipeline.internal.store.StageStore;
import dev.longshot.pipeline.internal.support.Stop;
import dev.longshot.pipeline.internal.support.Terminal;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.plan.Choices;
import java.util.Optional;
import picocli.CommandLine.Command;

/** {@code longshot run}. */
@Command(name = "run", description = "Runs every stage that the configuration needs, and writes the report.")
public final class RunCommand extends LongCommand {

    public RunCommand(Terminal terminal, Stop stop) {
        super(terminal, stop);
    }

    @Override
    boolean followsThePlanOfRun() {
        return true;
    }

    @Override
    void execute(SystemJob job) {
        if (job.lacksEvent()) {
            job.config().estimation(stored(), Optional.empty()).event();
        }
        carryOut(job, false, (folder, execution, cluster) -> {
            ReleasedStages released = ReleasedStages.in(execution.folder());
            StageStore store = released.resuming(execution.store(), job::unheard);
            SystemJob.Planned planned = job.plan(store);
            job.requireBudget(planned.plan(), workers());
            long expected = Math.round(planned.plan().cost().expected());
            terminal.log("Expected cost: " + Numbers.count(expected) + " trajectories");
            markDefaults(folder);
            released.keep();
            planned.plan().run();
            Method.Publication found = planned.results().publication(name(), store.entries());
            folder.publish(found.report(), found.files(), job.sources());
            if (!found.remark().isEmpty()) {
                terminal.log(found.remark());
            }
            folder.announce(Page.REPORT, found.report());
            store.requireComplete();
        });
    }

    @Override
    void execute(DesignConfig config) {
        BlackBoxConfig.Box planned = config.requiredBox();
        carryOut(config, (folder, execution, cluster) -> {
            Optional<Evaluations.Attempt> remote = cluster.map(Dispatcher::attempts);
            Optional<ModelVersions.Place> version =
                    planned.outside().map(source -> Evaluations.version(source, folder.path(), terminal, remote));
            // A black box outside Longshot is sent to a cluster one run at a time, so that blackbox.parallel holds.
            Execution own =
                    version.map(place -> execution.locallyIn(place.folder())).orElse(execution);

            Optional<Evaluations> evaluations = version.map(
                    place -> new Evaluations(planned.outside().orElseThrow(), own, remote, place, config.expected()));
            BlackBox box = planned.make().apply(evaluations);
            markDefaults(folder);
            ReleasedStages released = ReleasedStages.in(own.folder());
            StageStore store = released.resuming(
                    own.store(),
                    other -> DesignStages.plan(config, Choices.UNHEARD, () -> box, other)
                            .plan());
            DesignStages.Planned found = DesignStages.plan(config, config.resolved(), () -> box, store);
            released.keep();
            try {
                found.plan().run();
            } finally {
                evaluations.ifPresent(Evaluations::close);
            }
            Optional<InputFile> model = config.strategy().correction().flatMap(Strategy.Correction::model);
            new DesignReport(config, name(), folder, workers())
                    .publish(found.stages().get(), store.entries(), model);
            store.requireComplete();
        });
    }
}
