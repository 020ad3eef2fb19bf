package dev.longshot.dynamics.internal;

import java.util.Optional;

/**
 * States that stay in SIMD lanes from one selection to the next, each in a numbered slot. They get the bits that the simulator's own calls
 * give. Threads may work on different slots at once.
 */
public interface SimdBatch {
    /** A range of slots begins at a multiple of this. */
    int ALIGNMENT = 64;

    /** A deterministic simulator that can keep its states so. */
    interface Keeper {
        /** Room for this many states; nothing if that would not be faster. */
        Optional<SimdBatch> simd(int slots);
    }

    double[] read(int slot);

    void write(int slot, double[] state);

    /**
     * Advances a range of slots.
     *
     * @param observables takes each one's at its index, and has room up to a multiple of {@link #ALIGNMENT}
     */
    void advance(int first, int end, int steps, double[] observables);
}
