package dev.longshot.pipeline.internal.report;

import dev.longshot.datasets.RunTable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The columns of a table of points, of which some may hold the names of categories.
 *
 * @param categories by column, the names that its numbers are the indices of
 */
public record Columns(List<String> names, Map<String, List<String>> categories) {
    /** A value as the user writes it. */
    public String text(int column, double value) {
        List<String> own = categories.get(names.get(column));
        return own == null ? Csv.cells(value) : own.get((int) value);
    }

    /** These and more columns of numbers. */
    public Columns and(List<String> more) {
        return new Columns(Stream.concat(names.stream(), more.stream()).toList(), categories);
    }

    /** How a table's cells are read. */
    public Map<String, RunTable.Coding> codings() {
        Map<String, RunTable.Coding> codings = new HashMap<>();
        categories.forEach((name, own) -> codings.put(name, RunTable.Coding.of(own)));
        return codings;
    }

    /** A table as CSV. NaN leaves its cell empty, and an infinite value is written as NaN, which reads back as a failed run. */
    public String csv(Stream<double[]> rows) {
        return rows.map(row -> IntStream.range(0, row.length)
                        .mapToObj(j -> categories.containsKey(names.get(j))
                                ? Csv.text(text(j, row[j]))
                                : Double.isInfinite(row[j]) ? "NaN" : text(j, row[j]))
                        .collect(Collectors.joining(",", "", "\n")))
                .collect(Collectors.joining("", Csv.titles(names), ""));
    }
}
