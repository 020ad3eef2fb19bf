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
final class TrainCommand extends LongCommand {

    TrainCommand(Terminal terminal, Stop stop) {
        super(terminal, stop);
    }

    @Override
    void execute(Config config) {
        if (!(config.trains() || config.trainsScore())) {
            throw config.file()
                    .key()
                    .error("there is nothing to train; use GAN clones or weights that predict, and name no model");
        }

        carryOut(config, true, execution -> train(config, execution.store(), execution.folder()));
    }

    private void train(Config config, StageStore store, RunFolder folder) {
        TrainedModels made = TrainedModels.of(config, store);
        Optional<Gan> gan = made.gan();
        Map<String, Npz> models = new LinkedHashMap<>();
        made.score().ifPresent(score -> models.put(RunFolder.SCORE, score.archive()));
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
        terminal().out().println("Report: " + Page.TRAINING.in(folder.path()));
    }
}
