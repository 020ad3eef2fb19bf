package dev.longshot.pipeline;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code longshot fit}. */
@Command(
        name = "fit",
        description = "Fits a surrogate to a table of runs, and gives the output's density and probabilities.")
final class FitCommand extends ConfigCommand {
    @Option(
            names = "--data",
            paramLabel = "RUNS",
            required = true,
            description = "The table of runs: delimited text or .xlsx.")
    private Path data;

    FitCommand(Terminal terminal) {
        super(terminal);
    }

    @Override
    void execute(DesignConfig config) {
        RunFolder folder = folder();
        Experiments experiments = Experiments.read(config, data);
        InputFile table = new InputFile(new Key("data", new Origin(data, 1)), data, Hashes.ofFile(data));
        new DesignReport(config, name(), folder, workers())
                .publish(experiments, List.of(), Optional.of(table), Optional.empty());
    }
}
