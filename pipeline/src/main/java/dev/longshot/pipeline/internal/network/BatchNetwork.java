package dev.longshot.pipeline.internal.network;

import java.util.Arrays;
import java.util.Objects;
import java.util.stream.Collectors;
import org.apache.commons.lang3.StringUtils;
import org.apache.commons.lang3.exception.ExceptionUtils;

/** A network from a fixed number of states to those one step later. It is called from several threads. */
interface BatchNetwork {
    /** The states in every call. */
    int rows();

    /**
     * Its output for the states' values, row after row.
     *
     * @throws IllegalArgumentException with the library's reason, if it fails
     */
    Output apply(double[] states);

    /** An array whose last index runs fastest. */
    record Output(long[] shape, double[] values) {}

    /** The rows of a network that takes any number: enough to spread the cost of a call, and a multiple of every SIMD width. */
    static int usualRows(int dimension) {
        return Math.max(1, Math.min(64, Integer.highestOneBit((1 << 16) / dimension)));
    }

    /** A shape as NumPy prints it, with n for a size that is left open. */
    static String spelled(long... shape) {
        return Arrays.stream(shape)
                .mapToObj(size -> size < 0 ? "n" : String.valueOf(size))
                .collect(Collectors.joining(", ", "(", ")"));
    }

    /** The gist of a library's failure. */
    static String reason(Throwable failure) {
        Throwable root = ExceptionUtils.getRootCause(failure);
        return StringUtils.abbreviate(
                StringUtils.normalizeSpace(Objects.requireNonNullElse(root.getMessage(), "it ends too soon")), 300);
    }
}
