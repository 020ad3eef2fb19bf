package dev.longshot.models.design;

import dev.longshot.dynamics.Seed;
import dev.longshot.models.internal.gp.GaussianProcess;
import dev.longshot.models.internal.gp.PosteriorVariance;
import dev.longshot.models.internal.gp.SpaceFilling;
import dev.longshot.models.internal.gp.VarianceReduction;
import dev.longshot.models.internal.math.GaussianMixture;
import dev.longshot.models.internal.math.Minimum;
import dev.longshot.models.internal.math.Minimum.Objective;
import dev.longshot.models.internal.math.WeightedSample;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.math3.util.MathArrays;
import org.apache.commons.rng.UniformRandomProvider;
import org.jspecify.annotations.Nullable;

/** Ranks places for the next run by a criterion that serves the whole density. */
final class GlobalSearch {
    /** The weight covers outputs out to tails of this probability. */
    private static final double TAIL = 1e-7;

    private static final int CHAINS = 100;
    private static final int FITTED_POINTS = 1_500;
    private static final int SCREENED = 100;
    private static final int STARTS = 6;
    private static final int EVALUATIONS = 40;

    /** Fidelities are compared by the criterion's sum over this many draws of its weight. */
    private static final int TARGETS = 300;

    /** R is a difference of terms near 1, of the order of the variance squared; with less noise it is rounding. */
    private static final double LEAST_NOISE = 1e-7;

    private final GaussianProcess process;
    private final Workers workers;

    /** Absent for the largest variance, which has no weight. */
    private final @Nullable GaussianMixture weight;

    GlobalSearch(
            Inputs inputs, GaussianProcess fitted, Criterion criterion, int components, Seed seed, Workers workers) {
        this.workers = workers;
        process = new GaussianProcess(
                fitted.covariance().smoothed(LEAST_NOISE), fitted.points(), fitted.outputs(), fitted.errors());
        weight = criterion == Criterion.UNCERTAINTY ? null : weight(inputs, fitted, criterion, components, seed);
    }

    GaussianProcess process() {
        return process;
    }

    /**
     * Local optima, and then other places.
     *
     * @param informed its process, as if the runs that are planned were done
     * @param listed the scaled places to choose from; none if any will do
     */
    Places ranked(GaussianProcess informed, double[][] listed, Seed seed) {
        Objective merit =
                weight == null ? PosteriorVariance.of(informed) : new VarianceReduction(informed, weight)::value;
        Objective cost = (x, gradient) -> {
            double value = merit.value(x, gradient);
            MathArrays.scaleInPlace(-1 / value, gradient);
            return value > 0 ? -Math.log(value) : Double.POSITIVE_INFINITY;
        };
        int dimension = process.covariance().lengths().length;
        UniformRandomProvider random = seed.random();
        List<double[]> candidates =
                new ArrayList<>(List.of(SpaceFilling.latinHypercube(SCREENED / 2, dimension, random)));
        if (weight != null) {
            Arrays.stream(weight.draw(SCREENED, random)).map(Inputs::clamped).forEach(candidates::add);
        }
        if (listed.length > 0) {
            candidates.clear();
            candidates.addAll(List.of(listed));
        }
        List<Minimum> screened = sorted(workers.map(
                candidates.size(),
                i -> new Minimum(candidates.get(i), cost.value(candidates.get(i), new double[dimension]))));
        List<Minimum> optima = sorted(workers.map(
                listed.length > 0 ? 0 : STARTS,
                i -> Minimum.inBox(screened.get(i * (i + 1) / 2).at(), cost, EVALUATIONS)));
        return new Places(
                Stream.concat(optima.stream(), screened.stream())
                        .map(Minimum::at)
                        .toList(),
                (places, fidelity) -> {
                    double[][] targets = weight == null
                            ? places
                            : weight.draw(TARGETS, seed.child("targets").random());
                    double[] variances =
                            Vectors.map(informed.marginals(targets).deviations(), deviation -> deviation * deviation);
                    return informed.gains(new WeightedSample(targets, variances), places, fidelity);
                });
    }

    private static List<Minimum> sorted(List<Minimum> found) {
        return found.stream().sorted(Comparator.comparingDouble(Minimum::value)).toList();
    }

    private GaussianMixture weight(
            Inputs inputs, GaussianProcess fitted, Criterion criterion, int components, Seed seed) {
        WeightedSample all = new ProposalSearch(inputs, fitted, CHAINS, workers)
                .stratified(criterion == Criterion.Q ? TAIL : 0.01, seed);
        WeightedSample weighted = criterion == Criterion.Q ? all.byRarity(fitted.means(all.points())) : all;
        UniformRandomProvider random = seed.child("mixture").random();
        WeightedSample kept = weighted.thinned(FITTED_POINTS, random);
        double[][] points = Vectors.mapRows(kept.points(), Inputs::clamped);
        return GaussianMixture.fit(points, kept.weights(), components, 1e-4, random);
    }
}
