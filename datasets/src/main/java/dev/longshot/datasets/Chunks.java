package dev.longshot.datasets;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Optional;
import org.apache.commons.lang3.ArrayUtils;

/** A variable's stored numbers, as a grid of boxes of one shape that are read one at a time. */
interface Chunks {
    /** The length of a box along each axis. Those at the edges may reach past the variable. */
    int[] shape();

    /** The box whose first value has these indices, or nothing if it was never written. */
    Optional<ByteBuffer> read(long[] origin) throws IOException;

    /** How many values apart the neighbours along each axis lie in a box. */
    default int[] strides() {
        int[] shape = shape();
        int[] strides = new int[shape.length];
        int stride = 1;
        for (int axis = shape.length - 1; axis >= 0; axis--) {
            strides[axis] = stride;
            stride *= shape[axis];
        }
        return strides;
    }

    /** All values in one box, or none at all. */
    record Whole(int[] shape, Optional<ByteBuffer> bytes) implements Chunks {
        @Override
        public Optional<ByteBuffer> read(long[] origin) {
            return bytes;
        }
    }

    /** The same numbers with the axes in the opposite order. */
    record Transposed(Chunks stored) implements Chunks {
        @Override
        public int[] shape() {
            return reversed(stored.shape());
        }

        @Override
        public int[] strides() {
            return reversed(stored.strides());
        }

        @Override
        public Optional<ByteBuffer> read(long[] origin) throws IOException {
            long[] storedOrigin = origin.clone();
            ArrayUtils.reverse(storedOrigin);
            return stored.read(storedOrigin);
        }

        private static int[] reversed(int[] values) {
            int[] copy = values.clone();
            ArrayUtils.reverse(copy);
            return copy;
        }
    }
}
