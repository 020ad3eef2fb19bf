package dev.longshot.pipeline;

/** A run ended early because it was asked to. Its finished work is kept. */
final class Stopped extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final int replicates;

    Stopped(String message) {
        this(message, 0);
    }

    /** @param replicates those of the answer that are finished */
    Stopped(String message, int replicates) {
        super(message);
        this.replicates = replicates;
    }

    int replicates() {
        return replicates;
    }
}
