package dev.longshot.models.gan;

import dev.longshot.dynamics.Seed;
import dev.longshot.models.internal.nn.BatchNorm;
import dev.longshot.models.internal.nn.Matrices;
import dev.longshot.models.internal.nn.Network;
import dev.longshot.models.internal.nn.Operation;
import dev.longshot.models.internal.nn.Parameters;
import dev.longshot.models.internal.nn.Tensor;
import dev.longshot.models.internal.state.StateSpace;
import org.nd4j.linalg.api.ndarray.INDArray;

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
    private final Network condition;
    private final Network network;
    private final Operation centre;
    private final Operation colour;
    private final Operation uncolour;
    private final Stretch stretch;

    Generator(StateSpace space, GeneratorSize size, int batch, BatchNorm.Statistics statistics, Parameters parameters) {
        this.space = space;
        int positions = positions(space.dimension());
        // Convolving Q's channel and z's apart, then adding, is the same as stacking them first.
        condition = new Network(1, batch, 1, space.periodic(), parameters)
                .dense(positions, BLOCK_GAIN)
                .unflatten()
                .convolve(size.filters(), 1);
        network = new Network(positions, batch, size.latentChannels(), space.periodic(), parameters)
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
                .flatten();
        Matrices matrices = parameters.matrices();
        stretch = new Stretch(space, batch, matrices);
        INDArray colouring = matrices.ofColumns(space.colouringColumns());
        centre = Operation.product(matrices.ofColumns(space.centre()), matrices.ones(1, batch), 0, stretch.input());
        colour = Operation.product(colouring, network.output().values(0, 1), 1, stretch.input());
        uncolour = Operation.productOfTransposed(
                colouring, stretch.gradient(), 0, network.output().gradients(0, 1));
    }

    static double[] initialParameters(StateSpace space, GeneratorSize size, Seed seed) {
        return Parameters.initial(
                parameters -> new Generator(space, size, 2, BatchNorm.Statistics.BATCH, parameters), seed);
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

    private static void stage(Network block, GeneratorSize size, BatchNorm.Statistics statistics, double gain) {
        block.convolve(size.filters(), gain);
        if (size.batchNorm()) {
            block.normalise(statistics, gain);
        }
        block.prelu();
    }

    /** The last layer, which holds the states' coordinates, one per column, and takes their gradient. */
    Stretch output() {
        return stretch;
    }

    /** Fills the output. Columns beyond the given samples are padding. */
    void forward(double[] observables, double[][] latents) {
        Tensor z = network.input();
        double[] conditions = new double[z.batch()];
        double[] flat = new double[z.size()];
        for (int sample = 0; sample < observables.length; sample++) {
            conditions[sample] = space.standardise(observables[sample]);
            for (int p = 0; p < z.positions(); p++) {
                System.arraycopy(
                        latents[sample], p * z.channels(), flat, (p * z.batch() + sample) * z.channels(), z.channels());
            }
        }
        Matrices.upload(conditions, condition.input().value());
        Matrices.upload(flat, z.value());
        network.forward();
        centre.run();
        colour.run();
        stretch.forward(observables);
    }

    /** Adds to the parameters' gradient, from the output's gradient and the weighted content loss. */
    void backward(double contentWeight) {
        stretch.backward(contentWeight);
        uncolour.run();
        network.backward(true);
    }
}
