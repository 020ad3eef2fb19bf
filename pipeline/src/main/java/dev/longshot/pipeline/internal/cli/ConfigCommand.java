package dev.longshot.pipeline.internal.cli;

import dev.longshot.pipeline.internal.config.Config;
import dev.longshot.pipeline.internal.design.DesignConfig;
import dev.longshot.pipeline.internal.report.FolderLock;
import dev.longshot.pipeline.internal.report.RunFolder;
import dev.longshot.pipeline.internal.run.Inheritance;
import dev.longshot.pipeline.internal.run.Sweep;
import dev.longshot.pipeline.internal.run.SystemJob;
import dev.longshot.pipeline.internal.settings.Key;
import dev.longshot.pipeline.internal.settings.Source;
import dev.longshot.pipeline.internal.store.Execution;
import dev.longshot.pipeline.internal.store.StageStore;
import dev.longshot.pipeline.internal.support.Terminal;
import dev.longshot.sampling.BlowUpException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** What the commands share: a configuration, their options, and the blame for a blow-up. */
abstract class ConfigCommand extends ComputingCommand {

    @Parameters(paramLabel = "CONFIG", description = "The YAML configuration, or - to read it from the standard input.")
    private Path file;

    @Option(
            names = "--out",
            paramLabel = "DIR",
            description = "The run folder (default: runs/ and the configuration's name).")
    private @Nullable Path out;

    @Option(
            names = "--title",
            paramLabel = "TEXT",
            description = "The report's title (default: the configuration's name).")
    private @Nullable String title;

    @Option(
            names = "--set",
            paramLabel = "KEY=VALUE",
            description = "Overrides a setting, as in estimator.particles=200. Repeatable.")
    private List<String> overrides = new ArrayList<>();

    private @Nullable Source source;
    private @Nullable FolderLock lock;
    private boolean inherited;

    ConfigCommand(Terminal terminal) {
        super(terminal);
    }

    /** Whether it runs or prints the plan of {@code run}, which depends on how the folder's run began. */
    boolean followsThePlanOfRun() {
        return false;
    }

    /** Marks the folder's run as one with today's defaults, unless it goes on with those of an earlier version. */
    final void markDefaults(RunFolder folder) {
        if (!inherited) {
            Inheritance.renounce(folder.path());
        }
    }

    /** For a configuration with a system. */
    void execute(SystemJob job) {
        Key key = job.config().file().key();
        throw key.error("this command is for experiment design, whose configuration has 'inputs' in place of 'system'");
    }

    /** For a configuration with inputs or a black box. */
    void execute(DesignConfig config) {
        throw config.file().key().error("this command needs a 'system'; a design is for run, check, suggest and fit");
    }

    @Override
    public final void run() {
        workers();
        Source given = Source.read(file, overrides);
        Optional<Sweep> sweep = Sweep.of(given);
        sweep.ifPresent(values -> values.check(given));
        if (sweep.isPresent()) {
            execute(sweep.get(), given);
        } else {
            open(given);
        }
    }

    /** For a configuration with a sweep. Most commands take its first value. */
    void execute(Sweep sweep, Source whole) {
        terminal.note("This is for the first of the sweep's " + sweep.values().size() + " values.");
        open(sweep.at(whole, 0));
    }

    /** Does the command's work for one value of a sweep, in a folder of its own. */
    final void open(Source value, Path folder) {
        Path whole = out;
        out = folder;
        try {
            open(value);
        } finally {
            out = whole;
        }
    }

    /** The run folder, neither made nor locked. */
    final RunFolder place() {
        return RunFolder.of(out, file, terminal);
    }

    private void open(Source given) {
        Optional<Source> earlier = followsThePlanOfRun()
                ? Inheritance.of(given, RunFolder.of(out, file, terminal).path())
                : Optional.empty();
        inherited = earlier.isPresent();
        source = earlier.orElse(given);
        if (inherited) {
            terminal.note(
                    "Longshot 0.1.0 began this run, so it keeps that version's defaults. For today's choice of method and checks, give another --out.");
        }
        Optional<Source> joined =
                followsThePlanOfRun() ? Inheritance.ofOutputs(source, place().path()) : Optional.empty();
        if (joined.isPresent()) {
            source = joined.get();
            terminal.note(
                    "This folder has kept only the outputs' excess, so the run goes on with that. For a surrogate of each, give another --out.");
        }
        try {
            SystemJob.open(source, terminal::note, this::executeAndClose, this::execute);
        } finally {
            if (lock != null) {
                lock.close();
                lock = null;
            }
        }
    }

    private void executeAndClose(SystemJob job) {
        Config config = job.config();
        try (config) {
            execute(job);
        } catch (BlowUpException e) {
            throw config.system().blame(e);
        }
    }

    final Source source() {
        return Objects.requireNonNull(source);
    }

    final String name() {
        return title == null ? RunFolder.stem(file) : title;
    }

    /** The stages that the run folder holds, to plan with. The folder is neither made nor locked. */
    final StageStore stored() {
        return Execution.plain(RunFolder.of(out, file, terminal).path(), terminal, workers())
                .store();
    }

    /** The folder that {@code --out} names, for a command that writes nothing without it. */
    final Optional<RunFolder> namedFolder() {
        return Optional.ofNullable(out).map(path -> new RunFolder(path, terminal));
    }

    /** The run folder, which stays locked until the command ends. */
    final RunFolder folder() {
        RunFolder folder = RunFolder.of(out, file, terminal);
        lock = folder.lock();
        return folder;
    }
}
