package dev.longshot.sampling.internal.particles;

import dev.longshot.sampling.internal.math.Vectors;
import java.util.Arrays;

/**
 * Plain runs with their states, as they are stored.
 *
 * @param rows those of a {@link Recording}, each followed by the state
 */
public record PlainStates(double[][][] rows) {
    /** Some columns of every row. */
    double[][][] columns(int first, int end) {
        return Arrays.stream(rows)
                .map(run -> Vectors.mapRows(run, row -> Arrays.copyOfRange(row, first, end)))
                .toArray(double[][][]::new);
    }

    int width() {
        return rows[0][0].length;
    }
}
