package dev.longshot.pipeline;

import java.util.function.DoubleSupplier;

/** The wish to end a run early, from a signal or from {@code --max-time}. */
final class Stop {
    private final DoubleSupplier clock;
    private volatile boolean heeded;
    private volatile double seconds = Double.POSITIVE_INFINITY;
    private volatile String cause = "--max-time";

    /** @param clock the seconds since the command began */
    Stop(DoubleSupplier clock) {
        this.clock = clock;
    }

    static Stop fromNow() {
        long born = System.nanoTime();
        return new Stop(() -> (System.nanoTime() - born) / 1e9);
    }

    /** Says that a command is running which looks here, and how long it may take in all. */
    void heed(double maxSeconds) {
        seconds = maxSeconds;
        heeded = true;
    }

    /** Asks the run to stop. False if nothing would hear, or it has been asked already. */
    synchronized boolean request(String by) {
        if (!heeded || requested()) {
            return false;
        }
        cause = by;
        seconds = clock.getAsDouble();
        return true;
    }

    boolean requested() {
        return overdue(0);
    }

    /** Whether the run was asked at least this many seconds ago. */
    boolean overdue(double grace) {
        return clock.getAsDouble() >= seconds + grace;
    }

    /** Ends the caller's work, if that is wished. */
    void check() {
        if (requested()) {
            throw new Stopped(describe());
        }
    }

    String describe() {
        return "stopped by " + cause;
    }
}
