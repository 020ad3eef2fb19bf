package dev.longshot.models.internal.gp;

import dev.longshot.dynamics.Seed;
import dev.longshot.models.internal.math.Minimum;
import dev.longshot.sampling.Workers;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.commons.rng.sampling.PermutationSampler;
import smile.math.MathEx;

/**
 * A Gaussian process with fitted hyperparameters.
 *
 * @param cost the negative log posterior of the natural outputs, by which kernels and scales are compared
 */
public record Fit(GaussianProcess process, OutputScale scale, double cost) {
    /** A fit's time grows with the cube of its runs, so hyperparameters come from a random subset of at most these. */
    private static final int MAX_RUNS = 500;

    private static final int EVALUATIONS = 100;

    /** The logarithm is tried when the largest output is at least this many times the least. */
    private static final double WIDE_RANGE = 5;

    /** One fit for each kernel, on the scale that suits the outputs; the best comes first. */
    public static List<Fit> all(
            double[][] points,
            double[] outputs,
            List<Kernel> kernels,
            boolean mayTakeLogarithm,
            Seed seed,
            Workers workers) {
        int[] chosen = outputs.length <= MAX_RUNS
                ? IntStream.range(0, outputs.length).toArray()
                : new PermutationSampler(seed.child("subset").random(), outputs.length, MAX_RUNS).sample();
        double[][] subset = Arrays.stream(chosen).mapToObj(i -> points[i]).toArray(double[][]::new);
        double[] values = Arrays.stream(chosen).mapToDouble(i -> outputs[i]).toArray();
        double least = MathEx.min(outputs);
        List<OutputScale> scales = mayTakeLogarithm && least > 0 && MathEx.max(outputs) > WIDE_RANGE * least
                ? List.of(OutputScale.of(outputs, false), OutputScale.of(outputs, true))
                : List.of(OutputScale.of(outputs, false));
        int starts = values.length <= 60 ? 4 : values.length <= 200 ? 3 : 2;
        int perScale = kernels.size() * starts;
        List<Trial> trials = workers
                .map(scales.size() * perScale, index -> {
                    OutputScale scale = scales.get(index / perScale);
                    Likelihood likelihood = new Likelihood(
                            kernels.get(index % perScale / starts),
                            subset,
                            Arrays.stream(values).map(scale::standardised).toArray());
                    Minimum found = Minimum.from(
                            index % starts == 0
                                    ? likelihood.usual()
                                    : likelihood.start(seed.child(index).random()),
                            likelihood,
                            EVALUATIONS);
                    double jacobian = Arrays.stream(values)
                            .map(value -> Math.log(scale.slope(value)))
                            .sum();
                    return new Trial(likelihood, scale, found.at(), found.value() * values.length + jacobian);
                })
                .stream()
                .sorted(Comparator.comparingDouble(Trial::cost))
                .toList();
        OutputScale scale = trials.get(0).scale();
        double[] standardised = Arrays.stream(outputs).map(scale::standardised).toArray();
        Set<Kernel> seen = new HashSet<>();
        return trials.stream()
                .filter(trial -> trial.scale().equals(scale)
                        && seen.add(trial.likelihood().kernel()))
                .map(trial -> new Fit(
                        new GaussianProcess(trial.likelihood().covariance(trial.parameters()), points, standardised),
                        scale,
                        trial.cost()))
                .toList();
    }

    private record Trial(Likelihood likelihood, OutputScale scale, double[] parameters, double cost) {}
}
