package dev.longshot.models.internal.engine;

import java.util.Objects;

/** A buffer on the heap, whose values can be reached one at a time. */
public interface HostBuffer extends Buffer {
    double get(int index);

    void set(int index, double value);

    default void add(int index, double value) {
        set(index, get(index) + value);
    }

    @Override
    default void write(double[] values) {
        Objects.checkFromToIndex(length(), values.length, length());
        for (int i = 0; i < values.length; i++) {
            set(i, values[i]);
        }
    }

    @Override
    default double[] read() {
        double[] values = new double[length()];
        for (int i = 0; i < values.length; i++) {
            values[i] = get(i);
        }
        return values;
    }
}
