package dev.longshot.models.internal.stages;

import dev.longshot.models.gan.GanSettings;
import java.util.Optional;

/**
 * A network that makes clones: one to train, or one that is trained already.
 *
 * @param <T> the options of its training
 */
public sealed interface ModelSource<T> {
    int USUAL_TAIL_RUNS = 10_000;

    /** Each of the tail rounds costs {@code tailRuns} trajectories. */
    record Train<T>(SnapshotSource snapshots, T options, int tailRounds, int tailRuns) implements ModelSource<T> {}

    /** One that was trained before. */
    record Reuse<T>(NamedFile file) implements ModelSource<T> {}

    /** How a GAN is trained. */
    record GanOptions(int momentSteps, GanSettings settings) {}

    /** The steps of a restorer's first training. Half as many follow each tail round. */
    record RestorerOptions(int steps) {
        public static final int USUAL_STEPS = 8_000;
    }

    default Optional<Train<T>> training() {
        return this instanceof Train<T> train ? Optional.of(train) : Optional.empty();
    }

    /** The file of a model that is trained already. */
    default Optional<NamedFile> reused() {
        return this instanceof Reuse<T> reuse ? Optional.of(reuse.file()) : Optional.empty();
    }

    /** The model or the snapshots that it names, if there are any. */
    default Optional<NamedFile> input() {
        return training().flatMap(train -> train.snapshots().input()).or(this::reused);
    }
}
