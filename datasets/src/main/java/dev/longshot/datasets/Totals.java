package dev.longshot.datasets;

import java.math.BigDecimal;
import java.util.HashSet;
import java.util.List;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.stream.IntStream;

/** The sums of some rows' columns. They tell a row of totals from a run whose remark is "Total" or "Average". */
final class Totals {
    private final double[] sums;
    private final double[] rounding;
    private final int[] counts;
    private int rows;

    private Totals(int width) {
        sums = new double[width];
        rounding = new double[width];
        counts = new int[width];
    }

    /**
     * The labelled rows that hold the sums or means of all the others, of those above, or of those since the last total.
     *
     * @param rows of one width, with their decimal marks settled
     * @param labelled the lines of those that have a total's label
     * @return their lines
     */
    static Set<Integer> among(List<Row> rows, Set<Integer> labelled) {
        Set<Integer> found = new HashSet<>();
        if (labelled.isEmpty() || rows.isEmpty()) {
            return found;
        }
        int width = rows.get(0).cells().size();
        Totals all = new Totals(width);
        rows.stream().filter(row -> !labelled.contains(row.line())).forEach(all::add);
        Totals above = new Totals(width);
        Totals section = new Totals(width);
        for (Row row : rows) {
            boolean suspect = labelled.contains(row.line());
            // Among the runs, one that repeats the run before it is no total of that.
            int fewest = row.line() == rows.get(rows.size() - 1).line() ? 1 : 2;
            if (suspect && (all.give(row, fewest) || above.give(row, fewest) || section.give(row, 2))) {
                found.add(row.line());
                section = new Totals(width);
            } else {
                above.add(row);
                section.add(row);
                if (suspect) {
                    all.add(row);
                }
            }
        }
        return found;
    }

    private void add(Row row) {
        rows++;
        for (int column = 0; column < sums.length; column++) {
            OptionalDouble value = Numerals.parse(row.cell(column));
            if (value.isPresent()) {
                sums[column] += value.getAsDouble();
                counts[column]++;
                // A spreadsheet adds the digits that it hides too. A whole number is taken to hide none.
                boolean whole = value.getAsDouble() == Math.rint(value.getAsDouble());
                rounding[column] += whole ? 0 : halfUnit(value.getAsDouble());
            }
        }
    }

    private boolean give(Row row, int fewest) {
        int[] filled = IntStream.range(0, sums.length)
                .filter(column -> Numerals.parse(row.cell(column)).isPresent())
                .toArray();
        boolean complete = IntStream.range(0, sums.length)
                .allMatch(column ->
                        counts[column] == 0 || Numerals.parse(row.cell(column)).isPresent());
        // Mean inputs without an output are a pending run at the centre of a design.
        return rows >= fewest
                && IntStream.of(filled)
                        .allMatch(column -> fits(row, column, 1) || (complete && fits(row, column, counts[column])));
    }

    private boolean fits(Row row, int column, int divisor) {
        double value = Numerals.parse(row.cell(column)).orElseThrow();
        return counts[column] > 0
                && Math.abs(value - sums[column] / divisor)
                        <= halfUnit(value) + rounding[column] / divisor + 1e-9 * Math.abs(value);
    }

    /** Half a unit of the last decimal, or of the units if there is none. */
    private static double halfUnit(double value) {
        return 0.5
                * Math.pow(
                        10,
                        -Math.max(
                                0,
                                BigDecimal.valueOf(value).stripTrailingZeros().scale()));
    }
}
