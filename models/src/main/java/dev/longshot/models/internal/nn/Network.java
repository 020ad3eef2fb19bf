package dev.longshot.models.internal.nn;

import dev.longshot.datasets.NumericArray;
import dev.longshot.models.internal.engine.ActivationLayout;
import dev.longshot.models.internal.engine.Buffer;
import dev.longshot.models.internal.engine.Engine;
import dev.longshot.models.internal.engine.Gates;
import dev.longshot.models.internal.engine.Products.Finish;
import dev.longshot.models.internal.engine.Rectifiers;
import dev.longshot.models.internal.engine.Stencil;
import dev.longshot.models.internal.engine.Updates;
import dev.longshot.models.internal.nn.NetworkParameters.Block;
import dev.longshot.models.internal.nn.NetworkParameters.Run;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.apache.commons.math3.util.MathArrays;
import org.jspecify.annotations.Nullable;

/** A chain of layers. Each method that builds one appends it to the chain's present output. */
public final class Network {
    private static final int TAPS = 3;
    private static final Run SLOPE = new Run(1, 0.25, 0);

    private final NetworkParameters parameters;
    private final Engine engine;
    private final boolean periodic;
    private final Workspace workspace;
    private final int depth;
    private final List<Layer> layers = new ArrayList<>();

    /** For each layer, room for the gradient of its input. */
    private final List<Buffer> gradients = new ArrayList<>();

    private final Tensor input;
    private Tensor output;

    /** With memory of its own for its input. */
    public Network(ActivationLayout input, boolean periodic, NetworkParameters parameters) {
        this(new Tensor(input, parameters.engine().zeros(input.size())), periodic, parameters);
    }

    public Network(Tensor input, boolean periodic, NetworkParameters parameters) {
        this(input, periodic, parameters, new Workspace(parameters), 0);
    }

    private Network(Tensor input, boolean periodic, NetworkParameters parameters, Workspace workspace, int depth) {
        this.workspace = workspace;
        this.parameters = parameters;
        this.periodic = periodic;
        this.input = input;
        this.depth = depth;
        engine = parameters.engine();
        output = input;
    }

    public Tensor input() {
        return input;
    }

    public Tensor output() {
        return output;
    }

    /** Kernel 3, stride 1. A periodic domain wraps round; any other is padded with zeros. */
    public Network convolve(int filters, double gain) {
        return convolveDilated(filters, 1, gain);
    }

    /** The same, with the outer taps this many positions from the middle one. */
    public Network convolveDilated(int filters, int reach, double gain) {
        return linear(new Stencil(output.shape(), filters, TAPS, 1, reach, periodic), gain);
    }

    /** A convolution with any odd number of neighbouring taps. */
    public Network convolveWide(int filters, int taps, double gain) {
        return linear(new Stencil(output.shape(), filters, taps, 1, 1, periodic), gain);
    }

    /** Halves the channels; see {@link Gates}. */
    public Network gate() {
        ActivationLayout shape = output.shape();
        Tensor next = tensor(new ActivationLayout(shape.positions(), shape.batch(), shape.channels() / 2));
        return append(
                next,
                new Gate(Gates.cpu(), shape.channels() / 2 * ActivationLayout.LANES, output.values(), next.values()));
    }

    /** A convolution with stride 2, or with stride 1 where the positions cannot be halved. */
    public Network convolveHalving(int filters, double gain) {
        int stride = output.shape().positions() % 2 == 0 ? 2 : 1;
        return linear(new Stencil(output.shape(), filters, TAPS, stride, 1, periodic), gain);
    }

    /** A dense layer, on a tensor with one position. */
    public Network dense(int units, double gain) {
        return linear(Stencil.dense(output.shape(), units), gain);
    }

    /** The same with a given matrix and shift, which are not learned. */
    public Network fixed(double[][] columns, double[] shift) {
        double[] weights = MathArrays.concatenate(NumericArray.ofRows(columns).values(), shift);
        return linear(Stencil.dense(output.shape(), shift.length), engine.buffer(weights), null);
    }

    public Network prelu() {
        Block slope = parameters.claim(SLOPE);
        return fusable()
                .filter(last -> last.finish().equals(Finish.NONE))
                .map(last -> replaceLast(last.finished(new Finish(slope.value().read()[0], null))))
                .orElseGet(() -> rectify(slope, false, Statistics.BATCH));
    }

    /** Batch normalisation and then a rectifier, straight after a convolution. */
    public Network normalisedPrelu(Statistics statistics, double initialScale) {
        int channels = output.shape().channels();
        Run scales = new Run(channels, initialScale, 0);
        Run shifts = new Run(channels, 0, 0);
        // Kept with the parameters, so that they are saved with them. Their gradient is 0, so Adam leaves them.
        Run means = new Run(channels, 0, 0);
        Run variances = new Run(channels, 1, 0);
        if (parameters.frozen()) {
            Block normalisation = parameters.claim(scales, shifts, means, variances);
            fusable().orElseThrow().absorb(normalisation.value().read());
            return prelu();
        }
        return rectify(parameters.claim(scales, shifts, means, variances, SLOPE), true, statistics);
    }

