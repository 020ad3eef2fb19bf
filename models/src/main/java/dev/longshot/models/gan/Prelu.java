package dev.longshot.models.gan;

import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.api.ops.impl.scalar.ScalarMin;
import org.nd4j.linalg.api.ops.impl.scalar.Step;
import org.nd4j.linalg.factory.Nd4j;

/**
 * Parametric ReLU with one slope for all channels (He et al., 2015): x + (slope − 1)·min(x, 0). ND4J's own operation is
 * hundreds of times slower than this sum, and its gradient fails on large inputs.
 */
final class Prelu implements Layer {
    private static final double INITIAL_SLOPE = 0.25;

    private final Tensor input;
    private final Tensor output;
    private final INDArray negative;
    private final Parameters.Block slope;
    private final ScalarMin negativePart;
    private final Step positives;
    private final Operation mask;

    Prelu(Tensor input, Tensor output, Parameters parameters) {
        this.input = input;
        this.output = output;
        negative = parameters.matrices().vector(input.size());
        slope = parameters.claim(1, 1, INITIAL_SLOPE, 0);
        negativePart = new ScalarMin(input.value(), null, negative, 0);
        positives = new Step(input.value(), input.gradient(), 0);
        mask = Operation.multiply(input.gradient(), output.gradient(), input.gradient());
    }

    @Override
    public void forward() {
        Nd4j.exec(negativePart);
        output.value().assign(input.value());
        Matrices.addScaled(slope.value().getDouble(0) - 1, negative, output.value());
    }

    @Override
    public void backward(boolean learn) {
        double a = slope.value().getDouble(0);
        if (learn) {
            slope.gradient().addi(Matrices.dot(output.gradient(), negative));
        }
        Nd4j.exec(positives);
        mask.run();
        Matrices.scale(1 - a, input.gradient());
        Matrices.addScaled(a, output.gradient(), input.gradient());
    }
}
