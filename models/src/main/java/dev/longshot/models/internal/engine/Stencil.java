package dev.longshot.models.internal.engine;

/**
 * What a convolution reads. One tap on one position is a dense layer. Its parameters are the weights, by tap, then input channel, then
 * filter; and after them a bias for each filter.
 *
 * @param stride must divide the input's positions
 * @param reach the distance between neighbouring taps
 * @param periodic whether the positions wrap round, or are padded with zeros
 */
public record Stencil(ActivationLayout input, int filters, int taps, int stride, int reach, boolean periodic) {
    /** In place of a position that does not exist. */
    static final int NONE = -1;

    public static Stencil dense(ActivationLayout input, int units) {
        return new Stencil(input, units, 1, 1, 0, false);
    }

    public ActivationLayout output() {
        return new ActivationLayout(input.positions() / stride, input.batch(), filters);
    }

    public int weights() {
        return taps * input.channels() * filters;
    }

    public int parameters() {
        return weights() + filters;
    }

    /** The input position that a tap reads for an output position. */
    int source(int position, int tap) {
        return within(position * stride + (tap - taps / 2) * reach);
    }

    /** The output position for which a tap reads an input position. */
    int target(int position, int tap) {
        int centre = within(position - (tap - taps / 2) * reach);
        return centre == NONE || centre % stride != 0 ? NONE : centre / stride;
    }

    private int within(int position) {
        if (position >= 0 && position < input.positions()) {
            return position;
        }
        return periodic ? Math.floorMod(position, input.positions()) : NONE;
    }
}
