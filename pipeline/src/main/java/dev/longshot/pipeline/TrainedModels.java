package dev.longshot.pipeline;

import dev.longshot.models.design.LearnedScore;
import dev.longshot.models.gan.Gan;
import java.util.Optional;

/** The models that {@code train} makes. Those that the configuration names are not among them. */
record TrainedModels(Optional<Gan> gan, Optional<LearnedScore> score) {
    static TrainedModels of(Config config, StageStore store) {
        EstimatorConfig.Split split = (EstimatorConfig.Split) config.estimator();
        // A score and tail rounds need the splitter, and so an event. A plain GAN does not.
        if (config.trainsScore()
                || (config.model().orElse(null) instanceof ModelConfig.Train plan && plan.tailRounds() > 0)) {
            SplitSetup setup = SplitSetup.of(config, store, split);
            return new TrainedModels(
                    setup.gan()
                            .filter(cloning -> config.trains())
                            .map(cloning -> cloning.learned().gan()),
                    setup.learned().filter(score -> config.trainsScore()));
        }
        ModelStages stages =
                new ModelStages(config, store, new Choices(config, new PilotStage(config, store, split.pilot())));
        return new TrainedModels(config.model().map(model -> stages.model(model).value()), Optional.empty());
    }
}
