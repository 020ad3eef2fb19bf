package dev.longshot.sampling;

import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/** Where one long loop leaves its state as it goes. It is used from one thread. */
public interface Checkpoints {
    /** Keeps nothing. */
    Checkpoints NONE = new Checkpoints() {};

    /**
     * All that a loop needs to go on with the same bits.
     *
     * @param work the progress that it has reported so far
     * @param states those of the simulator, which may stand for files that must be kept with them
     */
    record Saved(long work, Packet values, List<double[]> states) {
        /** For a loop that holds no states. */
        public Saved(long work, Packet values) {
            this(work, values, List.of());
        }
    }

    /** Where an earlier run left off. */
    default Optional<Saved> latest() {
        return Optional.empty();
    }

    /** Marks a point from which the loop could go on. The state is asked for only when it is time to save one. */
    default void offer(Supplier<Saved> state) {}

    /** Says that the loop has ended, so that its checkpoints may go once its result is kept. */
    default void finish() {}
}