    /** Joins all positions of a sample into the channels of one: depth to space, read as a flat state. */
    public Network flatten() {
        output = output.as(1);
        return this;
    }

    /** The reverse of {@link #flatten}, into one channel. */
    public Network unflatten() {
        output = output.as(output.shape().features());
        return this;
    }

    /** x + body(x). */
    public Network residual(Consumer<Network> build) {
        Network body = new Network(output, periodic, parameters, workspace, depth + 1);
        build.accept(body);
        Optional<Convolution> fused =
                body.fusable().filter(last -> last.finish().skip() == null);
        fused.ifPresent(
                last -> body.replaceLast(last.finished(new Finish(last.finish().slope(), output.values()))));
        // The sum overwrites the body's output, which no layer needs for its own backward pass.
        return append(body.output, new Skip(engine.updates(), body, fused.isPresent()));
    }

    /** x + the output of a network with an input of its own. */
    public Network plus(Network side) {
        return append(side.output, new Join(engine.updates(), output.values(), side));
    }

    public void forward() {
        for (Layer layer : layers) {
            layer.forward();
        }
    }

    /** Makes the last output the next input. */
    void feedBack() {
        engine.updates().combine(1, output.values(), 0, input.values());
    }

    /**
     * Goes back through the last forward pass.
     *
     * @param learn whether to add to the parameters' gradient
     * @return the input's gradient, which lasts until the next call
     */
    public Buffer backward(Buffer outputGradient, boolean learn) {
        backward(outputGradient, gradients.get(0), learn);
        return gradients.get(0);
    }

    private void backward(Buffer outputGradient, Buffer inputGradient, boolean learn) {
        for (int i = layers.size() - 1; i >= 0; i--) {
            Buffer later = i == layers.size() - 1 ? outputGradient : gradients.get(i + 1);
            layers.get(i).backward(later, i == 0 ? inputGradient : gradients.get(i), learn);
        }
    }

    /** Initial weights have the variance gain²/(number of inputs to one output). */
    private Network linear(Stencil stencil, double gain) {
        int inputs = stencil.taps() * stencil.input().channels();
        Block block = parameters.claimWeights(stencil.filters(), inputs, gain / Math.sqrt(inputs));
        return linear(stencil, block.value(), block.gradient());
    }

    private Network linear(Stencil stencil, Buffer weights, @Nullable Buffer gradient) {
        Tensor next = tensor(stencil.output());
        Layer layer = new Convolution(
                engine.products(), stencil, weights, gradient, output.values(), Finish.NONE, next.values());
        return append(next, layer);
    }

    private Network rectify(Block block, boolean normalised, Statistics statistics) {
        ActivationLayout shape = output.shape();
        Tensor next = tensor(shape);
        Rectifiers.Unit unit =
                new Rectifiers.Unit(shape, normalised, block.value(), engine.zeros(2 * shape.channels()));
        return append(
                next,
                new Rectifier(engine.rectifiers(), unit, statistics, block.gradient(), output.values(), next.values()));
    }

    /** The last layer, if it can take on the next one's work. */
    private Optional<Convolution> fusable() {
        return parameters.frozen() && !layers.isEmpty() && layers.get(layers.size() - 1) instanceof Convolution last
                ? Optional.of(last)
                : Optional.empty();
    }

    private Network replaceLast(Layer layer) {
        layers.set(layers.size() - 1, layer);
        return this;
    }

    private Tensor tensor(ActivationLayout shape) {
        return new Tensor(shape, workspace.take(shape.size()));
    }

    private Network append(Tensor next, Layer layer) {
        gradients.add(workspace.gradient(depth, layers.size(), output.shape().size()));
        if (!layers.isEmpty()) {
            workspace.release(output.values());
        }
        layers.add(layer);
        output = next;
        return this;
    }

    /** @param fused whether the body's last layer adds the input itself */
    private record Skip(Updates updates, Network body, boolean fused) implements Layer {
        @Override
        public void forward() {
            body.forward();
            if (!fused) {
                updates.combine(1, body.input.values(), 1, body.output.values());
            }
        }

        @Override
        public void backward(Buffer outputGradient, Buffer inputGradient, boolean learn) {
            body.backward(outputGradient, inputGradient, learn);
            updates.combine(1, outputGradient, 1, inputGradient);
        }
    }

    private record Gate(Gates kernels, int half, Buffer input, Buffer output) implements Layer {
        @Override
        public void forward() {
            kernels.forward(half, input, output);
        }

        @Override
        public void backward(Buffer outputGradient, Buffer inputGradient, boolean learn) {
            kernels.backward(half, input, outputGradient, inputGradient);
        }
    }

    private record Join(Updates updates, Buffer main, Network side) implements Layer {
        @Override
        public void forward() {
            side.forward();
            updates.combine(1, main, 1, side.output.values());
        }

        @Override
        public void backward(Buffer outputGradient, Buffer inputGradient, boolean learn) {
            side.backward(outputGradient, learn);
            updates.combine(1, outputGradient, 0, inputGradient);
        }
    }
}
