package dev.longshot.models.internal.stages;

import java.util.Optional;

/** A restoring network to train, or one that is trained already. */
public sealed interface RestorerSource {
    int USUAL_STEPS = 8_000;

    int USUAL_TAIL_RUNS = 10_000;

    /** Each of the tail rounds costs {@code tailRuns} trajectories, and is followed by half as many steps as the first training had. */
    record Train(SnapshotSource snapshots, int steps, int tailRounds, int tailRuns) implements RestorerSource {}

    record Reuse(NamedFile file) implements RestorerSource {}

    /** The file that it names, if there is one. */
    default Optional<NamedFile> input() {
        return this instanceof Train train ? train.snapshots().input() : Optional.of(((Reuse) this).file());
    }
}
