package dev.longshot.pipeline;

import dev.longshot.models.gan.Gan;
import java.util.List;
import picocli.CommandLine.Command;

/** {@code longshot train}. */
@Command(
        name = "train",
        description = "Stops after the models, so that they can be trained on one machine and used on another.")
final class TrainCommand extends ConfigCommand {
    TrainCommand(Terminal terminal) {
        super(terminal);
    }

    @Override
    void execute(Config config) {
        if (!config.trains() || !(config.estimator() instanceof EstimatorConfig.Split split)) {
            throw config.file()
                    .key()
                    .error("there is nothing to train; set estimator.cloning.type to gan, and leave out gan.model");
        }
        RunFolder folder = folder();
        ModelConfig model = config.model().orElseThrow();
        ModelStages.checkFiles(model, config.system());
        StageStore store = new StageStore(folder.path(), workers(), terminal());
        Gan gan = new ModelStages(config, store, new Choices(config, new PilotStage(config, store, split.pilot())))
                .model(model)
                .value();
        Report report = new Report(
                name() + ": training",
                gan.system() + "; seed " + config.seed() + "; Longshot " + Longshot.version() + ".",
                Warnings.of(gan.assessment()),
                TextTable.ofModel(gan.assessment()),
                ModelFigures.of(gan),
                List.of(TextTable.ofStages(
                        store.entries(), config.system().simulator().steps())),
                config.resolved().yaml());
        folder.publishModel(gan, report);
        report.warnings().forEach(terminal()::warn);
        terminal().out().println(report.headline().text());
        terminal().out().println("Model, for gan.model: " + folder.path().resolve(RunFolder.MODEL));
        terminal().out().println("Report: " + folder.path().resolve("training.html"));
    }
}
