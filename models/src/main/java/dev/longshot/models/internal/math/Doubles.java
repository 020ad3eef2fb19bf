package dev.longshot.models.internal.math;

import java.util.Arrays;
import java.util.Collection;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** Builds new arrays of numbers, and of rows of numbers. */
public final class Doubles {
    private Doubles() {}

    /** A function's values at 0 to count − 1, taken in that order. */
    public static double[] tabulate(int count, IntToDoubleFunction function) {
        double[] values = new double[count];
        Arrays.setAll(values, function);
        return values;
    }

    /** One number from each item. */
    public static <T> double[] of(Collection<T> items, ToDoubleFunction<T> number) {
        return items.stream().mapToDouble(number).toArray();
    }

    public static double[] map(double[] values, DoubleUnaryOperator function) {
        return Arrays.stream(values).map(function).toArray();
    }

    public static double[][] mapRows(double[][] rows, UnaryOperator<double[]> function) {
        return Arrays.stream(rows).map(function).toArray(double[][]::new);
    }

    public static double[][] concatRows(double[][] first, double[][] second) {
        return Stream.concat(Arrays.stream(first), Arrays.stream(second)).toArray(double[][]::new);
    }
}
