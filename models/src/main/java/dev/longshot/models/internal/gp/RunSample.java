package dev.longshot.models.internal.gp;

import dev.longshot.models.internal.math.Indices;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import smile.math.MathEx;

/**
 * The runs that a process is fitted to.
 *
 * @param points scaled
 * @param errors each run's known standard error, or 0
 * @param fidelities each run's; 0 is the target, and the others are numbered from 1
 * @param cheaper how many others there can be
 * @param nominal for each input, whether it is a category
 */
public record RunSample(
        double[][] points, double[] outputs, double[] errors, int[] fidelities, int cheaper, boolean[] nominal) {
    /** Runs of one fidelity, with no known errors and no category. */
    public static RunSample of(double[][] points, double[] outputs) {
        return new RunSample(
                points, outputs, new double[outputs.length], new int[outputs.length], 0, new boolean[points[0].length]);
    }

    public int size() {
        return outputs.length;
    }

    /** Whether all are of the target, with no known errors. */
    public boolean plain() {
        return !erring() && Arrays.stream(fidelities).allMatch(fidelity -> fidelity == 0);
    }

    public RunSample slice(int[] runs) {
        return new RunSample(
                MathEx.slice(points, runs),
                MathEx.slice(outputs, runs),
                MathEx.slice(errors, runs),
                MathEx.slice(fidelities, runs),
                cheaper,
                nominal);
    }

    /** The indices of one fidelity's runs. */
    public int[] at(int fidelity) {
        return Indices.where(size(), i -> fidelities[i] == fidelity);
    }

    public RunSample with(double[] otherOutputs, double[] otherErrors) {
        return new RunSample(points, otherOutputs, otherErrors, fidelities, cheaper, nominal);
    }

    /** The squares of the errors; none if none is known. */
    double[] variances() {
        return erring() ? Vectors.map(errors, error -> error * error) : new double[0];
    }

    boolean erring() {
        return Arrays.stream(errors).anyMatch(error -> error > 0);
    }

    /** Each fidelity's scale. One without two different outputs takes the target's. */
    List<OutputScale> scales(boolean logarithmic) {
        OutputScale target = OutputScale.of(MathEx.slice(outputs, at(0)), logarithmic);
        return IntStream.rangeClosed(0, cheaper)
                .mapToObj(fidelity -> MathEx.slice(outputs, at(fidelity)))
                .map(own -> Arrays.stream(own).distinct().count() > 1 ? OutputScale.of(own, logarithmic) : target)
                .toList();
    }

    RunSample standardised(List<OutputScale> scales) {
        return with(
                Vectors.tabulate(size(), i -> scales.get(fidelities[i]).standardised(outputs[i])),
                Vectors.tabulate(
                        size(), i -> errors[i] / scales.get(fidelities[i]).slope(outputs[i])));
    }
}
