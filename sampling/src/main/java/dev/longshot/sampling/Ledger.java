package dev.longshot.sampling;

import dev.longshot.dynamics.Seed;
import java.util.List;
import java.util.function.Supplier;

/**
 * Keeps finished work, so that a run that was interrupted can go on, and decides where work is done. A ledger serves one call
 * of an estimator, and the repeats of that call. It never affects a result. Any method may throw, to stop the work.
 */
public interface Ledger {
    /** Keeps nothing, and does all work here. */
    Ledger NONE = new Ledger() {};

    /** The result of each task, in their order. */
    default <T> List<T> results(Tasks<T> tasks, Workers workers) {
        return workers.map(tasks.count(), tasks.task());
    }

    /** The result of one piece of work, which is done on this thread unless it was kept. */
    default <T> T once(Seed key, Packing<T> packing, Supplier<T> work) {
        return work.get();
    }

    /** The checkpoints of one long loop. */
    default Checkpoints checkpoints(Seed key) {
        return Checkpoints.NONE;
    }
}
