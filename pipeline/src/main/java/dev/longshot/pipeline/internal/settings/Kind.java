package dev.longshot.pipeline.internal.settings;

import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What a setting's value may be.
 *
 * @param expected the same in words
 * @param parser gives nothing for a value of another kind
 */
public record Kind<T>(String expected, Function<Yaml.Scalar, Optional<T>> parser) {
    private static final Pattern NUMERAL = Pattern.compile(
            "([-+]?(?:\\d[\\d_]{0,40}\\.?\\d{0,40}|\\.\\d{1,40})(?:[eE][-+]?\\d{1,3})?)(\\s*\\*?\\s*(?:pi|π))?");

    public static final Kind<Double> NUMBER = new Kind<>(
            "a number", value -> decimal(value).map(BigDecimal::doubleValue).filter(Double::isFinite));
    public static final Kind<Double> POSITIVE = NUMBER.where("a positive number", number -> number > 0);
    public static final Kind<Double> NOT_NEGATIVE = NUMBER.where("a number from 0", number -> number >= 0);
    public static final Kind<Long> WHOLE = new Kind<>(
            "a whole number",
            value -> decimal(value)
                    .filter(number -> number.stripTrailingZeros().scale() <= 0
                            && number.toBigInteger().bitLength() < Long.SIZE)
                    .map(BigDecimal::longValue));
    public static final Kind<String> TEXT = new Kind<>("text", value -> Optional.of(value.text()));
    public static final Kind<Boolean> SWITCH =
            new Kind<>("true or false", value -> switch (value.text().toLowerCase(Locale.ROOT)) {
                case "true", "yes", "on" -> Optional.of(true);
                case "false", "no", "off" -> Optional.of(false);
                default -> Optional.empty();
            });
    public static final Kind<Path> FILE = new Kind<>(
            "a file's path", value -> value.text().contains("\0") ? Optional.empty() : Optional.of(locate(value)));

    public static Kind<Integer> count(int least, int most) {
        Kind<Long> whole = WHOLE.where("a whole number from " + least + " to " + most, n -> n >= least && n <= most);
        return new Kind<>(whole.expected, value -> whole.parser.apply(value).map(Long::intValue));
    }

    public static Kind<String> oneOf(String... words) {
        return TEXT.where("one of " + String.join(", ", words), List.of(words)::contains);
    }

    public Kind<T> where(String description, Predicate<T> allowed) {
        return new Kind<>(description, value -> parser.apply(value).filter(allowed));
    }

    private static Optional<BigDecimal> decimal(Yaml.Scalar value) {
        Matcher parts = NUMERAL.matcher(value.text().strip().replace('\u2212', '-'));
        if (!parts.matches()) {
            return Optional.empty();
        }
        BigDecimal number = new BigDecimal(parts.group(1).replace("_", ""));
        return Optional.of(parts.group(2) == null ? number : number.multiply(new BigDecimal(Math.PI)));
    }

    /** Relative to the configuration; but a path typed in the shell means what it does there, if it exists there. */
    private static Path locate(Yaml.Scalar value) {
        Path written = value.text().startsWith("~/")
                ? Path.of(System.getProperty("user.home"), value.text().substring(2))
                : Path.of(value.text());
        Path besideFile = value.origin().file().resolveSibling(written);
        boolean fromShell = value.origin().commandLine() && (Files.exists(written) || !Files.exists(besideFile));
        return (fromShell ? written : besideFile).toAbsolutePath().normalize();
    }
}
