package dev.longshot.models.internal.engine;

import java.util.List;
import org.apache.commons.math3.util.ArithmeticUtils;

/** The positions of a convolution: a grid of one to three axes, in row-major order. */
public record Lattice(List<Lattice.Side> sides) {
    /** That of a dense layer. */
    public static final Lattice POINT = line(1, false);

    /** One axis, which wraps round if it is periodic, and is otherwise padded with zeros. */
    public record Side(int points, boolean periodic) {}

    public static Lattice line(int points, boolean periodic) {
        return new Lattice(List.of(new Side(points, periodic)));
    }

    public int points() {
        return sides.stream().mapToInt(Side::points).reduce(1, (a, b) -> a * b);
    }

    public int shortest() {
        return sides.stream().mapToInt(Side::points).min().orElseThrow();
    }

    /** With half the points along each side that has an even number. */
    public Lattice halved() {
        return new Lattice(sides.stream()
                .map(side -> new Side(side.points % 2 == 0 ? side.points / 2 : side.points, side.periodic))
                .toList());
    }

    /** The points of a block that has this many along each side. */
    public int block(int width) {
        return ArithmeticUtils.pow(width, sides.size());
    }
}
