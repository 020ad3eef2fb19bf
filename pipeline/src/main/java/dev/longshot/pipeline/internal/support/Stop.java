package dev.longshot.pipeline.internal.support;

import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.DoubleSupplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The wish to end a run early, from a signal or from {@code --max-time}. */
public final class Stop {
    private static final Pattern WITH_UNIT = Pattern.compile("(\\d{1,12}(?:\\.\\d+)?)\\s*(s|m|min|h|d|)");
    private static final Map<String, Integer> UNIT_SECONDS = Map.of("m", 60, "min", 60, "h", 3_600, "d", 86_400);
    private static final Pattern CLOCK = Pattern.compile("(?:(\\d{1,4})-)?(\\d{1,6}):([0-5]\\d):([0-5]\\d)");

    private final DoubleSupplier clock;
    private volatile boolean heeded;
    private volatile double seconds = Double.POSITIVE_INFINITY;
    private volatile String cause = "--max-time";

    /**
     * On any clock.
     *
     * @param clock the seconds since the command began
     */
    public Stop(DoubleSupplier clock) {
        this.clock = clock;
    }

    public static Stop fromNow() {
        long born = System.nanoTime();
        return new Stop(() -> (System.nanoTime() - born) / 1e9);
    }

    /** Says that a command is running which looks here, and how long it may take in all. */
    public void heed(double maxSeconds) {
        seconds = Math.min(seconds, maxSeconds);
        heeded = true;
    }

    /** Asks the run to stop. False if nothing would hear, or it has been asked already. */
    public synchronized boolean request(String by) {
        if (!heeded || requested()) {
            return false;
        }
        cause = by;
        seconds = clock.getAsDouble();
        return true;
    }

    public boolean requested() {
        return overdue(0);
    }

    /** Whether the run was asked at least this many seconds ago. */
    public boolean overdue(double grace) {
        return clock.getAsDouble() >= seconds + grace;
    }

    /** Ends the caller's work, if that is wished. */
    public void check() {
        if (requested()) {
            throw new Stopped(describe());
        }
    }

    public String describe() {
        return "stopped by " + cause;
    }

    /** A length of time as schedulers write it, given for an option. */
    public static double seconds(String option, String text) {
        Matcher plain = WITH_UNIT.matcher(text.strip().toLowerCase(Locale.ROOT));
        if (plain.matches()) {
            return Double.parseDouble(plain.group(1)) * UNIT_SECONDS.getOrDefault(plain.group(2), 1);
        }
        Matcher clock = CLOCK.matcher(text.strip());
        if (!clock.matches()) {
            throw new BadInputException(option
                    + ": expected a time such as 90 (seconds), 30m, 12h, 2d or 11:50:00, but found '" + text + "'");
        }
        return 86_400 * Double.parseDouble(Objects.requireNonNullElse(clock.group(1), "0"))
                + 3_600 * Double.parseDouble(clock.group(2))
                + 60 * Double.parseDouble(clock.group(3))
                + Double.parseDouble(clock.group(4));
    }
}
