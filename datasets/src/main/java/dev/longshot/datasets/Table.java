package dev.longshot.datasets;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * A delimited text file or a workbook: perhaps titles and a header, then rows of equal width that are mostly numbers.
 *
 * @param header the columns' names, or none
 */
record Table(Path file, List<String> header, List<Row> rows) {
    private static final int MAX_MEGABYTES = 256;
    private static final int SAMPLED_LINES = 50;

    /** A sheet of notes may hold this many numbers, and still not be taken for the table. */
    private static final int STRAY_NUMBERS = 3;

    private static final Pattern KEY_COLUMN = Pattern.compile("(?i)time|run|trajectory");

    private static final Pattern REMARKS = Pattern.compile("(?i)(remark|note|comment)s?");

    /** The least that a row takes in memory beside its cells, with the line that it was cut from. */
    private static final int ROW_BYTES = 200;

    /** Whether a column of this name holds remarks, in which "Total" or "# checked" is mere text. */
    static boolean namesRemarks(String name) {
        return REMARKS.matcher(name).matches();
    }

    static Table read(Path file) {
        return read(file, Cells::detect, false);
    }

    /** Reads a file whose rows may stop short, and fills them up with empty cells. */
    static Table readRagged(Path file) {
        return read(file, Cells::detect, true);
    }

    /** Reads a file as one column, in which a comma can only be a decimal mark. */
    static Table readColumn(Path file) {
        return read(file, lines -> Cells.SEMICOLON, false);
    }

    private static Table read(Path file, Function<List<String>, Cells> delimiter, boolean ragged) {
        List<Line> lines = Line.only(file, Line.sheets(file, MAX_MEGABYTES), Table::holdsNumbers);
        List<String> content =
                lines.stream().filter(Line::hasContent).map(Line::text).toList();
        Cells cells = delimiter.apply(content.subList(Math.max(0, content.size() - SAMPLED_LINES), content.size()));
        long characters = content.stream().mapToLong(String::length).sum();
        Heap.require(file, (double) ROW_BYTES * content.size() + 2.0 * characters);
        List<Row> above = new ArrayList<>();
        List<Row> rows = new ArrayList<>();
        int remarkedWidth = 0;
        for (Line line : lines) {
            Row row = cells.row(line);
            if (!row.summarises()) {
                Workbook.requireCalculated(file, row);
            }
            boolean comment = line.commented()
                    && !(row.width() == remarkedWidth
                            && !row.cell(0).isEmpty()
                            && row.cells().stream().skip(1).allMatch(Numerals::meant));
            if (rows.isEmpty() && (comment || row.numerals() == 0)) {
                above.add(row);
                if (namesRemarks(row.cell(0)) && row.width() > 1) {
                    remarkedWidth = row.width();
                }
            } else if (!comment && !row.cells().isEmpty()) {
                rows.add(row.packed());
            }
        }
        if (rows.isEmpty()) {
            throw new DataFileException(file, "it has no rows of numbers");
        }
        // A title may hold a number, as in "Exported,2024"; its words and its width give it away.
        int usualWidth = rows.get(rows.size() / 2).width();
        while (rows.size() > 1 && isTitle(rows.get(0), usualWidth)) {
            above.add(rows.remove(0));
        }
        if (ragged) {
            int widest = rows.stream().mapToInt(Row::width).max().orElseThrow();
            rows.replaceAll(row -> row.width() < widest ? row.padded(widest).packed() : row);
        }
        return assemble(file, above, rows, cells);
    }

    private static boolean holdsNumbers(List<Line> sheet) {
        return sheet.stream().map(Cells.TAB::row).mapToLong(Row::numerals).sum() > STRAY_NUMBERS;
    }

    private static boolean isTitle(Row row, int usualWidth) {
        return row.numerals() == 0 || (row.width() != usualWidth && 2 * row.numerals() <= row.width());
    }

