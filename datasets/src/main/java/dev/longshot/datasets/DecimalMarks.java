package dev.longshot.datasets;

import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What a table's plain numbers show about its marks, which decides the likes of 1,234 and 1.234.
 *
 * @param decimal the marks that stand before decimals somewhere
 * @param grouping those that group thousands somewhere
 */
record DecimalMarks(Set<String> decimal, Set<String> grouping) {
    /** The rows without the marks that group thousands in ambiguous cells; or a refusal, if the table does not tell. */
    static List<Row> settle(Path file, List<Row> rows, boolean commaSeparated) {
        if (rows.stream().flatMap(row -> row.cells().stream()).noneMatch(Numerals::ambiguous)) {
            return rows;
        }
        DecimalMarks table = of(rows.stream().flatMap(row -> row.cells().stream()), commaSeparated);
        // Columns may come from different programs, so a column's own numbers speak first.
        List<DecimalMarks> columns = IntStream.range(0, rows.get(0).width())
                .mapToObj(column -> of(rows.stream().map(row -> row.cell(column)), commaSeparated))
                .map(own -> own.decimal().isEmpty() ? table : own)
                .toList();
        return rows.stream()
                .map(row -> new Row(
                                row.line(),
                                IntStream.range(0, columns.size())
                                        .mapToObj(column -> columns.get(column).settled(file, row, row.cell(column)))
                                        .toList())
                        .packed())
                .toList();
    }

    private static DecimalMarks of(Stream<String> cells, boolean commaSeparated) {
        DecimalMarks marks = new DecimalMarks(new HashSet<>(), new HashSet<>());
        cells.forEach(marks::learn);
        if (commaSeparated && marks.decimal().contains(".")) {
            marks.grouping().add(",");
        }
        return marks;
    }

    private void learn(String cell) {
        if (Numerals.isNumber(cell) && !Numerals.ambiguous(cell)) {
            String group = Numerals.grouping(cell).orElse("");
            grouping.add(group);
            Stream.of(".", ",")
                    .filter(mark -> cell.contains(mark) && !mark.equals(group))
                    .forEach(decimal::add);
        }
    }

    private String settled(Path file, Row row, String cell) {
        if (!Numerals.ambiguous(cell)) {
            return cell;
        }
        boolean comma = cell.contains(",");
        String mark = comma ? "," : ".";
        if (grouping.contains(mark) && !decimal.contains(mark)) {
            return cell.replace(mark, "");
        }
        if (comma
                ? decimal.equals(Set.of(",")) && !grouping.contains(",")
                : !decimal.contains(",") && !grouping.contains(".")) {
            return cell;
        }
        throw new DataFileException(
                file,
                "line " + row.line() + ": the " + (comma ? "comma" : "point") + " in '" + cell
                        + "' could mark decimals or thousands; save the numbers with decimal points and no grouping");
    }
}
