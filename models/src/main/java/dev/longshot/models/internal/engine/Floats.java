package dev.longshot.models.internal.engine;

import java.nio.FloatBuffer;
import java.util.Objects;

/** A stretch of an array, in single precision. */
record Floats(float[] data, int offset, int length) implements Buffer {
    /** With an array's header, this fills a cache line. The launcher aligns objects to those. */
    static final int PADDING = 12;

    /** A kernel that takes four channels at a time may read this far beyond a buffer's end. */
    private static final int SLACK = 3 * ActivationLayout.LANES;

    private static final int LARGEST_INDEX = (1 << 30) - 1;

    static Floats zeros(int length) {
        if (length > LARGEST_INDEX - PADDING - SLACK) {
            throw new IllegalArgumentException("a layer of a network would hold " + length
                    + " values, which is too many; use fewer filters or a smaller batch");
        }
        return new Floats(new float[PADDING + SLACK + length], PADDING, length);
    }

    /** The same index. Once the compiler knows that it is small, it folds whatever is added to it into the address. */
    static int place(int index) {
        return index & LARGEST_INDEX;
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

    @Override
    public void copyTo(FloatBuffer target) {
        target.put(data, offset, length);
    }

    @Override
    public void copyFrom(FloatBuffer source) {
        source.get(data, offset, length);
    }
}
