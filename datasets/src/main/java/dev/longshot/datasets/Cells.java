package dev.longshot.datasets;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.datavec.api.records.reader.impl.csv.SerializableCSVParser;

/** How the lines of one table are cut into cells. */
enum Cells {
    // In order of precedence: a comma may be a decimal mark, and a space may be padding.
    TAB('\t'),
    SEMICOLON(';'),
    BAR('|'),
    COMMA(','),
    SPACES(' ');

    private static final Pattern QUOTED = Pattern.compile("\"[^\"]*\"");
    private static final Pattern SPACED_DECIMAL_COMMAS = Pattern.compile("\\d,\\d[^,\\s]*\\s+[-+]?\\d+,\\d");

    /** Spreadsheets keep a number as text by an apostrophe, or as ="1.5". */
    private static final Pattern TEXT_MARK = Pattern.compile("^['=]\"?([-+]?[\\d.,]++(?:[eE][-+]?\\d++)?)[\"']?$");

    private final char delimiter;

    Cells(char delimiter) {
        this.delimiter = delimiter;
    }

    /** The delimiter that most of these lines use. */
    static Cells detect(List<String> lines) {
        return Arrays.stream(values())
                .filter(cells -> cells.usedBy(lines))
                .findFirst()
                .orElse(SEMICOLON);
    }

    /** Whether most of these lines use this delimiter. */
    boolean usedBy(List<String> lines) {
        Stream<String> unquoted =
                lines.stream().map(line -> QUOTED.matcher(line).replaceAll("q").strip());
        return 2 * unquoted.filter(this::separates).count() > lines.size();
    }

    private boolean separates(String line) {
        return line.indexOf(delimiter) >= 0
                && !(this == COMMA && SPACED_DECIMAL_COMMAS.matcher(line).find());
    }

    /** A line's cells, without the empty ones at its end. */
    Row row(Line line) {
        return Row.trimmed(line.number(), split(line.text()));
    }

    /** The trimmed cells of a {@link Line}, whose quotation marks are in pairs. */
    List<String> split(String line) {
        if (this == SPACES) {
            return Words.of(line).texts();
        }
        try {
            return Arrays.stream(new SerializableCSVParser(delimiter, '"', SerializableCSVParser.NULL_CHARACTER)
                            .parseLine(line))
                    .map(String::strip)
                    .map(cell -> cell.startsWith("'") || cell.startsWith("=")
                            ? TEXT_MARK.matcher(cell).replaceFirst("$1")
                            : cell)
                    .toList();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
