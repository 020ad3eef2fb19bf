package dev.longshot.pipeline.internal.splitting;

import dev.longshot.models.gan.GanSettings;
import dev.longshot.models.gan.GeneratorSize;
import dev.longshot.models.gan.Losses;
import dev.longshot.models.internal.stages.ModelSource;
import dev.longshot.models.internal.stages.ModelSource.GanOptions;
import dev.longshot.models.internal.stages.ModelSource.RestorerOptions;
import dev.longshot.models.internal.stages.SnapshotSource;
import dev.longshot.pipeline.internal.config.SystemConfig;
import dev.longshot.pipeline.internal.settings.InputFile;
import dev.longshot.pipeline.internal.settings.Kind;
import dev.longshot.pipeline.internal.settings.Section;
import java.util.Optional;
import java.util.function.Supplier;

/** The {@code gan} and {@code restorer} sections: a model to train, or one that is trained already. */
final class ModelConfig {

    private ModelConfig() {}

    static ModelSource<GanOptions> gan(Section root, Section section, SystemConfig system, int usualRuns) {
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
        Supplier<GanOptions> options =
                () -> new GanOptions(section.get("moment_steps", Kind.count(1, 10_000_000), 1_500), settings(section));
        return source(section, () -> SnapshotsConfig.read(root, system, usualRuns), options, 0);
    }

    static ModelSource<RestorerOptions> restorer(Section root, SystemConfig system) {
        Section section = root.section("restorer").knowing("model", "steps", "tail_rounds", "tail_runs");
        Supplier<RestorerOptions> options = () ->
                new RestorerOptions(section.get("steps", Kind.count(10, 10_000_000), RestorerOptions.USUAL_STEPS));
        return source(section, () -> SnapshotsConfig.read(root, system, SnapshotSource.RESTORING_RUNS), options, 1);
    }

    /** The snapshots and the options are read only if the section names no model. */
    private static <T> ModelSource<T> source(
            Section section, Supplier<SnapshotSource> snapshots, Supplier<T> options, int usualRounds) {
        Optional<InputFile> file = section.file("model");
        ModelSource<T> source = file.isPresent()
                ? new ModelSource.Reuse<>(file.get())
                : new ModelSource.Train<>(
                        snapshots.get(),
                        options.get(),
                        section.get("tail_rounds", Kind.count(0, 20), usualRounds),
                        section.get("tail_runs", Kind.count(100, 100_000_000), ModelSource.USUAL_TAIL_RUNS));
        section.finish("to a model that is trained already", section.overridden("model"));
        return source;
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
