package dev.longshot.pipeline;

/** Something that the user must mend. The message says where it is, and how. */
final class BadInputException extends RuntimeException {
    private static final long serialVersionUID = 1;

    BadInputException(String message) {
        super(message);
    }
}
