package dev.longshot.pipeline;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Locale;

/** Numbers as text, the same in every locale. */
final class Numbers {
    private Numbers() {}

    /** Text that reads back as the same value. */
    static String exact(double value) {
        return Double.toString(value);
    }

    static String probability(double value) {
        return Double.isNaN(value) ? "unknown" : value == 0 ? "0" : String.format(Locale.ROOT, "%.2e", value);
    }

    static String percent(double share) {
        return String.format(Locale.ROOT, "%.1f%%", 100 * share);
    }

    static String count(long value) {
        return String.format(Locale.ROOT, "%,d", value);
    }

    static double rounded(double value, int digits) {
        return new BigDecimal(value).round(new MathContext(digits)).doubleValue();
    }

    static String brief(double value) {
        return Math.abs(value) >= 999.5 && Math.abs(value) < 1e7
                ? String.valueOf(Math.round(value))
                : String.format(Locale.ROOT, "%.3g", value);
    }
}
