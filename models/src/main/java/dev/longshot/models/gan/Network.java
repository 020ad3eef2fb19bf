package dev.longshot.models.gan;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Consumer;

/** A chain of layers. Each method that builds one appends it to the chain's present output. */
final class Network implements Layer {
    private final Parameters parameters;
    private final boolean periodic;
    private final List<Layer> layers = new ArrayList<>();
    private final Tensors tensors;
    private final Tensor input;
    private Tensor output;

    Network(int positions, int batch, int channels, boolean periodic, Parameters parameters) {
        this(new Tensors(parameters).take(positions, batch, channels), periodic, parameters, new Tensors(parameters));
    }

    private Network(Tensor input, boolean periodic, Parameters parameters, Tensors tensors) {
        this.tensors = tensors;
        this.parameters = parameters;
        this.periodic = periodic;
        this.input = input;
        output = input;
    }

    Tensor input() {
        return input;
    }

    Tensor output() {
        return output;
    }

    Network convolve(int filters, double gain) {
        return linear(output.positions(), filters, Convolution.neighbours(output.positions(), periodic), gain);
    }

    /** A convolution with stride 2, or with stride 1 where the positions cannot be halved. */
    Network convolveHalving(int filters, double gain) {
        if (output.positions() % 2 != 0) {
            return convolve(filters, gain);
        }
        int half = output.positions() / 2;
        return transpose(half, 2).linear(half, filters, Convolution.halving(half, periodic), gain);
    }

    /** A dense layer, on a tensor with one position. */
    Network dense(int units, double gain) {
        return linear(1, units, List.of(new Convolution.Span(0, 0, 0, 1)), gain);
    }

    Network prelu() {
        return append(
                parameters.frozen() ? output : sameShape(),
                (in, out) -> new Prelu(in, out, tensors.memory(in.size()), parameters));
    }

    /** Batch normalisation, after a convolution. */
    Network normalise(BatchNorm.Statistics statistics, double initialScale) {
        if (parameters.frozen()) {
            BatchNorm.fold((Convolution) layers.get(layers.size() - 1), output.channels(), parameters);
            return this;
        }
        return append(
                sameShape(),
                (in, out) -> new BatchNorm(in, out, tensors.scratch(in.size()), statistics, initialScale, parameters));
    }

    /** Joins all positions of a sample into the channels of one: depth to space, read as a flat state. */
    Network flatten() {
        transpose(output.positions(), output.batch());
        output = output.as(1, output.batch(), output.positions() * output.channels());
        return this;
    }

    /** The reverse of {@link #flatten}, into one channel. */
    Network unflatten() {
        transpose(output.batch(), output.channels());
        output = output.as(output.channels(), output.batch(), 1);
        return this;
    }

    /** x + body(x). */
    Network residual(Consumer<Network> build) {
        Network body = new Network(output, periodic, parameters, tensors);
        build.accept(body);
        // The sum overwrites the body's output, which no layer needs for its own backward pass.
        return append(body.output, (in, out) -> new Skip(body));
    }

    /** x + the output of a network with an input of its own. */
    Network plus(Network side) {
        return append(side.output, (in, out) -> new Join(in, side));
    }

    @Override
    public void forward() {
        layers.forEach(Layer::forward);
    }

    @Override
    public void backward(boolean learn) {
        for (int i = layers.size() - 1; i >= 0; i--) {
            layers.get(i).backward(learn);
        }
    }

    private Network linear(int positions, int channels, List<Convolution.Span> spans, double gain) {
        return append(
                tensors.take(positions, output.batch(), channels),
                (in, out) -> new Convolution(in, out, spans, gain, parameters));
    }

    private Network transpose(int outer, int inner) {
        return append(sameShape(), (in, out) -> new Transposition(in, out, outer, inner));
    }

    private Network append(Tensor next, BiFunction<Tensor, Tensor, Layer> layer) {
        layers.add(layer.apply(output, next));
        if (next.value() != output.value() && output.value() != input.value()) {
            tensors.release(output);
        }
        output = next;
        return this;
    }

    private Tensor sameShape() {
        return tensors.take(output.positions(), output.batch(), output.channels());
    }

    private record Skip(Network body) implements Layer {
        @Override
        public void forward() {
            body.forward();
            Matrices.addScaled(1, body.input.value(), body.output.value());
        }

        @Override
        public void backward(boolean learn) {
            body.backward(learn);
            Matrices.addScaled(1, body.output.gradient(), body.input.gradient());
        }
    }

    private record Join(Tensor main, Network side) implements Layer {
        @Override
        public void forward() {
            side.forward();
            Matrices.addScaled(1, main.value(), side.output.value());
        }

        @Override
        public void backward(boolean learn) {
            side.backward(learn);
            main.gradient().assign(side.output.gradient());
        }
    }
}
