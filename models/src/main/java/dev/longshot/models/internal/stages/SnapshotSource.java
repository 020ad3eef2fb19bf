package dev.longshot.models.internal.stages;

import dev.longshot.sampling.internal.plan.Setting;
import java.util.Optional;

/** Where the data of the networks that make clones come from. */
public sealed interface SnapshotSource {
    int USUAL_RUNS = 4_000;

    /** Restored clones keep the snapshots' law, its sampling error included, and take fewer states from each run. */
    int RESTORING_RUNS = 16_000;

    /** The share of the trajectories that is kept for testing. */
    double heldOut();

    /** The key to blame if the snapshots will not do. */
    Setting key();

    /** Whatever is absent is measured on the pilot. */
    record Simulated(int runs, Optional<Double> transientTime, Optional<Double> spacing, double heldOut, Setting key)
            implements SnapshotSource {}

    /** States from the user's file. */
    record Given(NamedFile file, Optional<String> array, double heldOut) implements SnapshotSource {
        @Override
        public Setting key() {
            return file.key();
        }
    }

    /** The file that it names, if there is one. */
    default Optional<NamedFile> input() {
        return this instanceof Given given ? Optional.of(given.file()) : Optional.empty();
    }
}
