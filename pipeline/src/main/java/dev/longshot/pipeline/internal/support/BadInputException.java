package dev.longshot.pipeline.internal.support;

/** Something that the user must mend. The message says where it is, and how. */
public final class BadInputException extends RuntimeException {
    private static final long serialVersionUID = 1;

    public BadInputException(String message) {
        super(message);
    }
}
