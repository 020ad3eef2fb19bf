package dev.longshot.models.internal.nn;

import dev.longshot.datasets.NumericArray;
import dev.longshot.models.internal.engine.ActivationLayout;
import dev.longshot.models.internal.engine.Buffer;
import dev.longshot.models.internal.engine.Lattice;
import dev.longshot.models.internal.nn.NetworkParameters.Run;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.apache.commons.math3.util.MathArrays;
import org.jspecify.annotations.Nullable;

/** A chain of layers. Each method that builds one appends it. The first call that needs the output binds the chain to its device, and ends the building. */
public final class Network implements AutoCloseable {
    private static final int WIDTH = 3;
    private static final Run SLOPE = new Run(1, 0.25, 0);

    private final NetworkParameters parameters;
    private final Tensor input;
    private final Lattice first;
    private final List<Layer> layers = new ArrayList<>();

    /** Those of the present output. */
    private Lattice lattice;

    private int channels;

    private Device.@Nullable Pass pass;

    /** With memory of its own for its input. */
    public Network(Lattice lattice, int batch, int channels, NetworkParameters parameters) {
        this(
                Tensor.zeros(new ActivationLayout(lattice.points(), batch, channels), parameters.engine()),
                lattice,
                parameters);
    }

    public Network(Tensor input, Lattice lattice, NetworkParameters parameters) {
        this.parameters = parameters;
        this.input = input;
        this.lattice = lattice;
        first = lattice;
        channels = input.shape().channels();
    }

    public Tensor input() {
        return input;
    }

    public Tensor output() {
        return pass().output();
    }

    /** Three taps along each side, and stride 1. */
    public Network convolve(int filters, double gain) {
        return convolveDilated(filters, 1, gain);
    }

    /** The same, with the outer taps this many positions from the middle one. */
    public Network convolveDilated(int filters, int reach, double gain) {
        return linear(lattice, filters, WIDTH, reach, gain);
    }

    /** A convolution with any odd number of neighbouring taps along each side. */
    public Network convolveWide(int filters, int width, double gain) {
        return linear(lattice, filters, width, 1, gain);
    }

    /** A convolution with stride 2, or with stride 1 along a side that cannot be halved. */
    public Network convolveHalving(int filters, double gain) {
        return linear(lattice.halved(), filters, WIDTH, 1, gain);
    }

    /** A dense layer, on a tensor with one position. */
    public Network dense(int units, double gain) {
        return linear(lattice, units, 1, 1, gain);
    }

    /** The same with a given matrix and shift, which are not learned. */
    public Network fixed(double[][] columns, double[] shift) {
        return append(
                new Layer.Fixed(
                        shift.length,
                        MathArrays.concatenate(NumericArray.ofRows(columns).values(), shift)),
                lattice,
                shift.length);
    }

    /** Halves the channels; see {@link Gates}. */
    public Network gate() {
        return append(new Layer.Gated(), lattice, channels / 2);
    }

    public Network prelu() {
        return append(new Layer.Rectified(parameters.claim(SLOPE)), lattice, channels);
    }

    /** Batch normalisation and then a rectifier, straight after a convolution. */
    public Network normalisedPrelu(Statistics statistics, double initialScale) {
        // The stored means and variances are kept with the parameters, and so saved with them. Their gradient is 0, so
        // Adam leaves them.
        int offset = parameters.claim(
                new Run(channels, initialScale, 0),
                new Run(channels, 0, 0),
                new Run(channels, 0, 0),
                new Run(channels, 1, 0));
        layers.add(new Layer.Normalised(channels, statistics, offset));
        return prelu();
    }

    /** Joins all positions of a sample into the channels of one: depth to space, read as a flat state. */
    public Network flatten() {
        return unflatten(Lattice.POINT);
    }

    /** Deals a sample's values out to other positions. */
    public Network unflatten(Lattice positions) {
        Layer.Reshaped layer = new Layer.Reshaped(positions, lattice.points() * channels / positions.points());
        layers.add(layer);
        lattice = positions;
        channels = layer.channels();
        return this;
    }

    /** x + body(x), where the body is what is appended to this network meanwhile. */
    public Network residual(Consumer<Network> build) {
        int start = layers.size();
        build.accept(this);
        List<Layer> body = layers.subList(start, layers.size());
        Layer.Residual layer = new Layer.Residual(List.copyOf(body));
        body.clear();
        layers.add(layer);
        return this;
    }

    /** x + the output of a network with an input of its own. */
    public Network plus(Network side) {
        layers.add(new Layer.Joined(side.chain()));
        return this;
    }

    public void forward() {
        pass().forward();
    }

    /** Makes the last output the next input. */
    void feedBack() {
        parameters.engine().updates().combine(1, output().values(), 0, input.values());
    }

    /** See {@link Device.Pass#backward}. */
    public Buffer backward(Buffer outputGradient, boolean learn) {
        return pass().backward(outputGradient, learn);
    }

    @Override
    public void close() {
        if (pass != null) {
            pass.close();
        }
    }

    private Chain chain() {
        return new Chain(
                input,
                first,
                List.copyOf(layers),
                new ActivationLayout(lattice.points(), input.shape().batch(), channels));
    }

    private Device.Pass pass() {
        if (pass == null) {
            pass = parameters.bind(chain());
        }
        return pass;
    }

    /** Initial weights have the variance gain²/(number of inputs to one output). */
    private Network linear(Lattice to, int filters, int width, int reach, double gain) {
        int inputs = lattice.block(width) * channels;
        int offset = parameters.claimWeights(filters, inputs, gain / Math.sqrt(inputs), to.points());
        return append(new Layer.Linear(lattice, to, channels, filters, width, reach, offset), to, filters);
    }

    private Network append(Layer layer, Lattice to, int filters) {
        layers.add(layer);
        lattice = to;
        channels = filters;
        parameters.hold((long) to.points() * filters);
        return this;
    }
}
