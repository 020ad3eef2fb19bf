package dev.longshot.models.internal.gp;

import dev.longshot.models.internal.math.Indices;
import dev.longshot.models.internal.math.WeightedSample;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.stat.StatUtils;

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
    private static final int BATCH = 512;

    /** The functions cost far more than the mean, so they are evaluated on one point in this many, of those beyond the fewest. */
    private static final int THINNING = 10;

    private static final int FEWEST = 2_000;

    /**
     * Each function's masses are those of the mean, plus what it moves between bins on a part of the sample.
     *
     * @param means at the sample's points, which are in no order
     */
    public static Histogram of(
            WeightedSample sample, double[] means, double[] edges, Response.Functions functions, Workers workers) {
        int used = Math.min(sample.size(), FEWEST + sample.size() / THINNING);
        List<double[][]> shards = workers.map(SHARDS, shard -> {
            int end = (shard + 1) * used / SHARDS;
            double[][] moved = new double[edges.length + 1][functions.count()];
            for (int first = shard * used / SHARDS; first < end; first += BATCH) {
                int last = Math.min(end, first + BATCH);
                double[] values = functions
                        .at(Arrays.copyOfRange(sample.points(), first, last))
                        .values();
                for (int i = first; i < last; i++) {
                    move(
                            moved,
                            edges,
                            means[i],
                            sample.weights()[i] * sample.size() / used,
                            values,
                            (i - first) * functions.count());
                }
            }
            return moved;
        });
        Histogram total = new Histogram(
                new double[edges.length + 1], new double[edges.length + 1], new double[edges.length + 1][]);
        for (int i = 0; i < means.length; i++) {
            int bin = Indices.search(edges, means[i]);
            total.masses[bin] += sample.weights()[i];
            total.squares[bin] += sample.weights()[i] * sample.weights()[i];
        }
        Arrays.setAll(
                total.possible,
                bin -> Vectors.tabulate(
                        functions.count(),
                        function -> total.masses[bin] + Moments.sum(shards, moved -> moved[bin][function])));
        return total;
    }

    private static void move(
            double[][] moved, double[] edges, double mean, double weight, double[] values, int offset) {
        int bin = Indices.search(edges, mean);
        double from = bin == 0 ? Double.NEGATIVE_INFINITY : edges[bin - 1];
        double to = bin == edges.length ? Double.POSITIVE_INFINITY : edges[bin];
        for (int function = 0; function < moved[bin].length; function++) {
            double value = values[offset + function];
            if (value <= from || value > to) {
                moved[bin][function] -= weight;
                moved[Indices.search(edges, value)][function] += weight;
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
