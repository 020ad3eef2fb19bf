package dev.longshot.pipeline.internal.report;

import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.internal.math.Numbers;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Tables of numbers as CSV. */
public final class Csv {
    private static final Pattern FORMULA = Pattern.compile("\\s*(?!-\\d+\\.\\d+(E-?\\d+)?$)[=+\\-@].*");
    private static final Pattern PLAIN = Pattern.compile("[^,;|\"#%]*");

    private Csv() {}

    /** Columns of equal length. A value that is not a number leaves its cell empty. */
    public static String ofColumns(List<String> header, List<double[]> columns) {
        IntFunction<double[]> row =
                index -> columns.stream().mapToDouble(column -> column[index]).toArray();
        return ofRows(header, IntStream.range(0, columns.get(0).length).mapToObj(row));
    }

    public static String ofRows(List<String> header, Stream<double[]> rows) {
        return rows.map(row -> cells(row) + "\n").collect(Collectors.joining("", titles(header), ""));
    }

    /** {@code density.csv}. */
    public static String ofDensity(double[] values, double[] densities, double[] lower, double[] upper) {
        return ofColumns(List.of("value", "density", "lower", "upper"), List.of(values, densities, lower, upper));
    }

    public static String cells(double... values) {
        return Arrays.stream(values)
                .mapToObj(value -> Double.isNaN(value) ? "" : Numbers.exact(value))
                .collect(Collectors.joining(","));
    }

    public static String titles(List<String> names) {
        return names.stream().map(Csv::text).collect(Collectors.joining(",", "", "\n"));
    }

    /** An apostrophe stops a spreadsheet from taking a user's name for a formula. */
    static String text(String name) {
        String inert = FORMULA.matcher(name).matches() ? "'" + name : name;
        return PLAIN.matcher(inert).matches() ? inert : '"' + inert.replace("\"", "\"\"") + '"';
    }

    /** {@code replicates.csv}: one row of estimates per replicate. */
    public static String ofReplicates(List<Estimate> estimates, double[][] rows) {
        StringBuilder csv = new StringBuilder(String.join(",", header("replicate", estimates)));
        for (int index = 0; index < rows.length; index++) {
            csv.append('\n').append(index);
            Arrays.stream(rows[index]).forEach(probability -> csv.append(',').append(Numbers.exact(probability)));
        }
        return csv.append('\n').toString();
    }

    /** A first title, and then the thresholds. */
    public static List<String> header(String first, List<Estimate> estimates) {
        return Stream.concat(
                        Stream.of(first), estimates.stream().map(estimate -> Numbers.threshold(estimate.threshold())))
                .toList();
    }
}
