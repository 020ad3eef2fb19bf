package dev.longshot.pipeline;

import dev.longshot.sampling.BlowUpException;
import dev.longshot.sampling.Workers;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** What the commands share: a configuration, their options, and the blame for a blow-up. */
abstract class ConfigCommand implements Runnable {
    private static final int MAX_THREADS = 4_096;

    private final Terminal terminal;

    @Parameters(paramLabel = "CONFIG", description = "The YAML configuration.")
    private Path file;

    @Option(
            names = "--out",
            paramLabel = "DIR",
            description = "The run folder (default: runs/ and the configuration's name).")
    private @Nullable Path out;

    @Option(
            names = "--set",
            paramLabel = "KEY=VALUE",
            description = "Overrides a setting, as in estimator.particles=200. Repeatable.")
    private List<String> overrides = new ArrayList<>();

    @Option(
            names = "--threads",
            paramLabel = "N",
            description = "Threads to use (default: one per core). Results do not depend on it.")
    private int threads = Runtime.getRuntime().availableProcessors();

    ConfigCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    /** For a configuration with a system. */
    void execute(Config config) {
        throw config.file()
                .key()
                .error("this command is for experiment design, whose configuration has 'inputs' in place of 'system'");
    }

    /** For a configuration with inputs or a black box. */
    void execute(DesignConfig config) {
        throw config.file().key().error("this command needs a 'system'; a design is for run, check, suggest and fit");
    }

    @Override
    public final void run() {
        if (threads < 1 || threads > MAX_THREADS) {
            throw new BadInputException(
                    "--threads: expected a number from 1 to " + MAX_THREADS + ", but found " + threads);
        }
        Yaml.Mapping yaml = YamlFile.read(file, overrides);
        if (DesignConfig.describes(yaml)) {
            execute(DesignConfig.read(file, yaml, terminal::note));
            return;
        }
        Config config = Config.read(file, yaml, terminal::note);
        try {
            execute(config);
        } catch (BlowUpException e) {
            throw config.system()
                    .timeStep()
                    .error(e.getMessage() + "; make the time step smaller than "
                            + config.system().simulator().timeStep()
                            + ", or the initial or clone noise if that is large");
        } finally {
            config.system().close();
        }
    }

    final Terminal terminal() {
        return terminal;
    }

    final Workers workers() {
        return Workers.of(threads);
    }

    final String name() {
        return RunFolder.stem(file);
    }

    final RunFolder folder() {
        return RunFolder.open(out, file, terminal);
    }
}
