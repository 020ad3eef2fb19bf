package dev.longshot.pipeline.internal.design;

import dev.longshot.models.design.Surrogate;
import dev.longshot.models.internal.math.Indices;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;

/** The runs that a surrogate was fitted to, each with its prediction from the others. */
record LeftOutRuns(double[] outputs, List<Surrogate.Prediction> predictions) {
    static LeftOutRuns of(Surrogate surrogate) {
        return new LeftOutRuns(surrogate.runs().outputs(), surrogate.leaveOneOut());
    }

    /** The root mean square error. */
    double error() {
        return Math.sqrt(IntStream.range(0, outputs.length)
                .mapToDouble(i -> Math.pow(outputs[i] - predictions.get(i).value(), 2))
                .average()
                .orElse(0));
    }

    /** The same as a share of the outputs' standard deviation; 0 if they have none. */
    double relativeError() {
        double variance = StatUtils.populationVariance(outputs);
        return variance > 0 ? error() / Math.sqrt(variance) : 0;
    }

    /** The share of the runs that lie in their 95% interval. */
    double coverage() {
        IntPredicate covered = i -> predictions.get(i).lower() <= outputs[i]
                && outputs[i] <= predictions.get(i).upper();
        return (double) Indices.where(outputs.length, covered).length / Math.max(1, outputs.length);
    }
}
