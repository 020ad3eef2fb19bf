package dev.longshot.models.internal.gp;

import dev.longshot.models.internal.math.Indices;
import dev.longshot.models.internal.math.WeightedSample;
import dev.longshot.sampling.Workers;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.stat.StatUtils;
import smile.math.MathEx;

/**
 * The probability of each range of outputs, by the surrogate's mean and by each function that the runs leave possible.
 * Bin b lies below edge b, and one more bin lies above the last edge.
 *
 * @param masses by the mean
 * @param squares the sums of the squared weights behind those, from which the sampling error follows
 * @param possible by bin, then by function
 */
public record Histogram(double[] masses, double[] squares, double[][] possible) {
    private static final int SHARDS = 8;

    public static Histogram of(
            WeightedSample sample, double[] edges, GaussianProcess process, Realisations functions, Workers workers) {
        List<Histogram> shards = workers.map(SHARDS, shard -> {
            int first = shard * sample.size() / SHARDS;
            Histogram part = empty(edges.length + 1, functions.count());
            for (double[][] batch :
                    process.batches(Arrays.copyOfRange(sample.points(), first, (shard + 1) * sample.size() / SHARDS))) {
                GaussianProcess.Posterior posterior = process.posterior(batch);
                double[] weights = Arrays.copyOfRange(sample.weights(), first, first + batch.length);
                part.add(weights, edges, posterior.means(), functions.values(posterior));
                first += batch.length;
            }
            return part;
        });
        Histogram total = empty(edges.length + 1, functions.count());
        for (Histogram shard : shards) {
            MathEx.add(total.masses, shard.masses);
            MathEx.add(total.squares, shard.squares);
            for (int bin = 0; bin <= edges.length; bin++) {
                MathEx.add(total.possible[bin], shard.possible[bin]);
            }
        }
        return total;
    }

    private static Histogram empty(int bins, int functions) {
        return new Histogram(new double[bins], new double[bins], new double[bins][functions]);
    }

    private void add(double[] weights, double[] edges, double[] means, double[] values) {
        int count = possible[0].length;
        for (int i = 0; i < weights.length; i++) {
            int bin = Indices.search(edges, means[i]);
            masses[bin] += weights[i];
            squares[bin] += weights[i] * weights[i];
            for (int function = 0; function < count; function++) {
                possible[Indices.search(edges, values[i * count + function])][function] += weights[i];
            }
        }
    }

    /**
     * One bin's probability with its 95% interval. The surrogate's part and the sampling error are added in quadrature.
     *
     * @param error the standard error
     */
    public record BinProbability(double value, double error, double lower, double upper) {
        public static final double NORMAL_QUANTILE = 1.96;

        /** From histograms of one sample by several plausible surrogates. The value is the first one's; the interval holds all. */
        public static BinProbability of(List<Histogram> histograms, int bin, int draws) {
            double value = histograms.get(0).masses()[bin];
            double sampling = Math.sqrt(Math.max(0, histograms.get(0).squares()[bin] - value * value / draws));
            double below = 0;
            double above = 0;
            for (Histogram histogram : histograms) {
                below = Math.max(below, value - StatUtils.percentile(histogram.possible()[bin], 2.5));
                above = Math.max(above, StatUtils.percentile(histogram.possible()[bin], 97.5) - value);
            }
            below = Math.hypot(below, NORMAL_QUANTILE * sampling);
            above = Math.hypot(above, NORMAL_QUANTILE * sampling);
            return new BinProbability(
                    value, Math.max(below, above) / NORMAL_QUANTILE, Math.max(0, value - below), value + above);
        }

        /** The probability of this or of another, which excludes it and has errors of its own. */
        public BinProbability plus(BinProbability other) {
            double sum = value + other.value;
            return new BinProbability(
                    sum,
                    Math.hypot(error, other.error),
                    sum - Math.hypot(value - lower, other.value - other.lower),
                    sum + Math.hypot(upper - value, other.upper - other.value));
        }

        /** The probability of the opposite. */
        public BinProbability complement() {
            return new BinProbability(1 - value, error, 1 - upper, 1 - lower);
        }
    }
}
