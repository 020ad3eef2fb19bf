package dev.longshot.models.gan;

import dev.longshot.dynamics.Seed;
import dev.longshot.models.internal.engine.Buffer;
import dev.longshot.models.internal.engine.Engine;
import dev.longshot.models.internal.engine.Lattice;
import dev.longshot.models.internal.nn.Network;
import dev.longshot.models.internal.nn.NetworkParameters;
import dev.longshot.models.internal.state.StateSpace;
import dev.longshot.sampling.internal.math.Vectors;
import org.apache.commons.math3.linear.MatrixUtils;

/** Tells real states from generated ones, once both are whitened: eight convolutions, every second with stride 2, and two dense layers. */
final class Discriminator {
    private static final double RECTIFIER_GAIN = 1.37;
    private static final int PAIRS = 4;
    private static final int HIDDEN_PER_FILTER = 32;

    private final Network network;
    private final Engine engine;
    private final Buffer slopes;
    private final Buffer terms;

    /** The pairs of convolutions have 1, 2, 3 and 4 times {@code filters} channels. */
    Discriminator(StateSpace space, int filters, int batch, NetworkParameters parameters) {
        double[][] whitening = space.whiteningColumns();
        network = new Network(Lattice.POINT, batch, space.dimension(), parameters)
                .fixed(
                        whitening,
                        MatrixUtils.createRealMatrix(whitening).preMultiply(Vectors.scaled(space.centre(), -1)))
                .unflatten(space.basis().lattice());
        for (int pair = 1; pair <= PAIRS; pair++) {
            network.convolve(pair * filters, RECTIFIER_GAIN)
                    .prelu()
                    .convolveHalving(pair * filters, RECTIFIER_GAIN)
                    .prelu();
        }
        network.flatten()
                .dense(HIDDEN_PER_FILTER * filters, RECTIFIER_GAIN)
                .prelu()
                .dense(1, 1);
        engine = parameters.engine();
        slopes = engine.zeros(network.output().shape().size());
        terms = engine.zeros(batch);
    }

    static double[] initialParameters(StateSpace space, int filters, Seed seed) {
        return NetworkParameters.initial(parameters -> new Discriminator(space, filters, 2, parameters), seed);
    }

    /** Finds the log-odds that each state is real, from the states' coordinates. */
    void forward(Buffer states) {
        engine.updates().combine(1, states, 0, network.input().values());
        network.forward();
    }

    /** Finds the mean cross-entropy of calling all those states real, or all generated, and the slopes of weight × that loss. */
    void judge(boolean real, double weight, Buffer loss) {
        engine.objectives().crossEntropy(network.output().values(), real, weight / terms.length(), slopes, terms);
        engine.objectives().sum(terms, 1.0 / terms.length(), loss);
    }

    /** Adds the gradient of the last judgement to the parameters'. */
    void learn() {
        network.backward(slopes, true);
    }

    /** The gradient of the last judgement with respect to the states' coordinates. */
    Buffer advice() {
        return network.backward(slopes, false);
    }

    void close() {
        network.close();
    }
}
