package dev.longshot.pipeline.internal.splitting;

import dev.longshot.models.internal.stages.RestorerSource;
import dev.longshot.models.internal.stages.SnapshotSource;
import dev.longshot.pipeline.internal.config.SystemConfig;
import dev.longshot.pipeline.internal.settings.Kind;
import dev.longshot.pipeline.internal.settings.Section;

/** The {@code restorer} section: a restoring network to train, or one that is trained already. */
final class RestorerConfig {

    private RestorerConfig() {}

    static RestorerSource read(Section root, SystemConfig system) {
        Section section = root.section("restorer").knowing("model", "steps", "tail_rounds", "tail_runs");
        RestorerSource model = section.file("model")
                .<RestorerSource>map(RestorerSource.Reuse::new)
                .orElseGet(() -> new RestorerSource.Train(
                        SnapshotsConfig.read(root, system, SnapshotSource.RESTORING_RUNS),
                        section.get("steps", Kind.count(10, 10_000_000), RestorerSource.USUAL_STEPS),
                        section.get("tail_rounds", Kind.count(0, 20), 1),
                        section.get("tail_runs", Kind.count(100, 100_000_000), RestorerSource.USUAL_TAIL_RUNS)));
        section.finish("to a model that is trained already", section.overridden("model"));
        return model;
    }
}
