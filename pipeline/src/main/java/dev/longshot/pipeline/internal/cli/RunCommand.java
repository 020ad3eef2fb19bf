package dev.longshot.pipeline.internal.cli;

import dev.longshot.models.design.BlackBox;
import dev.longshot.pipeline.internal.config.Config;
import dev.longshot.pipeline.internal.config.SystemConfig;
import dev.longshot.pipeline.internal.design.BlackBoxConfig;
import dev.longshot.pipeline.internal.design.DesignConfig;
import dev.longshot.pipeline.internal.design.DesignReport;
import dev.longshot.pipeline.internal.design.DesignStages;
import dev.longshot.pipeline.internal.design.Experiments;
import dev.longshot.pipeline.internal.design.Strategy;
import dev.longshot.pipeline.internal.estimate.Method;
import dev.longshot.pipeline.internal.external.Evaluations;
import dev.longshot.pipeline.internal.jobs.JobSimulator;
import dev.longshot.pipeline.internal.paths.PathsReport;
import dev.longshot.pipeline.internal.report.FolderLock;
import dev.longshot.pipeline.internal.report.Page;
import dev.longshot.pipeline.internal.report.RunFolder;
import dev.longshot.pipeline.internal.run.Dispatcher;
import dev.longshot.pipeline.internal.run.Sweep;
import dev.longshot.pipeline.internal.run.SweepReport;
import dev.longshot.pipeline.internal.run.SystemJob;
import dev.longshot.pipeline.internal.settings.InputFile;
import dev.longshot.pipeline.internal.settings.Source;
import dev.longshot.pipeline.internal.store.Execution;
import dev.longshot.pipeline.internal.store.ModelVersions;
import dev.longshot.pipeline.internal.store.ReleasedStages;
import dev.longshot.pipeline.internal.store.StageStore;
import dev.longshot.pipeline.internal.support.Stop;
import dev.longshot.pipeline.internal.support.Terminal;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.plan.Choices;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import picocli.CommandLine.Command;

/** {@code longshot run}. */
@Command(name = "run", description = "Runs every stage that the configuration needs, and writes the report.")
public final class RunCommand extends LongCommand {

    /** A job that computes up to this many values of states takes about a second. */
    private static final double SMALL_JOB = 2e6;

    /** The runs so far. Only a sweep has several. */
    private final List<Finished> runs = new ArrayList<>();

    private boolean borrows;

    /** @param learned the files of the stages that a later value may take, by their names */
    private record Finished(Config config, Method.Publication publication, Map<String, Path> learned) {}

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
        QuickStart.leaveUnless(() -> {
            SystemConfig system = job.config().system();
            double values =
                    (double) system.simulator().steps() * system.simulator().dimension();
            return system.outside().isEmpty()
                    && !job.method().usesNetworks()
                    && values * job.unheard(stored()).cost().most() <= SMALL_JOB;
        });
        carryOut(job, false, (folder, execution, cluster) -> run(job, folder, execution));
    }

    @Override
    void execute(Sweep sweep, Source whole) {
        QuickStart.leaveUnless(() -> false);
        RunFolder folder = place();
        FolderLock lock = folder.lock();
        try (lock) {
            folder.requireRoom(Page.REPORT, List.of(whole.file()));
            for (int index = 0; index < sweep.values().size(); index++) {
                terminal.note(sweep.setting() + " = " + sweep.values().get(index));
                borrows = sweep.follows(index);
                open(sweep.at(whole, index), Sweep.folder(folder.path(), index));
            }
            Method.Publication found = new SweepReport(
                            sweep, runs.stream().map(Finished::publication).toList())
                    .publication(
                            name(), sweep.configuration(runs.get(0).config().resolved(), whole));
            folder.publish(found.report(), found.files(), List.of(whole.file()));
            folder.announce(Page.REPORT, found.report());
        }
    }

    private void run(SystemJob asked, RunFolder folder, Execution execution) {
        SystemJob job = reusing(asked, folder, execution);
        ReleasedStages released = ReleasedStages.in(execution.folder());
        StageStore store = released.resuming(execution.store(), job::unheard).borrowing(learned(job.config()));
        SystemJob.Planned planned = job.plan(store);
        job.requireBudget(planned.plan(), workers());
        PathsReport.requireRoom(job.config().estimation(store, Optional.empty()), planned.plan(), folder.path());
        long expected = Math.round(planned.plan().cost().expected());
        terminal.log("Expected cost: " + Numbers.count(expected) + " trajectories");
        markDefaults(folder);
        released.keep();
        planned.plan().run();
        Method.Publication found = new PathsReport(
                        job.config(),
                        asked.config().event().map(Event::thresholds).orElse(List.of()),
                        folder.path())
                .complete(planned.results().publication(name(), store.entries()), store.paths());
        folder.publish(found.report(), found.files(), job.sources());
        if (!found.remark().isEmpty()) {
            terminal.log(found.remark());
        }
        folder.announce(Page.REPORT, found.report());
        store.requireComplete();
        if (job.config().system().simulator() instanceof JobSimulator jobs) {
            jobs.tidy();
        }
        runs.add(new Finished(job.config(), found, store.finished(Sweep.LENT)));
    }

    /** The job with the thresholds of the folder's run, if that is finished and its paths answer the others. */
    private SystemJob reusing(SystemJob job, RunFolder folder, Execution execution) {
        Optional<SystemJob> earlier = job.config()
                .event()
                .flatMap(event -> PathsReport.earlierThresholds(event, folder.path()))
                .map(job::withThresholds)
                .filter(other -> other.finishedIn(execution.folder()));
        earlier.ifPresent(
                any -> terminal.note(
                        "The milder thresholds are answered from the kept paths, with no new run. For a run of their own, give another --out."));
        return earlier.orElse(job);
    }

    /** What the value before has learned, if it serves this one. */
    private Map<String, Path> learned(Config config) {
        Function<Config, List<Object>> shape = own -> List.of(
                own.system().simulator().dimension(),
                own.system().simulator().steps(),
                own.system().simulator().timeStep());
        return borrows
                        && shape.apply(config)
                                .equals(shape.apply(runs.get(runs.size() - 1).config()))
                ? runs.get(runs.size() - 1).learned()
                : Map.of();
    }

    @Override
    void execute(DesignConfig config) {
        QuickStart.leaveUnless(() -> false);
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
            BlackBox box = config.blackBox(evaluations);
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
            new DesignReport(
                            found.stages()
                                    .get()
                                    .experiments()
                                    .map(Experiments::config)
                                    .orElse(config),
                            name(),
                            folder,
                            workers())
                    .publish(found.stages().get(), store.entries(), model);
            store.requireComplete();
        });
    }
}
