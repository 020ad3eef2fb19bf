package dev.longshot.models.design;

import dev.longshot.models.internal.gp.Histogram.BinProbability;
import dev.longshot.models.internal.law.ContinuousLaw;
import dev.longshot.models.internal.law.LawFit;
import dev.longshot.models.internal.math.Indices;
import dev.longshot.models.internal.math.WeightedSample;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Estimate.DoubtCode;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.List;
import java.util.function.Function;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.MathArrays;

/**
 * Carries the uncertainty of fitted laws into a probability. Under other parameters it changes by the mean, over the event, of the ratio of
 * the inputs' joint densities, so no further run is needed.
 */
record LawUncertainty(Inputs inputs) {
    /** An input whose mean squared score in the event is below this plays no part in it. */
    private static final double INVOLVED = 1.5;

    /** @param event draws of the inputs given the event, in their own units */
    Estimate widen(Estimate estimate, WeightedSample event) {
        int[] fitted = Indices.where(
                inputs.dimension(), j -> inputs.list().get(j).fit().isPresent());
        if (fitted.length == 0 || estimate.probability() == 0) {
            return estimate;
        }
        if (event.size() == 0) {
            return estimate.doubted(
                    DoubtCode.FEW_MEASUREMENTS,
                    "its interval leaves out the uncertainty of the fitted laws, for lack of runs that reach it; give it among the first eight thresholds");
        }
        double[] ratios = ratios(event, fitted);
        if (inputs.constrained()) {
            double[][] points = inputs.feasibleDraws().stream()
                    .limit(event.size())
                    .map(inputs::point)
                    .toArray(double[][]::new);
            ratios = MathArrays.ebeDivide(
                    ratios, ratios(new WeightedSample(points, Vectors.tabulate(points.length, i -> 1)), fitted));
        }
        double p = estimate.probability();
        double down = Math.min(0, Math.log(StatUtils.percentile(ratios, 2.5)));
        double up = Math.max(0, Math.log(StatUtils.percentile(ratios, 97.5)));
        double lower = p / Math.exp(Math.hypot(down, Math.log(p / estimate.lower())));
        double upper = Math.min(1, p * Math.exp(Math.hypot(up, Math.log(estimate.upper() / p))));
        Estimate wide = new Estimate(
                estimate.threshold(),
                p,
                Math.max(p - lower, upper - p) / BinProbability.NORMAL_QUANTILE,
                lower,
                upper,
                estimate.doubts());
        for (int j : fitted) {
            wide = judged(wide, inputs.list().get(j), Vectors.of(List.of(event.points()), point -> point[j]), event);
        }
        return wide;
    }

    private static Estimate judged(Estimate estimate, Input input, double[] values, WeightedSample event) {
        LawFit fit = input.fit().orElseThrow();
        double squares =
                event.mass(i -> Math.pow(LawFit.score(fit.best(), input.linear(values[i])), 2)) / event.mass(i -> 1);
        if (squares > INVOLVED && fit.rejected()) {
            return estimate.doubted(
                    DoubtCode.FEW_MEASUREMENTS,
                    "it rests on the tail of " + input.name()
                            + ", whose measurements do not follow the law that was fitted to them; try another distribution");
        }
        // Draws of the best law say nothing of what lies beyond its end.
        int sign = event.mass(i -> input.linear(values[i]) - fit.best().quantile(0)) > 0 ? 1 : -1;
        double end = sign > 0 ? fit.best().greatest() : -fit.best().least();
        long longer = fit.possible().stream()
                .filter(law -> sign * law.quantile(sign * Math.sqrt(squares)) > end)
                .count();
        return squares > INVOLVED && longer > fit.possible().size() / 40
                ? estimate.doubted(
                        DoubtCode.FEW_MEASUREMENTS,
                        "the fitted law of " + input.name()
                                + " has an end that its measurements may well not have; fit a law without one, such as gumbel")
                : estimate;
    }

    /** For each possible set of laws, a region's probability over that with the best ones. */
    private double[] ratios(WeightedSample region, int[] fitted) {
        double[][] scores = Vectors.mapRows(region.points(), inputs::ownScores);
        Function<Function<LawFit, ContinuousLaw>, double[]> logDensities =
                choice -> Vectors.tabulate(region.size(), i -> {
                    double sum = 0;
                    double[] own = scores[i].clone();
                    for (int j : fitted) {
                        Input input = inputs.list().get(j);
                        ContinuousLaw law = choice.apply(input.fit().orElseThrow());
                        sum += LawFit.logDensity(law, input.linear(region.points()[i][j]));
                        own[j] = inputs.correlated() ? LawFit.score(law, input.linear(region.points()[i][j])) : 0;
                    }
                    double[] independent = inputs.independent(own.clone());
                    return sum + (Vectors.dot(own, own) - Vectors.dot(independent, independent)) / 2;
                });
        double[] best = logDensities.apply(LawFit::best);
        double total = region.mass(i -> 1);
        int count = inputs.list().get(fitted[0]).fit().orElseThrow().possible().size();
        return Vectors.tabulate(count, k -> {
            double[] other = logDensities.apply(fit -> fit.possible().get(k));
            return region.mass(i -> Double.isFinite(best[i]) ? Math.exp(other[i] - best[i]) : 1) / total;
        });
    }
}
