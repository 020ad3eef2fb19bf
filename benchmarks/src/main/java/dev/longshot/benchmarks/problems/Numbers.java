package dev.longshot.benchmarks.problems;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** Numbers as a person would type them. Their text always reads back as the same double. */
final class Numbers {
    private Numbers() {}

    static double rounded(double value, int digits) {
        return BigDecimal.valueOf(value).round(new MathContext(digits)).doubleValue();
    }

    /** The product of two decimals, without the stray digits of binary arithmetic. */
    static double product(double a, double b) {
        return BigDecimal.valueOf(a).multiply(BigDecimal.valueOf(b)).doubleValue();
    }

    static String text(double value) {
        BigDecimal decimal = BigDecimal.valueOf(value).stripTrailingZeros();
        return Math.abs(value) < 1e6 && decimal.scale() <= 0
                ? decimal.toPlainString()
                : decimal.toString().toLowerCase(Locale.ROOT);
    }

    /** Fills each %s of a formula, and tidies the signs that negative numbers leave. */
    static String formula(String pattern, Object... parts) {
        Object[] texts = List.of(parts).stream()
                .map(part -> part instanceof Double number ? text(number) : part)
                .toArray();
        return String.format(Locale.ROOT, pattern, texts).replace("+ -", "- ").replace("- -", "+ ");
    }

    /** Σ coefficient × term, without the terms whose coefficient is 0. */
    static String sum(double[] coefficients, List<String> terms) {
        List<String> parts = new ArrayList<>();
        for (int i = 0; i < coefficients.length; i++) {
            if (coefficients[i] != 0) {
                parts.add(coefficients[i] == 1 ? terms.get(i) : text(coefficients[i]) + "*" + terms.get(i));
            }
        }
        return parts.isEmpty() ? "0" : String.join(" + ", parts).replace("+ -", "- ");
    }
}
