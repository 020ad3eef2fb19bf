package dev.longshot.datasets;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** The statistics of some rows' columns. They tell a row of totals from a run whose remark is "Total", "Average" or "Max". */
final class Totals {
    /** With fewer rows, a run may well repeat one of these by chance. */
    private static final int FEWEST_FOR_STATISTICS = 5;

    private final double[] sums;
    private final double[] rounding;
    private final int[] counts;
    private int rows;
    private final List<double[]> added = new ArrayList<>();

    private Totals(int width) {
        sums = new double[width];
        rounding = new double[width];
        counts = new int[width];
    }

    /**
     * The labelled rows that hold the sums, the means or another statistic of all the others, of those above, or of those since the last total.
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
        int lastRun = rows.stream()
                .mapToInt(Row::line)
                .filter(line -> !labelled.contains(line))
                .max()
                .orElse(Integer.MAX_VALUE);
        Totals above = new Totals(width);
        Totals section = new Totals(width);
        for (Row row : rows) {
            boolean suspect = labelled.contains(row.line());
            // Among the runs, one that repeats the run before it is no total of that.
            int fewest = row.line() == rows.get(rows.size() - 1).line() ? 1 : 2;
            boolean footer = suspect && row.line() > lastRun;
            if (suspect
                    && ((footer && all.describes(row))
                            || all.matches(row, fewest)
                            || above.matches(row, fewest)
                            || section.matches(row, 2))) {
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
        double[] values = row.numbers();
        added.add(values);
        for (int column = 0; column < sums.length; column++) {
            double value = values[column];
            if (!Double.isNaN(value)) {
                sums[column] += value;
                counts[column]++;

                // A spreadsheet adds the digits that it hides too. A whole number is taken to hide none.
                rounding[column] += value == Math.rint(value) ? 0 : halfUnit(value);
            }
        }
    }

    private boolean matches(Row row, int fewest) {
        double[] values = row.numbers();
        boolean complete = IntStream.range(0, sums.length).allMatch(j -> counts[j] == 0 || !Double.isNaN(values[j]));
        // Mean inputs without an output are a pending run at the centre of a design.
        return rows >= fewest
                && IntStream.range(0, sums.length)
                        .filter(j -> !Double.isNaN(values[j]))
                        .allMatch(j -> fits(values[j], j, 1) || (complete && fits(values[j], j, counts[j])));
    }

    /** Whether a row holds one statistic of each column that it has a number in. */
    private boolean describes(Row row) {
        double[] values = row.numbers();
        int[] filled = IntStream.range(0, sums.length)
                .filter(j -> !Double.isNaN(values[j]))
                .toArray();
        if (!Arrays.stream(filled).allMatch(j -> counts[j] >= FEWEST_FOR_STATISTICS)) {
            return false;
        }
        List<List<Boolean>> agreements = Arrays.stream(filled)
                .mapToObj(j -> statistics(j)
                        .mapToObj(statistic -> Math.abs(values[j] - statistic)
                                <= halfUnit(values[j]) + rounding[j] / counts[j] + 1e-4 * Math.abs(statistic))
                        .toList())
                .toList();
        return IntStream.range(0, agreements.get(0).size())
                .anyMatch(k -> agreements.stream().allMatch(column -> column.get(k)));
    }

    /** The extremes, the median and the count; both variances and deviations; the standard error; and the coefficient of variation. */
    private DoubleStream statistics(int column) {
        double[] sorted = added.stream()
                .mapToDouble(values -> values[column])
                .filter(Double::isFinite)
                .sorted()
                .toArray();
        int count = sorted.length;
        double mean = sums[column] / count;
        double squares = Arrays.stream(sorted)
                .map(value -> (value - mean) * (value - mean))
                .sum();
        double deviation = Math.sqrt(squares / (count - 1));
        return DoubleStream.of(
                        sorted[0],
                        sorted[count - 1],
                        (sorted[(count - 1) / 2] + sorted[count / 2]) / 2,
                        count,
                        squares / count,
                        squares / (count - 1),
                        Math.sqrt(squares / count),
                        deviation,
                        deviation / Math.sqrt(count),
                        deviation / mean,
                        100 * deviation / mean)
                .map(value -> Double.isFinite(value) ? value : mean);
    }

    private boolean fits(double value, int column, int divisor) {
        return counts[column] > 0
                && Math.abs(value - sums[column] / divisor)
                        <= halfUnit(value) + rounding[column] / divisor + 1e-9 * Math.abs(value);
    }

    /** Half a unit of the last decimal, or of the units if there is none. */
    private static double halfUnit(double value) {
        int decimals = BigDecimal.valueOf(value).stripTrailingZeros().scale();
        return 0.5 * Math.pow(10, -Math.max(0, decimals));
    }
}
