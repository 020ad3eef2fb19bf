package dev.longshot.datasets;

import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * The cells of one line.
 *
 * @param line counted from 1
 */
record Row(int line, List<String> cells) {
    private static final String UNIT = "\\s*([(\\[].*[)\\]])?:?";

    /** The labels of statistics that name nothing else. */
    private static final Pattern SPREAD = Pattern.compile(
            "(?i)((sample |population )?(st(an)?d?(ard)?[. _]*(dev(iation)?|err(or)?)([._]?[sp])?|std|variance)|coeff?(icient)?\\.? of var(iation)?|skew(ness)?|kurtosis|count|.*(percentile|quartile|quantile).*)\\.?"
                    + UNIT);

    private static final Pattern SUMMARY = Pattern.compile(
            "(?i)((grand )?totals?|sum|mean|average|avg\\.?)( values?)?" + UNIT + "|" + SPREAD.pattern());

    /** These may name a run too, such as a load case. */
    private static final Pattern STATISTIC = Pattern.compile(
            "(?i)(min(imum)?|max(imum)?|median|s\\.?d|s\\.?e(\\.?m)?|c\\.?o?\\.?v|var|n|\\u03c3)\\.?" + UNIT);

    /** A row without the empty cells at its end. */
    static Row trimmed(int line, List<String> cells) {
        int end = cells.size();
        while (end > 0 && cells.get(end - 1).isEmpty()) {
            end--;
        }
        return new Row(line, cells.subList(0, end));
    }

    /** Filled up with empty cells. */
    Row padded(int width) {
        return new Row(line, IntStream.range(0, width).mapToObj(this::cell).toList());
    }

    /** The same in less memory, for a table of many rows. */
    Row packed() {
        return new Row(line, new PackedCells(cells));
    }

    int width() {
        return cells.size();
    }

    /** Empty beyond the row's end. */
    String cell(int column) {
        return column >= 0 && column < cells.size() ? cells.get(column) : "";
    }

    /** NaN for a cell that holds no finite number. */
    double[] numbers() {
        return cells.stream()
                .mapToDouble(cell -> Numerals.parse(cell).orElse(Double.NaN))
                .toArray();
    }

    long numerals() {
        return cells.stream().filter(Numerals::meant).count();
    }

    /** Whether any cell is a label such as "Total", which may also be a remark. */
    boolean mentionsTotal() {
        return cells.stream().anyMatch(SUMMARY.asMatchPredicate());
    }

    /** Whether it starts with the label of a spreadsheet's row of totals. */
    boolean summarises() {
        return startsWith(SUMMARY);
    }

    /** Whether it starts with a label such as "Std dev", and so is surely no run. */
    boolean describesSpread() {
        return startsWith(SPREAD);
    }

    /** Whether it starts with a label such as "Max" or "SD", which its numbers may bear out. */
    boolean namesStatistic() {
        return startsWith(STATISTIC);
    }

    private boolean startsWith(Pattern label) {
        return cells.stream().dropWhile(String::isEmpty).limit(1).anyMatch(label.asMatchPredicate());
    }
}
