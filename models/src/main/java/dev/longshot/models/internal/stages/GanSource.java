package dev.longshot.models.internal.stages;

import dev.longshot.models.gan.GanSettings;

/** A GAN to train, or one that is trained already. */
public sealed interface GanSource {
    /** Each of the tail rounds costs {@code tailRuns} trajectories. */
    record Train(SnapshotSource snapshots, int momentSteps, GanSettings settings, int tailRounds, int tailRuns)
            implements GanSource {}

    record Reuse(NamedFile file) implements GanSource {}
}
