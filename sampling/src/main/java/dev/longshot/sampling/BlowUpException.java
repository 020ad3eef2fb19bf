package dev.longshot.sampling;

import java.util.Locale;

/** A state stopped being finite. No estimate can leave such a particle out, so the run stops. */
public final class BlowUpException extends RuntimeException {
    private static final long serialVersionUID = 1;

    /** Names the value that was observed, and the time by which it had appeared. */
    public BlowUpException(double observable, double time) {
        super(String.format(
                Locale.ROOT, "the simulation blew up: the observable was %s by time %.6g", observable, time));
    }

    /** Gives the cause as the system tells it, such as the formula, the variable and the time. */
    public BlowUpException(String cause) {
        super("the simulation blew up: " + cause);
    }
}
