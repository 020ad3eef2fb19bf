package dev.longshot.sampling.internal.particles;

import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.Arrays;
import org.apache.commons.math3.util.FastMath;

/**
 * How many offspring each particle expects. One whose weight times its importance is near the norm is left alone, which is a weight
 * window. The norm is such that the population has its size.
 */
final class Offspring {
    private static final double WINDOW = 1.5;

    private Offspring() {}

    /**
     * They add up to at most the size, and hardly less unless the least norm holds.
     *
     * @param logLeast the logarithm of the least norm
     */
    static double[] expected(double[] logWeights, Importance.Logs importance, double size, double logLeast) {
        double[] keeping = Vectors.less(logWeights, -1, importance.keeping());
        double largest = Moments.max(keeping);
        double[] kept =
                Arrays.stream(keeping).map(log -> FastMath.exp(log - largest)).toArray();
        double[] split = Arrays.stream(Vectors.less(logWeights, -1, importance.splitting()))
                .map(log -> FastMath.exp(log - largest))
                .toArray();
        double high = StrictMath.log(WINDOW * WINDOW * Arrays.stream(kept).sum() / size);
        double low = high - 12;
        // Of the norms that give the size, take the one nearest to the mean, which changes least.
        double plain = high - 2 * StrictMath.log(WINDOW);
        if (logLeast - largest > plain && total(kept, split, logLeast - largest) <= size) {
            return offspring(kept, split, logLeast - largest);
        }
        double usual = total(kept, split, plain);
        if (usual <= size && usual > 0.98 * size) {
            return offspring(kept, split, plain);
        }
        for (int halving = 0; halving < 24; halving++) {
            double middle = (low + high) / 2;
            if (total(kept, split, middle) > size) {
                low = middle;
            } else {
                high = middle;
            }
        }
        return offspring(kept, split, high);
    }

    private static double total(double[] kept, double[] split, double logNorm) {
        double total = 0;
        for (double count : offspring(kept, split, logNorm)) {
            total += count;
        }
        return total;
    }

    private static double[] offspring(double[] kept, double[] split, double logNorm) {
        double unit = StrictMath.exp(-logNorm);
        double[] counts = new double[kept.length];
        for (int i = 0; i < counts.length; i++) {
            counts[i] = split[i] * unit > WINDOW ? split[i] * unit : kept[i] * unit < 1 / WINDOW ? kept[i] * unit : 1;
        }
        return counts;
    }
}
