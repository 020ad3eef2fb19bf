package dev.longshot.dynamics;

import java.util.List;

/**
 * A kernel's loops, run in order from one call site.
 *
 * <p>That site sees too many kinds of pass to inline any, so each is compiled alone. Called directly, they are inlined
 * into one huge method, where the compiler gives up part way and boxes the vectors: three times slower, when measured.
 */
final class Passes {
    private final Runnable[] passes;

    Passes(List<Runnable> passes) {
        this.passes = passes.toArray(Runnable[]::new);
    }

    void run(int times) {
        for (int time = 0; time < times; time++) {
            for (Runnable pass : passes) {
                pass.run();
            }
        }
    }
}
