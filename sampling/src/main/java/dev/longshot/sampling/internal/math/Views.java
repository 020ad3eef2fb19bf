package dev.longshot.sampling.internal.math;

import java.util.AbstractList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.IntFunction;

/** Lists whose items are made when they are asked for, so that states which lie on a disk can stay there. */
public final class Views {
    private Views() {}

    public static <T> List<T> of(int size, IntFunction<T> item) {
        return new AbstractList<>() {
            @Override
            public T get(int index) {
                return item.apply(Objects.checkIndex(index, size));
            }

            @Override
            public int size() {
                return size;
            }
        };
    }

    /** Runs that are arrays of states. */
    public static List<List<double[]>> ofRuns(double[][][] runs) {
        return of(runs.length, run -> Arrays.asList(runs[run]));
    }
}
