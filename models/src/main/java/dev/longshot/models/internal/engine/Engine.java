package dev.longshot.models.internal.engine;

import dev.longshot.dynamics.internal.VectorApi;

/**
 * Memory, and Longshot's own kernels that work on it. It may be used from several threads, on buffers that they do not share.
 *
 * @param arithmetic names its rounding. Give it a new name whenever a kernel's bits change, so that work that was begun with the old
 *     kernel is not continued
 */
public record Engine(
        String arithmetic,
        Memory memory,
        Products products,
        Rectifiers rectifiers,
        Updates updates,
        Objectives objectives) {
    /** Where an engine's buffers come from. */
    public interface Memory {
        Buffer zeros(int length);
    }

    /** The fastest that this JVM has for the CPU, in single precision. */
    public static Engine cpu() {
        return VectorApi.present()
                ? new Engine(
                        "vectors-1",
                        Floats::zeros,
                        new VectorProducts(),
                        new VectorRectifiers(),
                        new VectorUpdates(),
                        new PlainObjectives())
                : plain(Floats::zeros);
    }

    /** Plain loops, on any memory. */
    public static Engine plain(Memory memory) {
        return new Engine(
                "plain-1",
                memory,
                new PlainProducts(),
                new PlainRectifiers(),
                new PlainUpdates(),
                new PlainObjectives());
    }

    public Buffer zeros(int length) {
        return memory.zeros(length);
    }

    /** A new buffer with these values. */
    public Buffer buffer(double... values) {
        Buffer buffer = zeros(values.length);
        buffer.write(values);
        return buffer;
    }
}
