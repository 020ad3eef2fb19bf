package dev.longshot.pipeline.internal.support;

/** A run ended early because it was asked to. Its finished work is kept. */
public final class Stopped extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final int replicates;

    public Stopped(String message) {
        this(message, 0);
    }

    /**
     * For a stage that makes the answer.
     *
     * @param replicates those of the answer that are finished
     */
    public Stopped(String message, int replicates) {
        super(message);
        this.replicates = replicates;
    }

    public int replicates() {
        return replicates;
    }
}
