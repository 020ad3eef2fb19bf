package dev.longshot.pipeline;

import dev.longshot.sampling.Ancestry;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Tables of numbers as CSV. */
final class Csv {
    private Csv() {}

    /** Columns of equal length. A value that is not a number leaves its cell empty. */
    static String ofColumns(List<String> header, List<double[]> columns) {
        return IntStream.range(0, columns.get(0).length)
                .mapToObj(row -> columns.stream()
                        .map(column -> Double.isNaN(column[row]) ? "" : Numbers.exact(column[row]))
                        .collect(Collectors.joining(",", "", "\n")))
                .collect(Collectors.joining("", String.join(",", header) + "\n", ""));
    }

    /** {@code replicates.csv}: one row of estimates per replicate. */
    static String ofReplicates(Outcome outcome) {
        StringBuilder csv = new StringBuilder(String.join(",", header("replicate", outcome)));
        double[][] rows = outcome.findings().replicates();
        for (int index = 0; index < rows.length; index++) {
            csv.append('\n').append(index);
            Arrays.stream(rows[index]).forEach(probability -> csv.append(',').append(Numbers.exact(probability)));
        }
        return csv.append('\n').toString();
    }

    /** {@code mean-paths.csv}: the mean of the observable given each threshold's event, where that was seen. */
    static String ofMeanPaths(Outcome outcome, Ancestry ancestry) {
        Stream<double[]> paths = Arrays.stream(ancestry.meanPaths())
                .limit(outcome.levels().thresholds())
                .map(path -> Arrays.stream(path).allMatch(value -> value == 0)
                        ? Arrays.stream(path).map(value -> Double.NaN).toArray()
                        : path);
        return ofColumns(
                header("time", outcome),
                Stream.concat(Stream.of(ancestry.times()), paths).toList());
    }

    private static List<String> header(String first, Outcome outcome) {
        return Stream.concat(
                        Stream.of(first),
                        outcome.estimates().stream().map(estimate -> Numbers.exact(estimate.threshold())))
                .toList();
    }
}
