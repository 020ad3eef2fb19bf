package dev.longshot.models.internal.engine;

import java.nio.FloatBuffer;
import java.util.Objects;

/** Numbers on the heap, in the precision of the engine that made them. */
public interface Buffer {
    int length();

    /** A stretch of the same memory. */
    Buffer slice(int first, int count);

    double get(int index);

    void set(int index, double value);

    default void add(int index, double value) {
        set(index, get(index) + value);
    }

    /** Replaces all the values. */
    default void write(double[] values) {
        Objects.checkFromToIndex(length(), values.length, length());
        for (int i = 0; i < values.length; i++) {
            set(i, values[i]);
        }
    }

    default double[] read() {
        double[] values = new double[length()];
        for (int i = 0; i < values.length; i++) {
            values[i] = get(i);
        }
        return values;
    }

    /** Puts all the values into another library's memory. */
    default void copyTo(FloatBuffer target) {
        for (int i = 0; i < length(); i++) {
            target.put((float) get(i));
        }
    }

    /** Takes them all from there. */
    default void copyFrom(FloatBuffer source) {
        for (int i = 0; i < length(); i++) {
            set(i, source.get());
        }
    }
}
