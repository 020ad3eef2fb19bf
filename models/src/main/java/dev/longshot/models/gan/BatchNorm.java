package dev.longshot.models.gan;

import java.util.function.Supplier;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.ops.transforms.Transforms;

/** Batch normalisation (Ioffe and Szegedy, 2015), over all positions and samples of each channel. */
final class BatchNorm implements Layer {
    /** Where the mean and variance come from. */
    enum Statistics {
        /** The batch: for training. */
        BATCH,
        /** The batch, whose statistics are also blended into the stored ones. */
        RECORDED,
        /** The stored ones, so that no sample depends on another. There is no backward pass. */
        STORED
    }

    private static final double EPSILON = 1e-5;
    private static final double BLEND = 0.05;

    private final Statistics statistics;
    private final int columns;
    private final INDArray x;
    private final INDArray xGradient;
    private final INDArray y;
    private final INDArray yGradient;
    private final Parameters.Block scale;
    private final Parameters.Block shift;
    // Stored with the parameters, so that they are saved with them. Their gradient is 0, so the optimiser leaves them.
    private final INDArray storedMean;
    private final INDArray storedVariance;
    private final INDArray normalised;
    private final INDArray wide;
    private final INDArray deviation;
    private final INDArray narrow;
    // Products with a row of ones are several times faster than ND4J's reductions and broadcasts.
    private final Operation sumWide;
    private final Operation spreadNarrow;
    private final Operation addShift;

    BatchNorm(Tensor input, Tensor output, Statistics statistics, double initialScale, Parameters parameters) {
        this.statistics = statistics;
        int channels = input.channels();
        columns = input.columns();
        x = input.values(0, input.positions());
        xGradient = input.gradients(0, input.positions());
        y = output.values(0, input.positions());
        yGradient = output.gradients(0, input.positions());
        scale = parameters.claim(channels, 1, initialScale, 0);
        shift = parameters.claim(channels, 1, 0, 0);
        storedMean = parameters.claim(channels, 1, 0, 0).value();
        storedVariance = parameters.claim(channels, 1, 1, 0).value();
        Matrices matrices = parameters.matrices();
        INDArray ones = matrices.ones(1, columns);
        normalised = matrices.zeros(channels, columns);
        wide = matrices.zeros(channels, columns);
        deviation = matrices.zeros(channels, 1);
        narrow = matrices.zeros(channels, 1);
        sumWide = Operation.productWithTransposed(wide, ones, 0, narrow);
        spreadNarrow = Operation.product(narrow, ones, 0, wide);
        addShift = Operation.product(shift.value(), ones, 1, y);
    }

    @Override
    public void forward() {
        x.sub(spread(statistic(() -> x, storedMean)), normalised);
        statistic(() -> normalised.mul(normalised, wide), storedVariance).add(EPSILON, deviation);
        normalised.divi(spread(Transforms.sqrt(deviation, false)));
        normalised.mul(spread(scale.value()), y);
        addShift.run();
    }

    @Override
    public void backward(boolean learn) {
        INDArray total = sum(yGradient);
        if (learn) {
            shift.gradient().addi(total);
        }
        yGradient.sub(spread(total.divi(columns)), xGradient);
        INDArray overlap = sum(yGradient.mul(normalised, wide));
        if (learn) {
            scale.gradient().addi(overlap);
        }
        xGradient.subi(spread(overlap.divi(columns)).muli(normalised));
        xGradient.muli(spread(scale.value().div(deviation, narrow)));
    }

    private INDArray statistic(Supplier<INDArray> terms, INDArray stored) {
        if (statistics == Statistics.STORED) {
            return stored;
        }
        INDArray mean = sum(terms.get()).divi(columns);
        if (statistics == Statistics.RECORDED) {
            Matrices.addScaled(BLEND, mean, stored.muli(1 - BLEND));
        }
        return mean;
    }

    private INDArray sum(INDArray matrix) {
        wide.assign(matrix);
        sumWide.run();
        return narrow;
    }

    private INDArray spread(INDArray column) {
        narrow.assign(column);
        spreadNarrow.run();
        return wide;
    }
}
