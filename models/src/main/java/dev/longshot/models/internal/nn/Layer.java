package dev.longshot.models.internal.nn;

import dev.longshot.models.internal.engine.Lattice;
import java.util.List;

/** What one step of a network computes, whichever {@link Device} runs it. An offset is where its parameters begin in the network's flat vector. */
public sealed interface Layer {
    /** A convolution with a bias, whose parameters lie as a {@link Stencil}'s do. On one point it is a dense layer. */
    record Linear(Lattice from, Lattice to, int channels, int filters, int width, int reach, int offset)
            implements Layer {
        public int weights() {
            return from.block(width) * channels * filters;
        }
    }

    /** A dense layer whose parameters are given, and not learned. */
    record Fixed(int units, double[] parameters) implements Layer {}

    /** A parametric ReLU, with one slope for all channels. */
    record Rectified(int offset) implements Layer {}

    /** A batch normalisation, with the channels' scales, shifts, stored means and stored variances. A {@link Rectified} follows it. */
    record Normalised(int channels, Statistics statistics, int offset) implements Layer {}

    /** See {@link Gates}. */
    record Gated() implements Layer {}

    /** The same values of each sample, cut into other positions and channels. */
    record Reshaped(Lattice lattice, int channels) implements Layer {}

    /** x + body(x). */
    record Residual(List<Layer> body) implements Layer {}

    /** x + the output of a chain that has an input of its own. */
    record Joined(Chain side) implements Layer {}
}
