package dev.longshot.sampling.internal.draws;

import dev.longshot.sampling.internal.math.LogWeights;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.problem.Proposal;
import java.util.List;
import java.util.Objects;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.apache.commons.rng.UniformRandomProvider;
import org.jspecify.annotations.Nullable;

/** A mixture about the causes of an event, together with the mixture about its other routes. Its one statistic is the weight's logarithm. */
final class CauseMixture implements Proposal {
    /**
     * What is kept of it. It is stored by its components' names.
     *
     * @param routes null if no search by gradients found any
     * @param shares those of the forced laws, then of the shifted ones, and last that of the routes
     * @param unwarned for each threshold, the probability of the runs that have a sudden cause
     */
    record Parts(
            List<CauseLaw.Forced> forced,
            List<CauseLaw.Shifted> shifted,
            @Nullable Mixture routes,
            double[] shares,
            double[] unwarned) {}

    private final Parts parts;
    private final List<CauseLaw> laws;
    private final List<ToDoubleFunction<double[]>> logRatios;
    private final double[] logShares;

    CauseMixture(Parts parts) {
        this.parts = parts;
        laws = Stream.<CauseLaw>concat(parts.forced.stream(), parts.shifted.stream())
                .toList();
        logRatios = Stream.concat(
                        laws.stream().map(CauseLaw::logRatio),
                        Stream.ofNullable(parts.routes)
                                .<ToDoubleFunction<double[]>>map(
                                        routes -> run -> -routes.logWeight(routes.statistics(run))))
                .toList();
        logShares = Vectors.map(parts.shares, StrictMath::log);
    }

    List<CauseLaw> laws() {
        return laws;
    }

    @Override
    public double[] shape(double[] draws, UniformRandomProvider random) {
        double left = random.nextDouble();
        int index = 0;
        while (index < logShares.length - 1 && (left -= parts.shares[index]) >= 0) {
            index++;
        }
        if (index < laws.size()) {
            laws.get(index).shape(draws, random);
        } else {
            Objects.requireNonNull(parts.routes).shape(draws, random);
        }
        return statistics(draws);
    }

    @Override
    public double[] statistics(double[] draws) {
        return new double[] {-densities(draws).logSum()};
    }

    @Override
    public double logWeight(double[] statistics) {
        return statistics[0];
    }

    /** Each part's density, times its share, over the draws' own. */
    LogWeights densities(double[] draws) {
        return new LogWeights(Vectors.tabulate(
                logShares.length, j -> logShares[j] + logRatios.get(j).applyAsDouble(draws)));
    }
}
