package dev.longshot.models.internal.score;

import dev.longshot.datasets.Npz;
import dev.longshot.dynamics.Seed;
import dev.longshot.models.internal.gp.CovarianceKernel;
import dev.longshot.models.internal.gp.Fit;
import dev.longshot.models.internal.gp.GaussianProcess;
import dev.longshot.models.internal.gp.VarianceReduction;
import dev.longshot.models.internal.math.Cholesky;
import dev.longshot.models.internal.math.GaussianMixture;
import dev.longshot.models.internal.math.WeightedSample;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.MathArrays;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.DiscreteSampler;
import org.apache.commons.rng.sampling.distribution.GuideTableDiscreteSampler;
import smile.math.MathEx;

/**
 * Predicts the final observable from one selection's features: a linear trend, and perhaps a Gaussian process of the rest.
 * The trend carries the prediction into the tail, where a process alone would fall back to its mean.
 *
 * @param centres with the widths, the map of each feature to about ±1
 * @param trend a coefficient for each scaled feature, and then the constant
 * @param size the deviation of the labels from the trend, which is the process's unit
 */
public record Predictor(
        double[] centres, double[] widths, double[] trend, double size, Optional<GaussianProcess> process) {
    /** It keeps the trend defined where features repeat each other or never vary. */
    private static final double RIDGE = 1e-4;

    private static final double DEVIATIONS_PER_WIDTH = 3;
    private static final int CANDIDATES = 25;
    private static final int FITTED_POINTS = 1_000;

    /** The linear trend alone, on scales that the features of the pool set. */
    public static Predictor linear(double[][] pool, double[][] rows, double[] labels) {
        double[] widths = Arrays.stream(MathEx.transpose(pool))
                .mapToDouble(values -> DEVIATIONS_PER_WIDTH * Math.sqrt(StatUtils.variance(values)))
                .map(width -> width > 0 ? width : 1)
                .toArray();
        Predictor scales = new Predictor(MathEx.colMeans(pool), widths, new double[0], 0, Optional.empty());
        int count = widths.length + 1;
        double[] normal = new double[count * count];
        double[] right = new double[count];
        double[][] scaled = scales.scaled(rows);
        for (int i = 0; i < labels.length; i++) {
            double[] row = terms(scaled[i]);
            MathEx.axpy(labels[i], row, right);
            for (int cell = 0; cell < normal.length; cell++) {
                normal[cell] += row[cell / count] * row[cell % count];
            }
        }
        for (int j = 0; j < count - 1; j++) {
            normal[j * (count + 1)] += RIDGE * labels.length;
        }
        return new Predictor(
                scales.centres, widths, Cholesky.jittered(normal, count, 1e-12).solve(right), 0, Optional.empty());
    }

    /** This trend, with a Gaussian process fitted to what it misses. */
    public Predictor withProcess(double[][] rows, double[] labels, Seed seed, Workers workers) {
        double[][] scaled = scaled(rows);
        double[] rest = MathArrays.ebeSubtract(labels, trendAt(scaled));
        if (!(MathEx.max(rest) > MathEx.min(rest))) {
            return this;
        }
        Fit fit = Fit.all(scaled, rest, List.of(CovarianceKernel.GAUSSIAN), seed, workers)
                .get(0);
        return new Predictor(centres, widths, trend, fit.scale().deviation(), Optional.of(fit.process()));
    }

    /** The means and the standard deviations. */
    public GaussianProcess.Marginals predict(double[][] rows, Workers workers) {
        double[][] scaled = scaled(rows);
        double[] means = trendAt(scaled);
        return process.map(rest -> rest.marginals(scaled, workers))
                .map(rest -> new GaussianProcess.Marginals(
                        MathEx.axpy(size, rest.means(), means), MathArrays.scale(size, rest.deviations())))
                .orElseGet(() -> new GaussianProcess.Marginals(means, new double[means.length]));
    }

    /** The means alone, which cost far less. */
    public double[] means(double[][] rows) {
        double[][] scaled = scaled(rows);
        double[] trends = trendAt(scaled);
        return process.map(rest -> MathEx.axpy(size, rest.means(scaled), trends))
                .orElse(trends);
    }

    /**
     * The rows of a pool that the Q-criterion would label next. Its weight leaves out the half that leads away from the event.
     *
     * @param weights the probability that each row stands for
     * @param means the predictions, whose rare values matter most
     * @param direction positive if high ones lead to the event
     */
    public int[] mostTelling(
            double[][] pool, double[] weights, double[] means, double direction, int count, Seed seed) {
        double middle = MathEx.dot(means, weights) / MathEx.sum(weights);
        double[][] scaled = scaled(pool);
        WeightedSample weighted = new WeightedSample(scaled, weights)
                .byRarity(means)
                .reweighted(i -> direction * (means[i] - middle) >= 0 ? 1 : 1e-9);
        UniformRandomProvider random = seed.random();
        WeightedSample kept = weighted.thinned(FITTED_POINTS, random);
        GaussianMixture weight = GaussianMixture.fit(kept.points(), kept.weights(), 2, 1e-4, random);
        DiscreteSampler candidates = GuideTableDiscreteSampler.of(random, weighted.weights());
        GaussianProcess believed = process.orElseThrow();
        int[] picks = new int[count];
        for (int k = 0; k < count; k++) {
            VarianceReduction merit = new VarianceReduction(believed, weight);
            picks[k] = candidates
                    .samples(CANDIDATES)
                    .boxed()
                    .map(i -> Map.entry(i, merit.value(scaled[i], new double[scaled[i].length])))
                    .max(Map.Entry.comparingByValue())
                    .orElseThrow()
                    .getKey();
            believed = believed.believing(List.<double[]>of(scaled[picks[k]]), 0);
        }
        return picks;
    }

    public double[][] scaled(double[][] rows) {
        return Vectors.mapRows(rows, row -> MathArrays.ebeDivide(MathArrays.ebeSubtract(row, centres), widths));
    }

    public void addTo(Npz archive, String prefix) {
        archive.put(prefix + "centres", centres)
                .put(prefix + "widths", widths)
                .put(prefix + "trend", trend)
                .put(prefix + "size", size);
        process.ifPresent(rest -> rest.addTo(archive, prefix));
    }

    public static Predictor from(Npz archive, String prefix) {
        double size = archive.number(prefix + "size");
        return new Predictor(
                archive.values(prefix + "centres"),
                archive.values(prefix + "widths"),
                archive.values(prefix + "trend"),
                size,
                size == 0 ? Optional.empty() : Optional.of(GaussianProcess.from(archive, prefix)));
    }

    private double[] trendAt(double[][] scaled) {
        return Vectors.tabulate(scaled.length, i -> MathEx.dot(trend, terms(scaled[i])));
    }

    private static double[] terms(double[] scaled) {
        return MathArrays.concatenate(scaled, new double[] {1});
    }
}
