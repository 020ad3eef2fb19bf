package dev.longshot.pipeline;

import dev.longshot.datasets.Npz;
import dev.longshot.models.gan.Gan;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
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
        if (!(config.trains() || config.trainsScore())
                || !(config.estimator() instanceof EstimatorConfig.Split split)) {
            throw config.file()
                    .key()
                    .error("there is nothing to train; use GAN clones or weights that predict, and name no model");
        }
        RunFolder folder = folder();
        config.checkFiles();
        StageStore store = new StageStore(folder.path(), workers(), terminal());
        Map<String, Npz> models = new LinkedHashMap<>();
        Optional<Gan> gan;
        // A score and tail rounds need the splitter, and so an event. A plain GAN does not.
        if (config.trainsScore()
                || (config.model().orElse(null) instanceof ModelConfig.Train plan && plan.tailRounds() > 0)) {
            SplitSetup setup = SplitSetup.of(config, store, split);
            setup.learned()
                    .filter(score -> config.trainsScore())
                    .ifPresent(score -> models.put(RunFolder.SCORE, score.archive()));
            gan = setup.gan()
                    .filter(cloning -> config.trains())
                    .map(cloning -> cloning.learned().gan());
        } else {
            gan = config.model()
                    .map(model -> new ModelStages(
                                    config, store, new Choices(config, new PilotStage(config, store, split.pilot())))
                            .model(model)
                            .value());
        }
        gan.ifPresent(trained -> models.put(RunFolder.MODEL, trained.archive()));
        TextTable cost =
                TextTable.ofStages(store.entries(), config.system().simulator().steps());
        Report report = new Report(
                name() + ": training",
                config.system().equations() + "; seed " + config.seed() + "; Longshot " + Longshot.version() + ".",
                gan.map(trained -> Warnings.of(trained.assessment())).orElse(List.of()),
                gan.map(trained -> TextTable.ofModel(trained.assessment())).orElse(cost),
                gan.map(ModelFigures::of).orElse(List.of()),
                gan.isPresent() ? List.of(cost) : List.of(),
                config.resolved().yaml());
        folder.publishModels(models, report);
        report.warnings().forEach(terminal()::warn);
        terminal().out().println(report.headline().text());
        models.keySet()
                .forEach(name -> terminal()
                        .out()
                        .println("Model, for "
                                + (name.equals(RunFolder.MODEL) ? "gan.model: " : "estimator.weights.model: ")
                                + folder.path().resolve(name)));
        terminal().out().println("Report: " + folder.path().resolve("training.html"));
    }
}
