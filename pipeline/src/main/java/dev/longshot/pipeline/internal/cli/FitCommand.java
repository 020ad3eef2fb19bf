package dev.longshot.pipeline.internal.cli;

import dev.longshot.pipeline.internal.design.DesignConfig;
import dev.longshot.pipeline.internal.design.DesignReport;
import dev.longshot.pipeline.internal.design.DesignStages;
import dev.longshot.pipeline.internal.design.Experiments;
import dev.longshot.pipeline.internal.report.Page;
import dev.longshot.pipeline.internal.report.RunFolder;
import dev.longshot.pipeline.internal.settings.InputFile;
import dev.longshot.pipeline.internal.settings.Key;
import dev.longshot.pipeline.internal.settings.Pipes;
import dev.longshot.pipeline.internal.settings.Yaml;
import dev.longshot.pipeline.internal.support.Hashes;
import dev.longshot.pipeline.internal.support.Terminal;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code longshot fit}. */
@Command(
        name = "fit",
        description = "Fits a surrogate to a table of runs, and gives the output's density and probabilities.")
public final class FitCommand extends ConfigCommand {
    /** A table of this many bytes and inputs, which is about a hundred runs, takes a second or two. */
    private static final int SMALL_TABLE = 6_000;

    private static final int FEW_INPUTS = 4;

    @Option(
            names = "--data",
            paramLabel = "RUNS",
            required = true,
            description = "The table of runs: delimited text or .xlsx.")
    private Path data;

    public FitCommand(Terminal terminal) {
        super(terminal);
    }

    @Override
    void execute(DesignConfig config) {
        data = Pipes.settled(data);
        QuickStart.leaveUnless(
                () -> data.toFile().length() <= SMALL_TABLE && config.inputs().dimension() <= FEW_INPUTS);
        RunFolder folder = folder();
        Experiments experiments = Experiments.read(config, data);
        InputFile table = new InputFile(new Key("data", new Yaml.Origin(data, 1)), data, Hashes.ofFile(data));
        folder.requireRoom(Page.REPORT, List.of(config.file(), table), "samples.csv");
        new DesignReport(experiments.config(), name(), folder, workers())
                .publish(DesignStages.of(experiments), List.of(), Optional.of(table));
    }
}
