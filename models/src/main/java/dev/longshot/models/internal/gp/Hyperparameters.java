package dev.longshot.models.internal.gp;

import dev.longshot.dynamics.Seed;
import dev.longshot.models.internal.math.Minimum;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.commons.rng.sampling.PermutationSampler;
import smile.math.MathEx;

/**
 * Fits a process to some runs, on one scale, by descents of their {@link Likelihood} from several starts. Of several fidelities, the one with
 * the most runs is the base, and each other gets a {@link Discrepancy}.
 */
public final class Hyperparameters {
    /** With more runs than this, the starts are compared on a subset first. */
    private static final int SCREENED_RUNS = 120;

    private static final int REFINEMENTS = 40;
    private static final int EVALUATIONS = 100;

    private final RunSample runs;
    private final OutputScale scale;
    private final double jacobian;
    private final int base;
    private final Seed seed;
    private final Workers workers;

    private record Trial(Likelihood likelihood, double[] parameters, double cost) {}

    /** @param logarithmic whether the logarithm of the outputs is modelled */
    public Hyperparameters(RunSample given, boolean logarithmic, Seed seed, Workers workers) {
        List<OutputScale> scales = given.scales(logarithmic);
        runs = given.standardised(scales);
        scale = scales.get(0);
        base = MathEx.whichMax(Vectors.tabulate(
                given.cheaper() + 1, fidelity -> (double) Arrays.stream(given.at(fidelity))
                        .mapToDouble(i -> given.outputs()[i])
                        .distinct()
                        .count()));
        jacobian = IntStream.rangeClosed(0, given.cheaper())
                .flatMap(fidelity -> Arrays.stream(subset(fidelity, Fit.MAX_RUNS, seed)))
                .mapToDouble(i -> Math.log(scales.get(given.fidelities()[i]).slope(given.outputs()[i])))
                .sum();
        this.seed = seed;
        this.workers = workers;
    }

    /** One fit for each kernel; the best comes first. Many runs get only the plausible kernels. */
    public List<Fit> fits(List<CovarianceKernel> kernels) {
        // The screening needs some runs for each input.
        RunSample few = runs.slice(subset(
                base, Math.min(Fit.MAX_RUNS, Math.max(SCREENED_RUNS, 10 * runs.nominal().length)), seed));
        RunSample most = runs.slice(subset(base, Fit.MAX_RUNS, seed));
        int starts = few.size() <= 60 ? 4 : 3;
        List<Trial> first = best(workers.map(kernels.size() * starts, index -> {
            Likelihood likelihood = new Likelihood(kernels.get(index / starts), few);
            return descend(
                    likelihood,
                    index % starts == 0
                            ? likelihood.usual()
                            : likelihood.start(seed.child(index).random()),
                    EVALUATIONS);
        }));
        List<Trial> trials = few.size() == most.size()
                ? first
                : best(workers.map(
                        first.size(),
                        index -> descend(
                                new Likelihood(first.get(index).likelihood.kernel(), most),
                                first.get(index).parameters,
                                REFINEMENTS)));
        return trials.stream()
                .filter(trial ->
                        runs.size() <= Fit.MAX_RUNS || most.size() * (trial.cost - trials.get(0).cost) <= Fit.PLAUSIBLE)
                .map(trial -> fit(trial.likelihood.covariance(trial.parameters), most.size() * trial.cost + jacobian))
                .sorted(Comparator.comparingDouble(Fit::cost))
                .toList();
    }

    /** For runs of one fidelity, a fit in which each input also has a process of its own. */
    public Fit additive() {
        List<CovarianceKernel> kernels = List.of(CovarianceKernel.GAUSSIAN, CovarianceKernel.MATERN_52);
        Trial best = best(workers.map(2 * kernels.size(), index -> {
                    Likelihood likelihood = new Likelihood(kernels.get(index / 2), runs, true);
                    return descend(
                            likelihood,
                            index % 2 == 0
                                    ? likelihood.usual()
                                    : likelihood.start(seed.child(index).random()),
                            EVALUATIONS);
                }))
                .get(0);
        return fit(best.likelihood.covariance(best.parameters), runs.size() * best.cost + jacobian);
    }

    /** All the outputs are taken to the target's units. */
    private Fit fit(Covariance covariance, double cost) {
        RunSample own = runs.slice(runs.at(base));
        GaussianProcess alone =
                new GaussianProcess(covariance, own.points(), own.outputs(), ObservationErrors.known(own.variances()));
        if (runs.cheaper() == 0) {
            return Fit.of(alone, scale, cost);
        }
        List<Discrepancy.Found> found = workers.map(
                runs.cheaper() + 1,
                fidelity -> fidelity == base
                        ? new Discrepancy.Found(covariance, 1, 0)
                        : new Discrepancy(alone, runs.slice(subset(fidelity, Fit.MAX_RUNS, seed)))
                                .fit(seed.child("discrepancy")));
        double[] factors = Vectors.of(found, one -> found.get(0).factor() / one.factor());
        RunSample all = runs.with(
                Vectors.tabulate(runs.size(), i -> factors[runs.fidelities()[i]] * runs.outputs()[i]),
                Vectors.tabulate(runs.size(), i -> Math.abs(factors[runs.fidelities()[i]]) * runs.errors()[i]));
        List<Covariance> each = IntStream.range(0, factors.length)
                .mapToObj(k -> found.get(k).covariance().times(factors[k] * factors[k]))
                .toList();
        return Fit.of(
                new GaussianProcess(
                        each.get(base),
                        all.points(),
                        all.outputs(),
                        new ObservationErrors(all.variances(), all.fidelities(), base, each)),
                scale,
                cost + Moments.sum(found, Discrepancy.Found::cost));
    }

    /** At most this many of a fidelity's runs, at random. If any has a known error, so does one of them. */
    private int[] subset(int fidelity, int count, Seed own) {
        int[] all = runs.at(fidelity);
        if (all.length <= count) {
            return all;
        }
        int[] order = MathEx.slice(
                all, new PermutationSampler(own.child("subset").random(), all.length, all.length).sample());
        return IntStream.concat(
                        Arrays.stream(order).filter(i -> runs.errors()[i] > 0).limit(1), Arrays.stream(order))
                .distinct()
                .limit(count)
                .toArray();
    }

    private static Trial descend(Likelihood likelihood, double[] start, int evaluations) {
        Minimum found = Minimum.from(start, likelihood, evaluations);
        return new Trial(likelihood, found.at(), found.value());
    }

    /** The best trial of each kernel, in order. */
    private static List<Trial> best(List<Trial> trials) {
        Set<CovarianceKernel> seen = new HashSet<>();
        return trials.stream()
                .sorted(Comparator.comparingDouble(Trial::cost))
                .filter(trial -> seen.add(trial.likelihood.kernel()))
                .toList();
    }
}
