package dev.longshot.models.internal.nn;

import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.ops.transforms.Transforms;

/** Batch normalisation (Ioffe and Szegedy, 2015), over all positions and samples of each channel. */
public final class BatchNorm implements Layer {
    /** Where the mean and variance come from. */
    public enum Statistics {
        /** The batch: for training. */
        BATCH,
        /** The batch, whose statistics are also blended into the stored ones. */
        RECORDED
    }

    private static final double EPSILON = 1e-5;
    private static final double BLEND = 0.05;

    private final Statistics statistics;
    private final int columns;
    private final INDArray xGradient;
    private final INDArray wide;
    private final Parameters.Block scale;
    private final Parameters.Block shift;
    // Stored with the parameters, so that they are saved with them. Their gradient is 0, so the optimiser leaves them.
    private final INDArray storedMean;
    private final INDArray storedVariance;
    private final INDArray deviation;
    private final INDArray factor;
    private final INDArray narrow;

    // Products with a row of ones are several times faster than ND4J's reductions and broadcasts.
    private final Operation sumInput;
    private final Operation sumWide;
    private final Operation sumGradient;
    private final Operation addToInput;
    private final Operation addToGradient;
    private final Operation addShift;
    private final Operation spreadFactor;
    private final Operation spreadNarrow;

    private final Operation square;
    private final Operation scaleInput;
    private final Operation scaleGradient;
    private final Operation overlap;
    private final Operation weighInput;

    /** It centres the input where it lies, since the convolution before it has no more use for its own output. */
    BatchNorm(
            Tensor input,
            Tensor output,
            INDArray scratch,
            Statistics statistics,
            double initialScale,
            Parameters parameters) {
        this.statistics = statistics;
        int channels = input.channels();
        columns = input.columns();
        INDArray x = input.values(0, input.positions());
        xGradient = input.gradients(0, input.positions());
        INDArray y = output.values(0, input.positions());
        INDArray yGradient = output.gradients(0, input.positions());
        scale = parameters.claim(channels, 1, initialScale, 0);
        shift = parameters.claim(channels, 1, 0, 0);
        storedMean = parameters.claim(channels, 1, 0, 0).value();
        storedVariance = parameters.claim(channels, 1, 1, 0).value();
        Matrices matrices = parameters.matrices();
        INDArray ones = matrices.ones(1, columns);
        wide = Matrices.view(scratch, 0, channels, columns);
        deviation = matrices.zeros(channels, 1);
        factor = matrices.zeros(channels, 1);
        narrow = matrices.zeros(channels, 1);
        sumInput = Operation.productWithTransposed(x, ones, 0, narrow);
        sumWide = Operation.productWithTransposed(wide, ones, 0, narrow);
        sumGradient = Operation.productWithTransposed(yGradient, ones, 0, narrow);
        addToInput = Operation.product(narrow, ones, 1, x);
        addToGradient = Operation.product(narrow, ones, 1, xGradient);
        addShift = Operation.product(shift.value(), ones, 1, y);
        spreadFactor = Operation.product(factor, ones, 0, wide);
        spreadNarrow = Operation.product(narrow, ones, 0, wide);
        square = Operation.multiply(x, x, wide);
        scaleInput = Operation.multiply(x, wide, y);
        scaleGradient = Operation.multiply(yGradient, wide, xGradient);
        overlap = Operation.multiply(yGradient, x, wide);
        weighInput = Operation.multiply(wide, x, wide);
    }

    /** In place of the layer: with the stored statistics it is only a scale and a shift, which the convolution before it takes over. */
    static void fold(Convolution convolution, int channels, Parameters parameters) {
        INDArray scale = parameters.claim(channels, 1, 0, 0).value();
        INDArray shift = parameters.claim(channels, 1, 0, 0).value();
        INDArray mean = parameters.claim(channels, 1, 0, 0).value();
        INDArray factor = scale.div(
                Transforms.sqrt(parameters.claim(channels, 1, 0, 0).value().add(EPSILON)));
        convolution.absorb(factor, shift.sub(mean.mul(factor)));
    }

    @Override
    public void forward() {
        sumInput.run();
        meanInto(storedMean).negi();
        addToInput.run();
        square.run();
        sumWide.run();
        Transforms.sqrt(meanInto(storedVariance).add(EPSILON, deviation), false);
        scale.value().div(deviation, factor);
        spreadFactor.run();
        scaleInput.run();
        addShift.run();
    }

    @Override
    public void backward(boolean learn) {
        spreadFactor.run();
        scaleGradient.run();

        sumGradient.run();
        if (learn) {
            shift.gradient().addi(narrow);
        }
        narrow.muli(factor).divi(-columns);
        addToGradient.run();

        overlap.run();
        sumWide.run();
        narrow.divi(deviation);
        if (learn) {
            scale.gradient().addi(narrow);
        }
        narrow.muli(factor).divi(deviation);
        spreadNarrow.run();
        weighInput.run();
        Matrices.addScaled(-1.0 / columns, wide, xGradient);
    }

    /** Turns the sums that were just taken into means, and blends them into the stored ones if that is wanted. */
    private INDArray meanInto(INDArray stored) {
        narrow.divi(columns);
        if (statistics == Statistics.RECORDED) {
            Matrices.addScaled(BLEND, narrow, stored.muli(1 - BLEND));
        }
        return narrow;
    }
}
