package dev.longshot.pipeline.internal.splitting;

import dev.longshot.models.internal.stages.SnapshotSource;
import dev.longshot.pipeline.internal.config.SystemConfig;
import dev.longshot.pipeline.internal.settings.InputFile;
import dev.longshot.pipeline.internal.settings.Kind;
import dev.longshot.pipeline.internal.settings.Section;
import java.util.Optional;

/** The {@code snapshots} section: where the data of the networks that make clones come from. */
final class SnapshotsConfig {

    private SnapshotsConfig() {}

    static SnapshotSource read(Section root, SystemConfig system, int usualRuns) {
        Section section =
                root.section("snapshots").knowing("runs", "transient", "spacing", "held_out", "file", "array");
        Optional<InputFile> file = section.file("file");
        double heldOut =
                section.get("held_out", Kind.POSITIVE.where("a share above 0, up to 0.5", share -> share <= 0.5), 0.1);
        Kind<Double> times = Kind.NOT_NEGATIVE.where("a time from 0 to the horizon", time -> time <= system.horizon());
        SnapshotSource snapshots = file.isPresent()
                ? new SnapshotSource.Given(file.get(), section.optional("array", Kind.TEXT), heldOut)
                : new SnapshotSource.Simulated(
                        section.get("runs", Kind.count(4, 1_000_000), usualRuns),
                        section.optional("transient", times),
                        section.optional("spacing", Kind.POSITIVE),
                        heldOut,
                        section.key("runs"));
        section.finish(
                file.isPresent() ? "to snapshots from a file" : "without snapshots.file", section.overridden("file"));
        return snapshots;
    }
}
