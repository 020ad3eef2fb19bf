package dev.longshot.models.internal.engine;

import java.util.Objects;

/** Double precision, in which the plain kernels are the reference for all others. */
public record Doubles(double[] data, int offset, int length) implements Buffer {
    public static final Engine ENGINE = Engine.plain(length -> new Doubles(new double[length], 0, length));

    /** What a JVM without the Vector API has. */
    public static final Engine SINGLE = Engine.plain(Floats::zeros);

    @Override
    public Buffer slice(int first, int count) {
        return new Doubles(data, offset + Objects.checkFromIndexSize(first, count, length), count);
    }

    @Override
    public double get(int index) {
        return data[offset + Objects.checkIndex(index, length)];
    }

    @Override
    public void set(int index, double value) {
        data[offset + Objects.checkIndex(index, length)] = value;
    }
}
