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
    private final Tensor input;
    private Tensor output;

    Network(int positions, int batch, int channels, boolean periodic, Parameters parameters) {
        this(tensor(parameters, positions, batch, channels), periodic, parameters);
    }

    private Network(Tensor input, boolean periodic, Parameters parameters) {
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
        return append(sameShape(), (in, out) -> new Prelu(in, out, parameters));
    }

    Network normalise(BatchNorm.Statistics statistics, double initialScale) {
        return append(sameShape(), (in, out) -> new BatchNorm(in, out, statistics, initialScale, parameters));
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
        Network body = new Network(output, periodic, parameters);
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
                tensor(parameters, positions, output.batch(), channels),
                (in, out) -> new Convolution(in, out, spans, gain, parameters));
    }

    private Network transpose(int outer, int inner) {
        return append(sameShape(), (in, out) -> new Transposition(in, out, outer, inner));
    }

    private Network append(Tensor next, BiFunction<Tensor, Tensor, Layer> layer) {
        layers.add(layer.apply(output, next));
        output = next;
        return this;
    }

    private Tensor sameShape() {
        return tensor(parameters, output.positions(), output.batch(), output.channels());
    }

    private static Tensor tensor(Parameters parameters, int positions, int batch, int channels) {
        int size = Math.multiplyExact(positions * channels, batch);
        return new Tensor(
                positions,
                batch,
                channels,
                parameters.matrices().vector(size),
                parameters.matrices().vector(size));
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
