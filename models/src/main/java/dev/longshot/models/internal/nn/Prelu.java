package dev.longshot.models.internal.nn;

import java.util.OptionalDouble;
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
    private final OptionalDouble fixedSlope;

    /** Where the parameters are frozen, the output is the input itself. */
    Prelu(Tensor input, Tensor output, INDArray negative, Parameters parameters) {
        this.input = input;
        this.output = output;
        this.negative = negative;
        slope = parameters.claim(1, 1, INITIAL_SLOPE, 0);
        fixedSlope = parameters.frozen() ? OptionalDouble.of(slope.value().getDouble(0)) : OptionalDouble.empty();
        negativePart = new ScalarMin(input.value(), null, negative, 0);
        positives = new Step(input.value(), input.gradient(), 0);
        mask = Operation.multiply(input.gradient(), output.gradient(), input.gradient());
    }

    @Override
    public void forward() {
        Nd4j.exec(negativePart);
        if (fixedSlope.isEmpty()) {
            Matrices.copy(input.value(), output.value());
        }
        Matrices.addScaled(fixedSlope.orElseGet(() -> slope.value().getDouble(0)) - 1, negative, output.value());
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
