package dev.longshot.models.internal.nn;

import dev.longshot.dynamics.Seed;
import dev.longshot.models.internal.engine.Lattice;
import java.util.List;
import java.util.function.Consumer;

/**
 * A network that maps rows of numbers to rows of numbers, before it has parameters. A row holds the channels of each position in turn.
 *
 * @param layers appends them to an empty chain
 */
public record Blueprint(Lattice lattice, int channels, Consumer<Network> layers) {
    /** On a periodic line, which for a dense network has one position. */
    public Blueprint(int positions, int channels, Consumer<Network> layers) {
        this(Lattice.line(positions, true), channels, layers);
    }

    /** Parameters to start training from. */
    public double[] initial(Seed seed) {
        return NetworkParameters.initial(parameters -> build(1, parameters), seed);
    }

    public NetworkParameters.Size size() {
        return NetworkParameters.size(parameters -> build(1, parameters));
    }

    Network build(int batch, NetworkParameters parameters) {
        Network network = new Network(lattice, batch, channels, parameters);
        layers.accept(network);
        return network;
    }

    /** A network's outputs for up to a batch of rows. */
    static List<double[]> forward(Network network, List<double[]> inputs) {
        network.input().write(inputs);
        network.forward();
        return network.output().read(inputs.size());
    }
}
