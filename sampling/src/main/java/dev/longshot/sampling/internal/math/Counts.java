package dev.longshot.sampling.internal.math;

/** Checks on how many of something an estimator is asked for. */
public final class Counts {
    private Counts() {}

    public static int atLeast(int least, String name, int count) {
        if (count < least) {
            throw new IllegalArgumentException(name + " must be at least " + least + ", not " + count);
        }
        return count;
    }
}
