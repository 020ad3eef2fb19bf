package dev.longshot.pipeline.internal.cli;

import dev.longshot.models.gan.Backend;
import dev.longshot.pipeline.internal.config.SystemConfig;
import dev.longshot.pipeline.internal.external.RestartProcess;
import dev.longshot.pipeline.internal.report.RunFolder;
import dev.longshot.pipeline.internal.run.Cluster;
import dev.longshot.pipeline.internal.run.Dispatcher;
import dev.longshot.pipeline.internal.run.SystemJob;
import dev.longshot.pipeline.internal.store.Execution;
import dev.longshot.pipeline.internal.support.Stop;
import dev.longshot.pipeline.internal.support.Terminal;
import java.util.Optional;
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
            terminal().note("Networks: " + Backend.start());
        }
        job.method().checkFiles();
        carryOut(Optional.of(job.config().system()), training, work);
    }

    /** For a design. */
    final void carryOut(Work work) {
        carryOut(Optional.empty(), false, work);
    }

    private void carryOut(Optional<SystemConfig> system, boolean training, Work work) {
        Optional<Double> interval = Optional.ofNullable(every).map(text -> Stop.seconds("--checkpoint-every", text));
        double limit = maxTime == null ? Double.POSITIVE_INFINITY : Stop.seconds("--max-time", maxTime);
        RunFolder folder = folder();
        // spark-submit names its master in this property.
        Optional<Dispatcher> cluster = Optional.ofNullable(spark == null ? System.getProperty("spark.master") : spark)
                .map(url -> new Dispatcher(
                        Cluster.connect(url, "Longshot " + name()),
                        source(),
                        training,
                        system.filter(SystemConfig::vectorised).isPresent(),
                        stop,
                        terminal()));
        try {
            stop.heed(limit);
            work.run(
                    folder,
                    new Execution(
                            folder.path(),
                            terminal(),
                            workers(),
                            stop,
                            interval,
                            system.map(SystemConfig::simulator)
                                    .filter(RestartProcess.class::isInstance)
                                    .map(simulator -> ((RestartProcess) simulator).copies()),
                            cluster.map(dispatcher -> dispatcher)),
                    cluster);
        } finally {
            cluster.ifPresent(Dispatcher::close);
        }
    }
}
