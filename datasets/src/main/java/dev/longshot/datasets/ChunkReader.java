package dev.longshot.datasets;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Reads a selection into rows, one chunk at a time. It holds the rows and one chunk, whatever the size of the file. */
final class ChunkReader {
    private final Hyperslab selection;
    private final ByteOrder order;
    private final Unpacking unpacking;
    private final Chunks chunks;
    private final int[] shape;
    private final int[] strides;
    private final double[][] rows;
    private final boolean gaps;

    /** How far one selected step along each axis leads among the rows, and within a row. */
    private final int[] rowSteps;

    private final int[] columnSteps;

    /** The chunk at hand: its first indices, and the places in each range that fall into it. */
    private final long[] origin;

    private final int[] from;
    private final int[] to;

    /** The indices of the value at hand. */
    private final long[] indices;

    private ChunkReader(Hyperslab selection, List<Integer> axes, boolean gaps) throws IOException {
        this.gaps = gaps;
        this.selection = selection;
        Variable.Numbers stored = (Variable.Numbers) selection.variable().content();
        order = stored.order();
        unpacking = new Unpacking(selection, stored);
        chunks = stored.storage().get();
        shape = chunks.shape();
        strides = chunks.strides();
        rowSteps = new int[shape.length];
        columnSteps = new int[shape.length];
        origin = new long[shape.length];
        from = new int[shape.length];
        to = new int[shape.length];
        indices = new long[shape.length];
        int height = 1;
        for (int place = axes.size() - 2; place >= 0; place--) {
            rowSteps[axes.get(place)] = height;
            height *= (int) selection.count(axes.get(place));
        }
        int last = axes.isEmpty() ? 0 : axes.get(axes.size() - 1);
        columnSteps[last] = 1;
        rows = new double[height][(int) selection.count(last)];
    }

    /**
     * The values, all of them finite.
     *
     * @param axes {@link Hyperslab#axes()} in any order; the last runs along a row, and the first is the slowest
     */
    static double[][] rows(Hyperslab selection, List<Integer> axes) {
        return rows(selection, axes, false);
    }

    /** The same, with NaN for each value that is missing or not finite. */
    static double[][] rowsWithGaps(Hyperslab selection, List<Integer> axes) {
        return rows(selection, axes, true);
    }

    private static double[][] rows(Hyperslab selection, List<Integer> axes, boolean gaps) {
        Path file = selection.catalogue().file();
        String part = "a part of it, such as '" + selection.variable().name() + "[::10]'";
        if (selection.count() > Npy.MAX_VALUES) {
            throw selection.refusal("is past the limit of " + Npy.MAX_VALUES + " values; name " + part);
        }
        Heap.require(file, selection.count() * Double.BYTES, ", or name " + part);
        try {
            ChunkReader reader = new ChunkReader(selection, axes, gaps);
            reader.visitChunks(0);
            return reader.rows;
        } catch (IOException e) {
            throw new DataFileException(file, e);
        }
    }

    private void visitChunks(int axis) throws IOException {
        if (axis == shape.length) {
            Arrays.setAll(indices, each -> selection.ranges().get(each).index(from[each]));
            ByteBuffer chunk = chunks.read(origin).orElseThrow(() -> missing("that part was never written"));
            copy(chunk.order(order), 0, 0, 0, 0);
            return;
        }
        Range range = selection.ranges().get(axis);
        for (from[axis] = 0; from[axis] < range.count(); from[axis] = to[axis]) {
            long first = range.index(from[axis]);
            origin[axis] = first - first % shape[axis];
            to[axis] = (int)
                    Math.min(range.count(), from[axis] + (origin[axis] + shape[axis] - 1 - first) / range.step() + 1);
            visitChunks(axis + 1);
        }
    }

    private void copy(ByteBuffer chunk, int axis, int source, int row, int column) {
        Range range = selection.ranges().get(axis);
        for (int place = from[axis]; place < to[axis]; place++) {
            indices[axis] = range.index(place);
            int nextSource = source + (int) (indices[axis] - origin[axis]) * strides[axis];
            int nextRow = row + place * rowSteps[axis];
            int nextColumn = column + place * columnSteps[axis];
            if (axis + 1 < shape.length) {
                copy(chunk, axis + 1, nextSource, nextRow, nextColumn);
            } else {
                rows[nextRow][nextColumn] = finite(unpacking.type().get(chunk, nextSource));
            }
        }
    }

    private double finite(double stored) {
        double value = unpacking.value(stored);
        if (!Double.isFinite(value) && !gaps) {
            throw missing(unpacking.reason(stored));
        }
        return Double.isFinite(value) ? value : Double.NaN;
    }

    private DataFileException missing(String reason) {
        List<Variable.Dimension> dimensions = selection.variable().dimensions();
        String where = IntStream.range(0, indices.length)
                .mapToObj(axis -> (dimensions.get(axis).name() + " " + indices[axis]).strip())
                .collect(Collectors.joining(", ", "[", "]"));
        return selection.refusal("has a missing value at index " + where + ", counting from 0: " + reason
                + "; fill it in, or leave that part out");
    }
}
