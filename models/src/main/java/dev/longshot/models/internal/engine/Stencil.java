package dev.longshot.models.internal.engine;

import java.util.Arrays;

/**
 * What a convolution reads. One tap on one position is a dense layer. Its parameters are the weights, by tap, then input channel, then filter;
 * and after them a bias for each filter. The taps are in row-major order, as the positions are.
 */
public final class Stencil {
    /** In place of a position that does not exist. */
    static final int NONE = -1;

    private final ActivationLayout input;
    private final ActivationLayout output;
    private final int taps;

    /** By position and then by tap. */
    private final int[] sources;

    private final int[] targets;

    /**
     * @param to the output's positions. Along each side they divide the input's, which gives the stride
     * @param width the taps along each side, an odd number
     * @param reach the distance between neighbouring taps
     */
    public Stencil(ActivationLayout input, Lattice from, Lattice to, int filters, int width, int reach) {
        this.input = input;
        output = new ActivationLayout(to.points(), input.batch(), filters);
        taps = from.block(width);
        sources = new int[Math.multiplyExact(to.points(), taps)];
        targets = new int[Math.multiplyExact(from.points(), taps)];
        Arrays.fill(targets, NONE);
        for (int i = 0; i < sources.length; i++) {
            int source = 0;
            for (int axis = from.sides().size() - 1, position = i / taps, tap = i % taps, step = 1;
                    axis >= 0 && source != NONE;
                    axis--) {
                Lattice.Side side = from.sides().get(axis);
                int count = to.sides().get(axis).points();
                int at = position % count * (side.points() / count) + (tap % width - width / 2) * reach;
                source = side.periodic() || (at >= 0 && at < side.points())
                        ? source + step * Math.floorMod(at, side.points())
                        : NONE;
                position /= count;
                tap /= width;
                step *= side.points();
            }
            sources[i] = source;
            if (source != NONE) {
                targets[source * taps + i % taps] = i / taps;
            }
        }
    }

    public static Stencil dense(ActivationLayout input, int units) {
        return new Stencil(input, Lattice.POINT, Lattice.POINT, units, 1, 0);
    }

    public ActivationLayout input() {
        return input;
    }

    public ActivationLayout output() {
        return output;
    }

    public int filters() {
        return output.channels();
    }

    int taps() {
        return taps;
    }

    public int weights() {
        return taps * input.channels() * filters();
    }

    public int parameters() {
        return weights() + filters();
    }

    /** The input position that a tap reads for an output position. */
    int source(int position, int tap) {
        return sources[position * taps + tap];
    }

    /** The output position for which a tap reads an input position. */
    int target(int position, int tap) {
        return targets[position * taps + tap];
    }
}
