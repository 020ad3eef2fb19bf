package dev.longshot.pipeline.internal.cli;

import dev.longshot.dynamics.SimulatorException;
import dev.longshot.models.gan.Backend;
import dev.longshot.models.internal.nn.Devices;
import dev.longshot.pipeline.internal.config.Behaviour;
import dev.longshot.pipeline.internal.config.SimulatorCheck;
import dev.longshot.pipeline.internal.config.SystemConfig;
import dev.longshot.pipeline.internal.design.DesignConfig;
import dev.longshot.pipeline.internal.external.Evaluations;
import dev.longshot.pipeline.internal.jobs.JobSimulator;
import dev.longshot.pipeline.internal.report.Page;
import dev.longshot.pipeline.internal.report.RunFolder;
import dev.longshot.pipeline.internal.run.Cluster;
import dev.longshot.pipeline.internal.run.Dispatcher;
import dev.longshot.pipeline.internal.run.SystemJob;
import dev.longshot.pipeline.internal.run.TaskRequest;
import dev.longshot.pipeline.internal.store.Execution;
import dev.longshot.pipeline.internal.store.ModelVersions;
import dev.longshot.pipeline.internal.support.BadInputException;
import dev.longshot.pipeline.internal.support.Stop;
import dev.longshot.pipeline.internal.support.Terminal;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** A command that may run for hours: its options, and the {@link Execution} that they ask for. */
abstract class LongCommand extends ConfigCommand {

    private final Stop stop;

    @Option(
            names = "--max-time",
            paramLabel = "TIME",
            description =
                    "Stops cleanly after this long: 90 (seconds), 30m, 12h, 2d or 11:50:00. The same command goes on.")
    private @Nullable String maxTime;

    @Option(
            names = "--checkpoint-every",
            paramLabel = "TIME",
            description = "How often a long replicate or a training saves its state (default: 30s).")
    private @Nullable String every;

    @Option(
            names = "--spark",
            paramLabel = "URL",
            description =
                    "Runs tasks on Apache Spark: local[4], spark://host:7077 and so on. Results do not depend on it.")
    private @Nullable String spark;

    /** What a command does in its locked folder. */
    interface Work {
        void run(RunFolder folder, Execution execution, Optional<Dispatcher> cluster);
    }

    LongCommand(Terminal terminal, Stop stop) {
        super(terminal);
        this.stop = stop;
    }

    /** @param training whether the stages are those of {@code train} */
    final void carryOut(SystemJob job, boolean training, Work work) {
        if (job.method().usesNetworks()) {
            if (spark != null && Devices.choice() == Devices.Choice.PYTORCH) {
                throw new BadInputException("--spark: the workers have no PyTorch; train first, and then run with "
                        + Devices.VARIABLE + "=cpu");
            }
            terminal.note("Networks: " + Backend.start());
        }
        job.method().checkFiles();
        SystemConfig system = job.config().system();
        RunFolder folder = folder();
        folder.requireRoom(training ? Page.TRAINING : Page.REPORT, job.sources());
        boolean replayed = system.outside().filter(SystemConfig.Outside::replay).isPresent();
        if (replayed) {
            new SimulatorCheck(system, job.config().seed("check")).steps();
        }
        if (system.outside().isPresent()) {
            new SimulatorCheck(system, job.config().seed("check")).asymmetry().ifPresent(fault -> {
                // A flat state's false claim has always run, and does no harm unless something is learned.
                if (system.simulator().stateShape().isPresent()) {
                    throw system.timeStep().error(fault);
                }
                terminal.warn(fault);
            });
        }
        double[] behaviour = replayed ? behaviour(system) : new double[0];
        Path kept = system.outside().isPresent()
                ? version(
                        folder,
                        system,
                        behaviour,
                        job.config().event().map(event -> event.side().sign()).orElse(1))
                : folder.path();
        List<Double> expected = Arrays.stream(behaviour).boxed().toList();
        TaskRequest.Model model = new TaskRequest.Model(training, system.vectorised(), expected, "");
        if (spark != null && system.simulator() instanceof JobSimulator) {
            throw new BadInputException("--spark: batch jobs go to system.scheduler; leave this option out");
        }
        carryOut(folder, kept, system.restartFiles(), model, (place, execution, cluster) -> {
            system.open(execution, threads());
            work.run(place, execution, cluster);
        });
    }

    /** Where the work of this version of a program or a class is kept. */
    private Path version(RunFolder folder, SystemConfig system, double[] behaviour, int sign) {
        SystemConfig.Outside outside = system.outside().orElseThrow();
        int calls = outside.replay() ? 1 : 0;
        AtomicBoolean first = new AtomicBoolean(true);
        ModelVersions.Model model = call -> call.inputs().length > 0
                ? Behaviour.inTail(system, call.inputs()[0])
                : first.getAndSet(false) || ModelVersions.same(behaviour, call.outputs())
                        ? behaviour
                        : behaviour(system);
        ModelVersions versions = new ModelVersions(folder.path(), system.fingerprint(), terminal);
        ModelVersions.Place place = versions.place(outside.loaded(), model, calls);
        place.record(new ModelVersions.Call(new double[0], 0, behaviour), calls);
        if (outside.replay() && place.extremes().stream().noneMatch(call -> call.inputs()[0] == sign)) {
            place.recordExtremes(
                    List.of(new ModelVersions.Call(new double[] {sign}, 0, Behaviour.inTail(system, sign))));
        }
        return place.folder();
    }

    private static double[] behaviour(SystemConfig system) {
        try {
            return Behaviour.of(system);
        } catch (SimulatorException e) {
            throw new IllegalStateException(
                    "in the few runs by which a change to the model is noticed, " + e.getMessage(), e);
        }
    }

    /** For a design. */
    final void carryOut(DesignConfig config, Work work) {
        RunFolder folder = folder();
        folder.requireRoom(Page.REPORT, List.of(config.file()), "samples.csv");
        String files =
                config.requiredBox().outside().map(Evaluations.Source::portable).orElse("");
        carryOut(folder, folder.path(), Optional.empty(), new TaskRequest.Model(false, false, List.of(), files), work);
    }

    /** @param kept where stages and checkpoints go */
    private void carryOut(
            RunFolder folder,
            Path kept,
            Optional<Execution.RestartFiles> restarts,
            TaskRequest.Model model,
            Work work) {
        Optional<Double> interval = Optional.ofNullable(every).map(text -> Stop.seconds("--checkpoint-every", text));
        double limit = maxTime == null ? Double.POSITIVE_INFINITY : Stop.seconds("--max-time", maxTime);
        // spark-submit names its master in this property.
        Optional<Dispatcher> cluster = Optional.ofNullable(spark == null ? System.getProperty("spark.master") : spark)
                .map(url ->
                        new Dispatcher(Cluster.connect(url, "Longshot " + name()), source(), model, stop, terminal));
        try {
            stop.heed(limit);
            Optional<Execution.Remotes> remotes = cluster.map(dispatcher -> dispatcher);
            work.run(folder, new Execution(kept, terminal, workers(), stop, interval, restarts, remotes), cluster);
        } finally {
            cluster.ifPresent(Dispatcher::close);
        }
    }
}
