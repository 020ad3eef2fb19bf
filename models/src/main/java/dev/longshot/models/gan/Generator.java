package dev.longshot.models.gan;

import dev.longshot.dynamics.Seed;
import dev.longshot.models.internal.engine.ActivationLayout;
import dev.longshot.models.internal.engine.Buffer;
import dev.longshot.models.internal.engine.Lattice;
import dev.longshot.models.internal.nn.Network;
import dev.longshot.models.internal.nn.NetworkParameters;
import dev.longshot.models.internal.nn.Statistics;
import dev.longshot.models.internal.nn.Tensor;
import dev.longshot.models.internal.state.StateSpace;
import dev.longshot.models.internal.state.Waves;
import java.util.Arrays;
import java.util.Comparator;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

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

    /** Q, the standardised Q, and z. */
    private final Buffer inputs;

    private final ActivationLayout levels;
    private final Network network;
    private final Stretch stretch;

    Generator(StateSpace space, GeneratorSize size, int batch, Statistics statistics, NetworkParameters parameters) {
        this.space = space;
        Lattice lattice = lattice(space);
        int positions = lattice.points();
        levels = new ActivationLayout(1, batch, 1);
        ActivationLayout latents = new ActivationLayout(positions, batch, size.latentChannels());
        inputs = parameters.engine().zeros(2 * levels.size() + latents.size());
        // Convolving Q's channel and z's apart, then adding, is the same as stacking them first.
        Tensor q = new Tensor(levels, inputs.slice(levels.size(), levels.size()));
        Tensor z = new Tensor(latents, inputs.slice(2 * levels.size(), latents.size()));
        Network condition = new Network(q, Lattice.POINT, parameters)
                .dense(positions, BLOCK_GAIN)
                .unflatten(lattice)
                .convolve(size.filters(), 1);
        network = new Network(z, lattice, parameters)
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
                .fixed(unfolded(space, lattice), space.centre());
        stretch = new Stretch(space, network.output(), inputs.slice(0, batch), parameters.engine());
    }

    static double[] initialParameters(StateSpace space, GeneratorSize size, Seed seed) {
        return NetworkParameters.initial(
                parameters -> new Generator(space, size, 2, Statistics.BATCH, parameters), seed);
    }

    static int latentDimension(StateSpace space, GeneratorSize size) {
        return lattice(space).points() * size.latentChannels();
    }

    /** The coarse grid. That of fields is half as fine as their waves' own. */
    private static Lattice lattice(StateSpace space) {
        Lattice fine = space.basis().lattice();
        return space.basis() instanceof Waves
                ? fine.halved()
                : Lattice.line(positions(space.dimension()), fine.sides().get(0).periodic());
    }

    /** The colouring's columns, in the order of the coarse grid's channels: each position has a block of the fine grid's points. */
    private static double[][] unfolded(StateSpace space, Lattice coarse) {
        double[][] columns = space.colouringColumns();
        Lattice fine = space.basis().lattice();
        int channels = columns.length / fine.points();
        IntUnaryOperator owner = point -> {
            int position = 0;
            for (int axis = fine.sides().size() - 1, rest = point, step = 1; axis >= 0; axis--) {
                int points = fine.sides().get(axis).points();
                position += step
                        * (rest % points / (points / coarse.sides().get(axis).points()));
                rest /= points;
                step *= coarse.sides().get(axis).points();
            }
            return position;
        };
        return IntStream.range(0, columns.length)
                .boxed()
                .sorted(Comparator.comparingInt(value -> owner.applyAsInt(value / channels)))
                .map(value -> columns[value])
                .toArray(double[][]::new);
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

    void close() {
        network.close();
    }
}
