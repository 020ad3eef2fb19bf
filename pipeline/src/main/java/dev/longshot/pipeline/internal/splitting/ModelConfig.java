package dev.longshot.pipeline.internal.splitting;

import dev.longshot.models.gan.GanSettings;
import dev.longshot.models.gan.GeneratorSize;
import dev.longshot.models.gan.Losses;
import dev.longshot.models.internal.stages.GanSource;
import dev.longshot.models.internal.stages.SnapshotSource;
import dev.longshot.pipeline.internal.config.SystemConfig;
import dev.longshot.pipeline.internal.settings.Kind;
import dev.longshot.pipeline.internal.settings.Section;

/** The {@code gan} and {@code snapshots} sections: a model to train, or one that is trained already. */
final class ModelConfig {

    private ModelConfig() {}

    static GanSource read(Section root, Section section, SystemConfig system, int usualRuns) {
        section.knowing(
                "model",
                "blocks",
                "filters",
                "latent_channels",
                "batch_norm",
                "discriminator_filters",
                "steps",
                "conditions",
                "draws",
                "shards",
                "learning_rate",
                "loss",
                "moment_steps",
                "tail_rounds",
                "tail_runs");
        GanSource model = section.file("model")
                .<GanSource>map(GanSource.Reuse::new)
                .orElseGet(() -> train(root, section, system, usualRuns));
        section.finish("to a model that is trained already", section.overridden("model"));
        return model;
    }

    private static GanSource.Train train(Section root, Section section, SystemConfig system, int usualRuns) {
        SnapshotSource snapshots = SnapshotsConfig.read(root, system, usualRuns);
        int momentSteps = section.get("moment_steps", Kind.count(1, 10_000_000), 1_500);
        GanSettings settings = settings(section);
        int rounds = section.get("tail_rounds", Kind.count(0, 20), 0);
        return new GanSource.Train(
                snapshots,
                momentSteps,
                settings,
                rounds,
                section.get("tail_runs", Kind.count(100, 100_000_000), 10_000));
    }

    private static GanSettings settings(Section section) {
        GeneratorSize size = new GeneratorSize(
                section.get("blocks", Kind.count(1, 64), 3),
                section.get("filters", Kind.count(1, 512), 24),
                section.get("latent_channels", Kind.count(1, 64), 3),
                section.get("batch_norm", Kind.SWITCH, false));
        int discriminatorFilters = section.get("discriminator_filters", Kind.count(1, 128), 4);
        int steps = section.get("steps", Kind.count(1, 10_000_000), 8_000);
        int conditions = section.get("conditions", Kind.count(1, 1_024), 16);
        int draws = section.get("draws", Kind.count(2, 1_024), 16);
        int shards = section.get("shards", Kind.count(1, 1_024), conditions % 2 == 0 ? 2 : 1);
        double rate = section.get("learning_rate", Kind.POSITIVE, 4e-3);
        Section loss = section.section("loss").knowing("content", "adversarial", "diversity");
        Losses weights = new Losses(
                loss.get("content", Kind.NOT_NEGATIVE, 3.0),
                loss.get("adversarial", Kind.NOT_NEGATIVE, 0.1),
                loss.get("diversity", Kind.NOT_NEGATIVE, 30.0));
        return section.key("shards")
                .blame(() ->
                        new GanSettings(size, discriminatorFilters, steps, conditions, draws, shards, rate, weights));
    }
}
