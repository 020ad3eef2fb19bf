package dev.longshot.models.gan;

import dev.longshot.dynamics.Seed;
import dev.longshot.models.internal.nn.Matrices;
import dev.longshot.models.internal.nn.Network;
import dev.longshot.models.internal.nn.Operation;
import dev.longshot.models.internal.nn.Parameters;
import dev.longshot.models.internal.state.StateSpace;
import java.util.Arrays;
import org.nd4j.linalg.api.ndarray.INDArray;

/** Tells real states from generated ones, once both are whitened: eight convolutions, every second with stride 2, and two dense layers. */
final class Discriminator {
    private static final double RECTIFIER_GAIN = 1.37;
    private static final int PAIRS = 4;
    private static final int HIDDEN_PER_FILTER = 32;

    private final Network network;
    private final Operation centre;
    private final Operation whiten;
    private final Operation unwhiten;
    private final INDArray coordinates;
    private final INDArray gradient;

    /** The pairs of convolutions have 1, 2, 3 and 4 times {@code filters} channels. */
    Discriminator(StateSpace space, int filters, int batch, Parameters parameters) {
        network = new Network(1, batch, space.dimension(), space.periodic(), parameters).unflatten();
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
        Matrices matrices = parameters.matrices();
        coordinates = matrices.zeros(space.dimension(), batch);
        gradient = matrices.zeros(space.dimension(), batch);
        INDArray whitening = matrices.ofColumns(space.whiteningColumns());
        centre = Operation.product(matrices.ofColumns(space.centre()).negi(), matrices.ones(1, batch), 1, coordinates);
        whiten = Operation.product(whitening, coordinates, 0, network.input().values(0, 1));
        unwhiten = Operation.productOfTransposed(whitening, network.input().gradients(0, 1), 0, gradient);
    }

    static double[] initialParameters(StateSpace space, int filters, Seed seed) {
        return Parameters.initial(parameters -> new Discriminator(space, filters, 2, parameters), seed);
    }

    /** The log-odds that each state is real, from the states' coordinates in columns. */
    double[] forward(INDArray states) {
        coordinates.assign(states);
        centre.run();
        whiten.run();
        network.forward();
        return Matrices.download(network.output().value());
    }

    /** The mean cross-entropy of calling all the states real, or all generated. */
    static double loss(double[] logits, boolean real) {
        return Arrays.stream(logits)
                        .map(logit -> real ? -logit : logit)
                        .map(against -> Math.max(against, 0) + StrictMath.log1p(StrictMath.exp(-Math.abs(against))))
                        .sum()
                / logits.length;
    }

    /** Adds the gradient of weight × {@link #loss} to the parameters', for the logits of the last forward pass. */
    void learn(double[] logits, boolean real, double weight) {
        backward(logits, real, weight, true);
    }

    /** The gradient of weight × the loss of calling the last states real, with respect to their coordinates. */
    INDArray advice(double[] logits, double weight) {
        backward(logits, true, weight, false);
        unwhiten.run();
        return gradient;
    }

    private void backward(double[] logits, boolean real, double weight, boolean learn) {
        double[] slopes = Arrays.stream(logits)
                .map(logit -> weight * (1 / (1 + StrictMath.exp(-logit)) - (real ? 1 : 0)) / logits.length)
                .toArray();
        Matrices.upload(slopes, network.output().gradient());
        network.backward(learn);
    }
}
