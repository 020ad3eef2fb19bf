package dev.longshot.models.internal.engine;

import java.util.Objects;

/** A stretch of an array, in single precision. */
record Floats(float[] data, int offset, int length) implements HostBuffer {
    /** With an array's header, this fills a cache line. The launcher aligns objects to those. */
    static final int PADDING = 12;

    /** A kernel that takes four channels at a time may read this far beyond a buffer's end. */
    private static final int SLACK = 3 * Shape.LANES;

    static Floats zeros(int length) {
        return new Floats(new float[Math.addExact(PADDING + SLACK, length)], PADDING, length);
    }

    @Override
    public Floats slice(int first, int count) {
        return new Floats(data, offset + Objects.checkFromIndexSize(first, count, length), count);
    }

    @Override
    public double get(int index) {
        return data[offset + index];
    }

    @Override
    public void set(int index, double value) {
        data[offset + index] = (float) value;
    }
}
