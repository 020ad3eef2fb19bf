package dev.longshot.pipeline.internal.cli;

import dev.longshot.models.design.Runs;
import dev.longshot.pipeline.internal.design.DesignConfig;
import dev.longshot.pipeline.internal.design.Experiments;
import dev.longshot.pipeline.internal.report.Csv;
import dev.longshot.pipeline.internal.support.BadInputException;
import dev.longshot.pipeline.internal.support.Terminal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code longshot suggest}. It writes a file only where {@code --out} asks for one. */
@Command(name = "suggest", description = "Prints the next experiments as CSV, one column per input.")
public final class SuggestCommand extends ConfigCommand {
    private static final int MAX_COUNT = 1_000;

    @Option(names = "--data", paramLabel = "RUNS", description = "The table of runs so far. It need not exist yet.")
    private @Nullable Path data;

    @Option(
            names = "--count",
            paramLabel = "K",
            description = "How many (default: the rest of design.initial, and then 1).")
    private @Nullable Integer count;

    public SuggestCommand(Terminal terminal) {
        super(terminal);
    }

    @Override
    void execute(DesignConfig config) {
        if (count != null && (count < 1 || count > MAX_COUNT)) {
            throw new BadInputException("--count: expected a number from 1 to " + MAX_COUNT + ", but found " + count);
        }
        Runs runs = Runs.none();
        if (data != null && !Files.notExists(data)) {
            Experiments experiments = Experiments.read(config, data);
            experiments.warnings().forEach(terminal::warn);
            terminal.note(data + ": " + experiments.summary());
            runs = experiments.runs();
        } else if (data != null) {
            terminal.note(data + " does not exist yet, so this is the start of a design");
        }
        if (runs.size() >= config.layout().initial()) {
            runs.lack()
                    .ifPresent(lack -> terminal.warn(
                            "'" + config.output() + "': " + lack + "; these suggestions only fill space"));
        }
        int wanted = count == null ? Math.max(1, config.layout().initial() - runs.size()) : count;
        double[][] points = config.design(workers()).next(runs, wanted, config.seed("design"));
        String table =
                Csv.ofRows(config.variables().names(), Arrays.stream(points).map(config.variables()::whole));
        namedFolder().ifPresent(folder -> folder.publishTable("suggestions.csv", table, Optional.ofNullable(data)));
        terminal.write(table);
    }
}
