package dev.longshot.models.gan;

import dev.longshot.dynamics.Seed;
import dev.longshot.models.internal.engine.ActivationLayout;
import dev.longshot.models.internal.engine.Buffer;
import dev.longshot.models.internal.nn.Network;
import dev.longshot.models.internal.nn.NetworkParameters;
import dev.longshot.models.internal.nn.Statistics;
import dev.longshot.models.internal.nn.Tensor;
import dev.longshot.models.internal.state.StateSpace;
import java.util.Arrays;

/**
 * G(Q, z) for a fixed number of samples at a time. It works on a coarse grid, whose last channels unfold into the
 * points of a whitened state. That is coloured, and then {@link Stretch stretched} to have exactly the observable Q.
 */
final class Generator {
    private static final int MAX_UNFOLDING = 8;
    private static final int MIN_POSITIONS = 16;
    private static final double RECTIFIER_GAIN = 1.37;
    /** A deep stack trains only if each block starts near the identity. */
    private static final double BLOCK_GAIN = 0.3;

    private final StateSpace space;

    /** All that a pass needs from the host, so that it takes one copy: Q, the standardised Q, and z. */
    private final Buffer inputs;

    private final ActivationLayout levels;
    private final Network network;
    private final Stretch stretch;

    Generator(StateSpace space, GeneratorSize size, int batch, Statistics statistics, NetworkParameters parameters) {
        this.space = space;
        int positions = positions(space.dimension());
        levels = new ActivationLayout(1, batch, 1);
        ActivationLayout latents = new ActivationLayout(positions, batch, size.latentChannels());
        inputs = parameters.engine().zeros(2 * levels.size() + latents.size());
        // Convolving Q's channel and z's apart, then adding, is the same as stacking them first.
        Tensor q = new Tensor(levels, inputs.slice(levels.size(), levels.size()));
        Tensor z = new Tensor(latents, inputs.slice(2 * levels.size(), latents.size()));
        Network condition = new Network(q, space.periodic(), parameters)
                .dense(positions, BLOCK_GAIN)
                .unflatten()
                .convolve(size.filters(), 1);
        network = new Network(z, space.periodic(), parameters)
                .convolve(size.filters(), 2)
                .plus(condition)
                .prelu()
                .residual(trunk -> {
                    for (int i = 0; i < size.blocks(); i++) {
                        trunk.residual(block -> {
                            stage(block, size, statistics, RECTIFIER_GAIN);
                            stage(block, size, statistics, BLOCK_GAIN);
                        });
                    }
                    trunk.convolve(size.filters(), BLOCK_GAIN);
                })
                .convolve(space.dimension() / positions, 1)
                .flatten()
                .fixed(space.colouringColumns(), space.centre());
        stretch = new Stretch(space, network.output(), inputs.slice(0, batch), parameters.engine());
    }

    static double[] initialParameters(StateSpace space, GeneratorSize size, Seed seed) {
        return NetworkParameters.initial(
                parameters -> new Generator(space, size, 2, Statistics.BATCH, parameters), seed);
    }

    static int latentDimension(StateSpace space, GeneratorSize size) {
        return positions(space.dimension()) * size.latentChannels();
    }

    private static int positions(int dimension) {
        int unfolding = MAX_UNFOLDING;
        while (unfolding > 1 && (dimension % unfolding != 0 || dimension / unfolding < MIN_POSITIONS)) {
            unfolding--;
        }
        return dimension / unfolding;
    }

    private static void stage(Network block, GeneratorSize size, Statistics statistics, double gain) {
        block.convolve(size.filters(), gain);
        if (size.batchNorm()) {
            block.normalisedPrelu(statistics, gain);
        } else {
            block.prelu();
        }
    }

    /** The last layer, which holds the states' coordinates. */
    Stretch output() {
        return stretch;
    }

    /** Fills the output, for up to a batch of samples. */
    void forward(double[] observables, double[][] latents) {
        double[] values = new double[inputs.length()];
        for (int sample = 0; sample < observables.length; sample++) {
            values[sample] = observables[sample];
            values[levels.size() + sample] = space.standardise(observables[sample]);
        }
        double[] packed = network.input().shape().pack(Arrays.asList(latents));
        System.arraycopy(packed, 0, values, 2 * levels.size(), packed.length);
        inputs.write(values);
        network.forward();
        stretch.forward();
    }

    /** Adds to the parameters' gradient, from the output's gradient and the weighted content loss. */
    void backward(Buffer gradient, double contentWeight) {
        network.backward(stretch.backward(gradient, contentWeight), true);
    }
}
