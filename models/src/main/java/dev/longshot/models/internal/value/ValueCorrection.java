package dev.longshot.models.internal.value;

import dev.longshot.dynamics.Seed;
import dev.longshot.models.internal.score.Predictor;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** A Gaussian process of the factor by which one selection's value is wrong. */
record ValueCorrection(Predictor predictor) {
    /** No value is changed by more than this factor. */
    private static final double LARGEST = 4;

    /** A process has few points, so it sees little: the value, the observable now and as forecast, and how unusual the features are. */
    static double[][] inputs(Value value, List<double[]> rows, double[] logs) {
        return IntStream.range(0, logs.length)
                .mapToObj(i -> {
                    double[] row = rows.get(i);
                    return new double[] {logs[i], row[0], row[row.length - 1], Vectors.norm(value.scaled(row))};
                })
                .toArray(double[][]::new);
    }

    /**
     * Fits one about a constant, since a trend through such noisy labels would do harm.
     *
     * @param pool inputs that set the scales
     * @param ratios what continuations found, over what the value promised
     */
    static ValueCorrection fit(double[][] pool, double[][] inputs, double[] ratios, Seed seed, Workers workers) {
        double mean = Moments.mean(ratios);
        double[] relative =
                Arrays.stream(ratios).map(ratio -> mean > 0 ? ratio / mean : 1).toArray();
        Predictor scales = Predictor.linear(pool, inputs, relative);
        double[] constant = new double[scales.trend().length];
        constant[constant.length - 1] = 1;
        return new ValueCorrection(new Predictor(scales.centres(), scales.widths(), constant, 0, Optional.empty())
                .withProcess(inputs, relative, seed, workers));
    }

    /** The logarithm of the factor. */
    double[] at(double[][] inputs) {
        return Vectors.map(
                predictor.means(inputs), factor -> StrictMath.log(Math.max(1 / LARGEST, Math.min(LARGEST, factor))));
    }
}
