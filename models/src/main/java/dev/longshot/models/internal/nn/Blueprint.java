package dev.longshot.models.internal.nn;

import dev.longshot.dynamics.Seed;
import dev.longshot.models.internal.engine.ActivationLayout;
import java.util.List;
import java.util.function.Consumer;

/**
 * A network that maps rows of numbers to rows of numbers, before it has parameters. A row holds the channels of each position in turn.
 *
 * @param layers appends them to an empty chain
 */
public record Blueprint(int positions, int channels, Consumer<Network> layers) {
    /** Parameters to start training from. */
    public double[] initial(Seed seed) {
        return NetworkParameters.initial(parameters -> build(1, parameters), seed);
    }

    Network build(int batch, NetworkParameters parameters) {
        Network network = new Network(new ActivationLayout(positions, batch, channels), true, parameters);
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
