package dev.longshot.datasets;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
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

    private final char delimiter;

    Cells(char delimiter) {
        this.delimiter = delimiter;
    }

    /** The delimiter that most of these lines use. */
    static Cells detect(List<String> lines) {
        List<String> bare = lines.stream()
                .map(line -> QUOTED.matcher(line).replaceAll("q").strip())
                .toList();
        for (Cells cells : values()) {
            if (2 * bare.stream().filter(cells::separates).count() > bare.size()) {
                return cells;
            }
        }
        return SEMICOLON;
    }

    private boolean separates(String line) {
        return line.indexOf(delimiter) >= 0
                && !(this == COMMA && SPACED_DECIMAL_COMMAS.matcher(line).find());
    }

    /** The trimmed cells, without any empty ones at the end of the line. */
    List<String> split(String line) throws IOException {
        String regular = this == SPACES ? line.strip().replaceAll("\\s+", " ") : line;
        List<String> cells = Arrays.stream(
                        new SerializableCSVParser(delimiter, '"', SerializableCSVParser.NULL_CHARACTER)
                                .parseLine(regular))
                .map(String::strip)
                .toList();
        int end = cells.size();
        while (end > 0 && cells.get(end - 1).isEmpty()) {
            end--;
        }
        return cells.subList(0, end);
    }
}
