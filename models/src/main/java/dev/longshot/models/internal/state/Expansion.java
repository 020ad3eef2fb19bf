package dev.longshot.models.internal.state;

import dev.longshot.models.internal.engine.Lattice;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.stream.IntStream;

/** Coordinates of a state, and the grid on which a convolutional network sees them. */
public interface Expansion {
    /** The number of coordinates, which is that of the grid's values too. */
    int dimension();

    /** The values of a state. */
    int stateSize();

    Lattice lattice();

    double[] coordinates(double[] state);

    double[] state(double[] coordinates);

    /** The grid's values, with the channels of each position in turn. The map is orthogonal. */
    double[] toGrid(double[] coordinates);

    /** The grid's values for each coordinate, one row each. */
    default double[][] vectors() {
        return IntStream.range(0, dimension())
                .mapToObj(k -> toGrid(Vectors.tabulate(dimension(), j -> j == k ? 1 : 0)))
                .toArray(double[][]::new);
    }
}
