package dev.longshot.datasets;

import java.util.Arrays;
import java.util.List;

/**
 * An array of any rank.
 *
 * @param shape the length of each axis
 * @param values all values, the last axis varying fastest
 */
public record NumericArray(List<Integer> shape, double[] values) {
    /**
     * Copies the shape, but not the values.
     *
     * @throws IllegalArgumentException if the product of the shape is not the number of values
     */
    public NumericArray {
        shape = List.copyOf(shape);
        if (shape.stream().mapToLong(length -> length).reduce(1, Math::multiplyExact) != values.length) {
            throw new IllegalArgumentException(values.length + " values do not have the shape " + shape);
        }
    }

    /** An array with one axis. */
    public static NumericArray of(double... values) {
        return new NumericArray(List.of(values.length), values);
    }

    /**
     * An array with two axes, from rows of equal length.
     *
     * @throws IllegalArgumentException if the rows differ in length
     */
    public static NumericArray ofRows(double[][] rows) {
        int width = rows.length == 0 ? 0 : rows[0].length;
        double[] values = new double[Math.multiplyExact(rows.length, width)];
        for (int i = 0; i < rows.length; i++) {
            if (rows[i].length != width) {
                throw new IllegalArgumentException("row " + i + " has " + rows[i].length + " values, not " + width);
            }
            System.arraycopy(rows[i], 0, values, i * width, width);
        }
        return new NumericArray(List.of(rows.length, width), values);
    }

    /**
     * The values cut into rows along the last axis.
     *
     * @return copies; all the other axes are flattened into the first
     */
    public double[][] rows() {
        int width = shape.isEmpty() ? 1 : shape.get(shape.size() - 1);
        double[][] rows = new double[width == 0 ? 0 : values.length / width][];
        Arrays.setAll(rows, i -> Arrays.copyOfRange(values, i * width, (i + 1) * width));
        return rows;
    }

    /** The same values without the axes of length 1. */
    public NumericArray squeezed() {
        return new NumericArray(shape.stream().filter(length -> length != 1).toList(), values);
    }
}