    private static Table assemble(Path file, List<Row> above, List<Row> rows, Cells delimiter) {
        boolean named =
                above.stream().anyMatch(row -> row.width() == rows.get(0).width());
        if (!named && rows.size() > 1 && countsColumns(rows.get(0), rows.get(1))) {
            above.add(rows.remove(0));
        }
        int width = rows.get(0).width();
        List<List<String>> candidates = above.stream()
                .map(row -> withoutEmptyColumns(row.cells(), width, delimiter))
                .filter(cells -> cells.size() == width)
                .toList();
        // The header is the last line above the numbers, unless that holds units and an earlier one names the columns.
        List<String> header = candidates.stream()
                .filter(cells -> cells.stream().anyMatch(KEY_COLUMN.asMatchPredicate()))
                .findFirst()
                .orElse(candidates.isEmpty() ? List.of() : candidates.get(candidates.size() - 1));
        // Files that were joined end to end repeat their header.
        rows.removeIf(row -> withoutEmptyColumns(row.cells(), width, delimiter).equals(header));
        // A spreadsheet's row of totals is not data.
        boolean remarks = !header.isEmpty() && namesRemarks(header.get(0));
        while (rows.size() > 1
                && rows.get(rows.size() - 1).summarises()
                && !(remarks
                        && rows.get(rows.size() - 1).numerals() >= rows.get(0).numerals())) {
            rows.remove(rows.size() - 1);
        }
        for (Row row : rows) {
            if (row.width() != width) {
                throw new DataFileException(
                        file,
                        "line " + row.line() + " has " + row.width() + " values, but line "
                                + rows.get(0).line() + " has " + width
                                + "; is the file cut short, or a value missing?");
            }
        }
        List<Row> settled = DecimalMarks.settle(file, rows, delimiter == Cells.COMMA);
        return new Table(file, header, remarks ? withoutTotals(settled) : settled);
    }

    /** A header goes on over the last columns even if they are empty, and its key column must still be found. */
    private static List<String> withoutEmptyColumns(List<String> cells, int width, Cells delimiter) {
        return cells.size() > width
                        && delimiter != Cells.SPACES
                        && cells.stream()
                                .limit(width)
                                .anyMatch(KEY_COLUMN.asMatchPredicate().or("t"::equalsIgnoreCase))
                ? cells.subList(0, width)
                : cells;
    }

    private static List<Row> withoutTotals(List<Row> rows) {
        Set<Integer> totals = Totals.among(
                rows, rows.stream().filter(Row::summarises).map(Row::line).collect(Collectors.toSet()));
        return rows.stream().filter(row -> !totals.contains(row.line())).toList();
    }

    /** Whether a first row reads 0, 1, 2… or 1, 2, 3…, as a data frame names its columns, above a row that does not. */
    private static boolean countsColumns(Row first, Row second) {
        List<String> names = first.cells().stream()
                .dropWhile(cell -> !Numerals.isNumber(cell))
                .toList();
        return names.size() > 2 && Numerals.isIndex(names) && !first.cells().equals(second.cells());
    }

    int width() {
        return rows.get(0).width();
    }

    /** The first column with one of these lower-case names, in any case. */
    OptionalInt column(String... names) {
        return IntStream.range(0, header.size())
                .filter(column -> List.of(names).contains(header.get(column).toLowerCase(Locale.ROOT)))
                .findFirst();
    }

    /** Whether a column is a data frame's index: the first, unnamed, and not the times. */
    boolean isIndex(int column) {
        return column == 0
                && column("").equals(OptionalInt.of(0))
                && (column("time", "t").isPresent()
                        || rows.stream().allMatch(row -> row.cell(0).matches("\\d+")));
    }

    /** Whether a column has no number in it. */
    boolean isText(int column) {
        return rows.stream().noneMatch(row -> Numerals.meant(row.cells().get(column)));
    }

    double number(Row row, int column) {
        String cell = row.cells().get(column);
        return Numerals.parse(cell)
                .orElseThrow(() -> new DataFileException(
                        file,
                        "line " + row.line() + ", column " + (column + 1) + ": '" + cell + "' is not a finite number"));
    }
}
