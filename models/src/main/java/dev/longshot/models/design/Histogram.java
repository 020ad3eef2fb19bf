package dev.longshot.models.design;

import dev.longshot.sampling.Workers;
import java.util.Arrays;
import java.util.List;
import smile.math.MathEx;

/**
 * The probability of each range of outputs, by the surrogate's mean and by each function that the runs leave possible.
 * Bin b lies below edge b, and one more bin lies above the last edge.
 *
 * @param masses by the mean
 * @param squares the sums of the squared weights behind those, from which the sampling error follows
 * @param possible by bin, then by function
 */
record Histogram(double[] masses, double[] squares, double[][] possible) {
    private static final int SHARDS = 8;

    static Histogram of(Cloud cloud, double[] edges, GaussianProcess process, Realisations functions, Workers workers) {
        List<Histogram> shards = workers.map(SHARDS, shard -> {
            int first = shard * cloud.size() / SHARDS;
            Histogram part = empty(edges.length + 1, functions.count());
            for (double[][] batch :
                    process.batches(Arrays.copyOfRange(cloud.points(), first, (shard + 1) * cloud.size() / SHARDS))) {
                GaussianProcess.Posterior posterior = process.posterior(batch);
                part.add(
                        Arrays.copyOfRange(cloud.weights(), first, first + batch.length),
                        edges,
                        posterior.means(),
                        functions.values(posterior));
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
            int bin = bin(edges, means[i]);
            masses[bin] += weights[i];
            squares[bin] += weights[i] * weights[i];
            for (int function = 0; function < count; function++) {
                possible[bin(edges, values[i * count + function])][function] += weights[i];
            }
        }
    }

    private static int bin(double[] edges, double value) {
        int found = Arrays.binarySearch(edges, value);
        return found >= 0 ? found : -found - 1;
    }
}
