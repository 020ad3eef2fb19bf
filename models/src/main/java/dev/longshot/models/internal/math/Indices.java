package dev.longshot.models.internal.math;

import java.util.Arrays;
import java.util.Comparator;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** Finds positions in arrays. */
public final class Indices {
    private Indices() {}

    /** Those from 0 to count − 1 that pass a test. */
    public static int[] where(int count, IntPredicate test) {
        return IntStream.range(0, count).filter(test).toArray();
    }

    /** In the order of increasing keys. Equal keys keep their order. */
    public static int[] ascending(double[] keys) {
        return IntStream.range(0, keys.length)
                .boxed()
                .sorted(Comparator.comparingDouble(i -> keys[i]))
                .mapToInt(i -> i)
                .toArray();
    }

    /** Where a value is in a sorted array, or else where it would be inserted. */
    public static int search(double[] sorted, double value) {
        int found = Arrays.binarySearch(sorted, value);
        return found >= 0 ? found : -found - 1;
    }
}
