package dev.longshot.models.internal.gp;

import dev.longshot.dynamics.Seed;
import dev.longshot.models.internal.math.Minimum;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.ArrayList;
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
 * @param process given all the runs
 * @param cost the negative log posterior of the natural outputs, by which kernels and scales are compared
 * @param unclipped the process given only the runs that are not clipped
 */
public record Fit(
        GaussianProcess process, OutputScale scale, double cost, GaussianProcess unclipped, Clipping clipping) {
    /** A fit's time grows with the cube of its runs, so hyperparameters come from a random subset of at most these. */
    public static final int MAX_RUNS = 500;

    /** With more runs than that, the scale and the starts are compared on these first. */
    private static final int SCREENED_RUNS = 200;

    /** Another kernel counts as plausible within this much of the best log likelihood. */
    public static final double PLAUSIBLE = 3;

    private static final int REFINEMENTS = 30;
    private static final int EVALUATIONS = 100;

    /** The logarithm is tried when the largest output is at least this many times the least. */
    private static final double WIDE_RANGE = 5;

    /** The fit of a process whose runs are all taken at their word. */
    public static Fit of(GaussianProcess process, OutputScale scale, double cost) {
        return new Fit(process, scale, cost, process, Clipping.NONE);
    }

    /** One fit for each kernel, on the scale that suits the outputs; the best comes first. Many runs get only the plausible kernels. */
    public static List<Fit> all(
            double[][] points,
            double[] outputs,
            List<CovarianceKernel> kernels,
            boolean mayTakeLogarithm,
            Seed seed,
            Workers workers) {
        boolean many = outputs.length > MAX_RUNS;
        int[] order = many
                ? new PermutationSampler(seed.child("subset").random(), outputs.length, MAX_RUNS).sample()
                : IntStream.range(0, outputs.length).toArray();
        Sample sample = new Sample(MathEx.slice(points, order), MathEx.slice(outputs, order));
        double least = MathEx.min(outputs);
        List<OutputScale> scales = mayTakeLogarithm && least > 0 && MathEx.max(outputs) > WIDE_RANGE * least
                ? List.of(OutputScale.of(outputs, false), OutputScale.of(outputs, true))
                : List.of(OutputScale.of(outputs, false));
        List<Trial> first = search(many ? sample.first(SCREENED_RUNS) : sample, scales, kernels, seed, workers);
        List<Trial> trials = many ? best(workers.map(first.size(), index -> sample.refine(first.get(index)))) : first;
        double[] standardised = Vectors.map(outputs, trials.get(0).scale()::standardised);
        List<Fit> fits = new ArrayList<>();
        for (Trial trial : trials) {
            if (!many || trial.cost() <= trials.get(0).cost() + PLAUSIBLE) {
                Covariance covariance = trial.likelihood().covariance(trial.parameters());
                fits.add(of(new GaussianProcess(covariance, points, standardised), trial.scale(), trial.cost()));
            }
        }
        return fits;
    }

    /** This fit, given some clipped runs too. */
    public Fit given(Clipping clipped) {
        return new Fit(clipped.inform(unclipped, scale), scale, cost, unclipped, clipped);
    }

    private static List<Trial> search(
            Sample sample, List<OutputScale> scales, List<CovarianceKernel> kernels, Seed seed, Workers workers) {
        int starts = sample.values.length <= 60 ? 4 : sample.values.length <= 200 ? 3 : 2;
        int perScale = kernels.size() * starts;
        return best(workers.map(scales.size() * perScale, index -> {
            OutputScale scale = scales.get(index / perScale);
            Likelihood likelihood = sample.likelihood(kernels.get(index % perScale / starts), scale);
            double[] start = index % starts == 0
                    ? likelihood.usual()
                    : likelihood.start(seed.child(index).random());
            return sample.descend(likelihood, scale, start, EVALUATIONS);
        }));
    }

    /** The best trial of each kernel on the best scale, in order. */
    private static List<Trial> best(List<Trial> trials) {
        List<Trial> sorted =
                trials.stream().sorted(Comparator.comparingDouble(Trial::cost)).toList();
        Set<CovarianceKernel> seen = new HashSet<>();
        return sorted.stream()
                .filter(trial -> trial.scale().equals(sorted.get(0).scale())
                        && seen.add(trial.likelihood().kernel()))
                .toList();
    }

    private record Sample(double[][] points, double[] values) {
        Sample first(int count) {
            return new Sample(Arrays.copyOf(points, count), Arrays.copyOf(values, count));
        }

        Likelihood likelihood(CovarianceKernel kernel, OutputScale scale) {
            return new Likelihood(kernel, points, Vectors.map(values, scale::standardised));
        }

        Trial refine(Trial start) {
            Likelihood likelihood = likelihood(start.likelihood().kernel(), start.scale());
            return descend(likelihood, start.scale(), start.parameters(), REFINEMENTS);
        }

        Trial descend(Likelihood likelihood, OutputScale scale, double[] start, int evaluations) {
            Minimum found = Minimum.from(start, likelihood, evaluations);
            double jacobian = Arrays.stream(values)
                    .map(value -> Math.log(scale.slope(value)))
                    .sum();
            return new Trial(likelihood, scale, found.at(), found.value() * values.length + jacobian);
        }
    }

    private record Trial(Likelihood likelihood, OutputScale scale, double[] parameters, double cost) {}
}
