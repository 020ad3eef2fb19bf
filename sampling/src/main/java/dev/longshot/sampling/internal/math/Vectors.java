package dev.longshot.sampling.internal.math;

import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** Ways to make arrays, and arithmetic on those of equal length, summed in a fixed order. */
public final class Vectors {
    private Vectors() {}

    /** A function's values at 0 to length − 1, asked for in that order. */
    public static double[] tabulate(int length, IntToDoubleFunction value) {
        double[] values = new double[length];
        Arrays.setAll(values, value);
        return values;
    }

    /** A function of each value. */
    public static double[] map(double[] values, DoubleUnaryOperator function) {
        return Arrays.stream(values).map(function).toArray();
    }

    /** A number for each item. */
    public static <T> double[] of(Collection<T> items, ToDoubleFunction<T> value) {
        return items.stream().mapToDouble(value).toArray();
    }

    /** An array for each item, end to end. */
    public static <T> double[] joined(List<T> items, Function<T, double[]> part) {
        return items.stream().map(part).flatMapToDouble(Arrays::stream).toArray();
    }

    /** Euclidean. */
    public static double distance(double[] a, double[] b) {
        double squares = 0;
        for (int j = 0; j < a.length; j++) {
            squares += (a[j] - b[j]) * (a[j] - b[j]);
        }
        return Math.sqrt(squares);
    }

    public static double dot(double[] a, double[] b) {
        double sum = 0;
        for (int i = 0; i < a.length; i++) {
            sum += a[i] * b[i];
        }
        return sum;
    }

    /** a − factor × b. */
    public static double[] less(double[] a, double factor, double[] b) {
        double[] difference = new double[a.length];
        Arrays.setAll(difference, i -> a[i] - factor * b[i]);
        return difference;
    }

    public static double norm(double[] a) {
        return Math.sqrt(quickDot(a, a));
    }

    public static double[] scaled(double[] a, double factor) {
        double[] scaled = new double[a.length];
        Arrays.setAll(scaled, i -> factor * a[i]);
        return scaled;
    }

    /** In four running sums, which is several times as fast as {@link #dot} and rounds differently. */
    public static double quickDot(double[] a, double[] b) {
        double first = 0;
        double second = 0;
        double third = 0;
        double fourth = 0;
        int i = 0;
        for (; i + 3 < a.length; i += 4) {
            first += a[i] * b[i];
            second += a[i + 1] * b[i + 1];
            third += a[i + 2] * b[i + 2];
            fourth += a[i + 3] * b[i + 3];
        }
        for (; i < a.length; i++) {
            first += a[i] * b[i];
        }
        return first + second + third + fourth;
    }

    /** Adds factor × b to a, in place. */
    public static void add(double[] a, double factor, double[] b) {
        for (int i = 0; i < a.length; i++) {
            a[i] += factor * b[i];
        }
    }

    public static double[][] mapRows(double[][] rows, UnaryOperator<double[]> function) {
        return Arrays.stream(rows).map(function).toArray(double[][]::new);
    }

    public static double[][] concatRows(double[][] first, double[][] second) {
        return Stream.concat(Arrays.stream(first), Arrays.stream(second)).toArray(double[][]::new);
    }
}
