package dev.longshot.models.internal.engine;

/** Numbers in an engine's memory. On a GPU, only {@link #write} and {@link #read} make the host wait. */
public interface Buffer {
    int length();

    /** A stretch of the same memory. */
    Buffer slice(int first, int count);

    /** Replaces all the values. */
    void write(double[] values);

    double[] read();
}
