package dev.longshot.models.gan;

import dev.longshot.models.internal.engine.Buffer;
import dev.longshot.models.internal.engine.Engine;
import dev.longshot.models.internal.engine.Objectives;
import dev.longshot.models.internal.nn.Tensor;
import dev.longshot.models.internal.state.Basis;
import dev.longshot.models.internal.state.StateSpace;
import java.util.Arrays;

/**
 * The generator's last layer: it scales each state by √(Q/q), so that its observable q becomes the Q that was asked for.
 * The content loss, the mean of (q − Q)² over the snapshots' mean of Q², keeps that factor near 1.
 *
 * <p>The loss alone leaves an error of a few percent. In clones that would be a random walk in Q, which fattens the
 * tail; and a weight that is large enough to remove it costs a small network its realism.
 */
final class Stretch {
    private final Objectives kernels;
    private final Objectives.Stretching stretching;
    private final double scale;
    private final Buffer input;
    private final Buffer inputGradient;
    private final Tensor coordinates;
    private final Buffer terms;

    /** @param asked Q for each sample */
    Stretch(StateSpace space, Tensor input, Buffer asked, Engine engine) {
        this.input = input.values();
        int dimension = space.dimension();
        int batch = input.shape().batch();
        double[] uniform = new double[dimension];
        Arrays.fill(uniform, 1.0 / dimension);
        kernels = engine.objectives();
        stretching = new Objectives.Stretching(
                input.shape(),
                space.form().ofMeanSquare() / dimension,
                space.form().ofSquaredMean(),
                engine.buffer(space.basis() instanceof Basis line ? line.coordinates(uniform) : new double[dimension]),
                asked,
                engine.zeros(batch));
        double mean = space.observableMean();
        scale = batch * (mean * mean + space.observableDeviation() * space.observableDeviation());
        inputGradient = engine.zeros(input.shape().size());
        coordinates = new Tensor(input.shape(), engine.zeros(input.shape().size()));
        terms = engine.zeros(batch);
    }

    Tensor coordinates() {
        return coordinates;
    }

    /** Each sample's q. */
    double[] unstretched() {
        return stretching.found().read();
    }

    void forward() {
        kernels.stretch(stretching, input, coordinates.values(), terms);
    }

    void contentLoss(Buffer loss) {
        kernels.sum(terms, 1 / scale, loss);
    }

    /** The input's gradient, from that of the coordinates and the weighted content loss. */
    Buffer backward(Buffer gradient, double contentWeight) {
        kernels.unstretch(stretching, input, gradient, contentWeight / scale, inputGradient);
        return inputGradient;
    }
}
