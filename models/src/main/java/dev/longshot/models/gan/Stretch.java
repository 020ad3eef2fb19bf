package dev.longshot.models.gan;

import dev.longshot.models.internal.nn.Matrices;
import dev.longshot.models.internal.nn.Operation;
import dev.longshot.models.internal.state.QuadraticObservable;
import dev.longshot.models.internal.state.StateSpace;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * The generator's last layer: it scales each state by √(Q/q), so that its observable q becomes the Q that was asked for.
 * The content loss, the mean of (q − Q)² over the snapshots' mean of Q², keeps that factor near 1.
 *
 * <p>The loss alone leaves an error of a few percent. In clones that would be a random walk in Q, which fattens the
 * tail; and a weight that is large enough to remove it costs a small network its realism.
 */
final class Stretch {
    private final double ofMeanSquare;
    private final double ofSquaredMean;
    private final boolean active;
    private final double scale;
    private final double[] asked;
    private double[] unstretched;
    private final INDArray input;
    private final INDArray coordinates;
    private final INDArray gradient;
    /** The gradient of q. */
    private final INDArray slope;

    private final INDArray wide;
    private final INDArray row;
    private final Operation takeMeans;
    private final Operation spreadMeans;
    private final Operation sumWide;
    private final Operation spreadRow;

    Stretch(StateSpace space, int batch, Matrices matrices) {
        int dimension = space.dimension();
        ofMeanSquare = space.form().ofMeanSquare() / dimension;
        ofSquaredMean = space.form().ofSquaredMean();
        scale = batch
                * (space.observableMean() * space.observableMean()
                        + space.observableDeviation() * space.observableDeviation());
        active = !space.form().equals(QuadraticObservable.NONE);
        asked = new double[batch];
        unstretched = new double[batch];
        input = matrices.zeros(dimension, batch);
        coordinates = matrices.zeros(dimension, batch);
        gradient = matrices.zeros(dimension, batch);
        slope = matrices.zeros(dimension, batch);
        wide = matrices.zeros(dimension, batch);
        row = matrices.zeros(1, batch);
        double[] uniform = new double[dimension];
        Arrays.fill(uniform, 1.0 / dimension);
        INDArray averager = matrices.ofColumns(space.basis().coordinates(uniform));
        INDArray ones = matrices.ones(dimension, 1);
        takeMeans = Operation.productOfTransposed(averager, input, 0, row);
        spreadMeans = Operation.product(averager, row, 0, slope);
        sumWide = Operation.productOfTransposed(ones, wide, 0, row);
        spreadRow = Operation.product(ones, row, 0, wide);
    }

    INDArray input() {
        return input;
    }

    INDArray coordinates() {
        return coordinates;
    }

    /** The gradient with respect to the coordinates before {@link #backward}, and to the input after it. */
    INDArray gradient() {
        return gradient;
    }

    double unstretched(int sample) {
        return unstretched[sample];
    }

    void forward(double[] observables) {
        System.arraycopy(observables, 0, asked, 0, observables.length);
        takeMeans.run();
        spreadMeans.run();
        Matrices.scale(2 * ofSquaredMean, slope);
        Matrices.addScaled(2 * ofMeanSquare, input, slope);
        unstretched =
                active ? Arrays.stream(overlaps(slope)).map(twice -> twice / 2).toArray() : asked.clone();
        input.mul(perSample(this::factor), coordinates);
    }

    double contentLoss() {
        return IntStream.range(0, asked.length)
                        .mapToDouble(i -> unstretched[i] - asked[i])
                        .map(miss -> miss * miss)
                        .sum()
                / scale;
    }

    void backward(double contentWeight) {
        if (!active) {
            return;
        }
        double[] overlaps = overlaps(gradient);
        gradient.muli(perSample(this::factor));
        gradient.addi(perSample(i -> 2 * contentWeight * (unstretched[i] - asked[i]) / scale
                        - factor(i) * overlaps[i] / (2 * unstretched[i]))
                .muli(slope));
    }

    private double factor(int sample) {
        return active ? Math.sqrt(asked[sample] / unstretched[sample]) : 1;
    }

    /** The scalar product of each column with the input's. */
    private double[] overlaps(INDArray matrix) {
        matrix.mul(input, wide);
        sumWide.run();
        return Matrices.download(row);
    }

    private INDArray perSample(IntToDoubleFunction value) {
        Matrices.upload(IntStream.range(0, asked.length).mapToDouble(value).toArray(), row);
        spreadRow.run();
        return wide;
    }
}
