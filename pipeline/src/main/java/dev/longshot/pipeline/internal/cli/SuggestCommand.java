package dev.longshot.pipeline.internal.cli;

import dev.longshot.models.design.Design;
import dev.longshot.pipeline.internal.config.InputsConfig;
import dev.longshot.pipeline.internal.design.DesignConfig;
import dev.longshot.pipeline.internal.design.Experiments;
import dev.longshot.pipeline.internal.design.SurrogateAnalysis;
import dev.longshot.pipeline.internal.settings.Pipes;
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
        Experiments experiments = Experiments.none(config);
        data = data == null ? null : Pipes.settled(data);
        if (data != null && !Files.notExists(data)) {
            experiments = Experiments.read(config, data);
            experiments.warnings().forEach(terminal::warn);
            terminal.note(data + ": " + experiments.summary());
        } else if (data != null) {
            terminal.note(data + " does not exist yet, so this is the start of a design");
        }
        InputsConfig inputs = experiments.config().variables();
        String table = inputs.columns().csv(Arrays.stream(next(experiments)).map(inputs::whole));
        namedFolder().ifPresent(folder -> folder.publishTable("suggestions.csv", table, Optional.ofNullable(data)));
        terminal.write(table);
    }

    private double[][] next(Experiments experiments) {
        DesignConfig config = experiments.config();
        Design design = config.design(workers());
        int initial = design.initialLeft(experiments.observations());
        if (initial == 0) {
            experiments
                    .lack()
                    .ifPresent(lack -> terminal.warn(
                            "'" + config.output() + "': " + lack + "; these suggestions only fill space"));
        }
        if (config.variables().fidelity().filter(fidelity -> !fidelity.listed()).isPresent()) {
            terminal.note(
                    "These runs are all of the target fidelity. To have the fidelity chosen too, give fidelity.costs.");
        }
        if (SurrogateAnalysis.precise(experiments, workers())) {
            terminal.note("The runs have reached design.precision, so no more are suggested.");
            return new double[0][];
        }
        int wanted = count == null ? Math.max(1, initial) : count;
        double[][] points = design.next(experiments.observations(), wanted, config.seed("design"));
        if (points.length < wanted) {
            terminal.warn("only " + points.length + " of design.candidates are left to run");
        }
        return points;
    }
}
