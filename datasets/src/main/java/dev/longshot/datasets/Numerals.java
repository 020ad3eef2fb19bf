package dev.longshot.datasets;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Numbers as people and programs write them. */
final class Numerals {
    private static final Pattern NUMBER = Pattern.compile("[-+]?(\\d++([.,]\\d*+)?|[.,]\\d++)([eEdD][-+]?\\d++)?");

    /** Fortran drops the letter when an exponent has three digits. */
    private static final Pattern BARE_EXPONENT = Pattern.compile("([-+]?\\d?\\.\\d++)([-+][1-3]\\d\\d)");

    /** Thousands, grouped by one mark, and perhaps decimals after another. */
    private static final Pattern GROUPED = Pattern.compile(
            "[-+]?[1-9]\\d{0,2}([.,'\u2019 \u202f\u2009])\\d{3}(?:\\1\\d{3}){0,8}(?:(?!\\1)[.,]\\d++)?");

    private static final Pattern MISSING = Pattern.compile("(?i)[-+]?(nan|inf|infinity)|n/?a|null|none|#n/a");

    private Numerals() {}

    /** The value, with a point or a comma as the decimal mark and E or Fortran's D before the exponent. */
    static OptionalDouble parse(String cell) {
        String plain = cell.replace('\u2212', '-');
        if (!NUMBER.matcher(plain).matches()) {
            Matcher bare = BARE_EXPONENT.matcher(plain);
            Optional<String> mark = grouping(plain);
            if (mark.isEmpty() && !bare.matches()) {
                return OptionalDouble.empty();
            }
            plain = mark.isPresent() ? plain.replace(mark.get(), "") : bare.group(1) + "e" + bare.group(2);
        }
        double value =
                Double.parseDouble(plain.replace(',', '.').replace('d', 'e').replace('D', 'e'));
        return Double.isFinite(value) ? OptionalDouble.of(value) : OptionalDouble.empty();
    }

    static boolean isNumber(String cell) {
        return parse(cell).isPresent();
    }

    /** Whether cells go up from 0 or 1 in steps of 1, as an index does and data hardly do. */
    static boolean isIndex(List<String> cells) {
        int start = cells.indexOf("0") == 0 ? 0 : 1;
        return IntStream.range(0, cells.size()).allMatch(i -> cells.get(i).equals(String.valueOf(start + i)));
    }

    /** The mark that could group a cell's thousands. */
    static Optional<String> grouping(String cell) {
        Matcher grouped = GROUPED.matcher(cell.replace('\u2212', '-'));
        return grouped.matches() ? Optional.of(grouped.group(1)) : Optional.empty();
    }

    /** Whether a cell is like 1,234 or 1.234, which only the rest of its table can decide. */
    static boolean ambiguous(String cell) {
        int mark = cell.length() - 4;
        return mark > 0
                && (cell.charAt(mark) == '.' || cell.charAt(mark) == ',')
                && grouping(cell).isPresent()
                && NUMBER.matcher(cell.replace('\u2212', '-')).matches();
    }

    /** Whether a cell stands where a number was meant, even if none could be given. */
    static boolean meant(String cell) {
        return isNumber(cell) || MISSING.matcher(cell).matches();
    }
}
