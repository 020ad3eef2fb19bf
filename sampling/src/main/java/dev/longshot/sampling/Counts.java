package dev.longshot.sampling;

/** Checks on how many of something an estimator is asked for. */
final class Counts {
    private Counts() {}

    static int atLeast(int least, String name, int count) {
        if (count < least) {
            throw new IllegalArgumentException(name + " must be at least " + least + ", not " + count);
        }
        return count;
    }
}
