package dev.longshot.models.internal.nn;

import dev.longshot.models.internal.engine.ActivationLayout;
import dev.longshot.models.internal.engine.Lattice;
import java.util.List;

/**
 * A whole network, as a {@link Device} is given it.
 *
 * @param input where each pass finds its batch
 * @param lattice the input's positions
 */
public record Chain(Tensor input, Lattice lattice, List<Layer> layers, ActivationLayout output) {}
