package dev.longshot.datasets;

import java.util.OptionalDouble;
import java.util.regex.Pattern;

/** Numbers as people and programs write them. */
final class Numerals {
    private static final Pattern NUMBER = Pattern.compile("[-+]?(\\d+[.,]?\\d*|[.,]\\d+)([eEdD][-+]?\\d+)?");
    private static final Pattern MISSING = Pattern.compile("(?i)[-+]?(nan|inf|infinity)|n/?a|null|none|#n/a");

    private Numerals() {}

    /** The value, with a point or a comma as the decimal mark and E or Fortran's D before the exponent. */
    static OptionalDouble parse(String cell) {
        String plain = cell.replace('\u2212', '-');
        if (!NUMBER.matcher(plain).matches()) {
            return OptionalDouble.empty();
        }
        double value =
                Double.parseDouble(plain.replace(',', '.').replace('d', 'e').replace('D', 'e'));
        return Double.isFinite(value) ? OptionalDouble.of(value) : OptionalDouble.empty();
    }

    /** Whether a cell stands where a number was meant, even if none could be given. */
    static boolean meant(String cell) {
        return parse(cell).isPresent() || MISSING.matcher(cell).matches();
    }
}
