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
import dev.longshot.pipeline.internal.run.Inheritance;
import dev.longshot.pipeline.internal.run.SystemJob;
import dev.longshot.pipeline.internal.store.Execution;
import dev.longshot.pipeline.internal.store.ModelVersions;
import dev.longshot.pipeline.internal.store.StageStore;
import dev.longshot.pipeline.internal.support.Stop;
import dev.longshot.pipeline.internal.support.Terminal;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.plan.Plan;
import java.util.Optional;
import java.util.function.Supplier;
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
            StageStore store = execution.store();
            SystemJob.Planned planned = job.plan(store);
            job.requireBudget(planned.plan(), workers());
            terminal()
                    .log("Expected cost: "
                            + Numbers.count(Math.round(planned.plan().cost().expected())) + " trajectories");
            if (!inherited()) {
                Inheritance.renounce(folder.path());
            }
            planned.plan().run();
            Method.Publication found = planned.results().publication(name(), store.entries());
            folder.publish(found.report(), found.files(), job.sources());
            if (!found.remark().isEmpty()) {
                terminal().log(found.remark());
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
                    planned.outside().map(source -> Evaluations.version(source, folder.path(), terminal(), remote));
            // A black box outside Longshot is sent to a cluster one run at a time, so that blackbox.parallel holds.
            Execution own =
                    version.map(place -> execution.local().in(place.folder())).orElse(execution);
            StageStore store = own.store();
            BlackBox box = planned.make()
                    .apply(version.map(
                            place -> new Evaluations(planned.outside().orElseThrow(), own, remote, place)));
            if (!inherited()) {
                Inheritance.renounce(folder.path());
            }
            Plan plan = new Plan();
            Supplier<DesignStages> found = DesignStages.plan(plan, config, () -> box, store);
            plan.run();
            new DesignReport(config, name(), folder, workers())
                    .publish(
                            found.get(),
                            store.entries(),
                            config.strategy().correction().flatMap(Strategy.Correction::model));
            store.requireComplete();
        });
    }
}
