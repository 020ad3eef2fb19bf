package dev.longshot.models.internal.gp;

import dev.longshot.sampling.internal.math.Vectors;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.PermutationSampler;

/** Designs that need no outputs, in scaled values. */
public final class SpaceFilling {
    private static final int TRIES = 30;

    private SpaceFilling() {}

    public static double[][] latinHypercube(int count, int dimension, UniformRandomProvider random) {
        double[][] points = new double[count][dimension];
        for (int j = 0; j < dimension; j++) {
            int[] cells = new PermutationSampler(random, count, count).sample();
            for (int i = 0; i < count; i++) {
                points[i][j] = 2 * (cells[i] + random.nextDouble()) / count - 1;
            }
        }
        return points;
    }

    /** Of several hypercubes, the one that keeps farthest from the points that there are. */
    public static double[][] around(List<double[]> taken, int count, int dimension, UniformRandomProvider random) {
        double[][] best = latinHypercube(count, dimension, random);
        double widest = clearance(best, taken);
        for (int attempt = 1; attempt < TRIES && !taken.isEmpty(); attempt++) {
            double[][] other = latinHypercube(count, dimension, random);
            double gap = clearance(other, taken);
            if (gap > widest) {
                best = other;
                widest = gap;
            }
        }
        return best;
    }

    /** The least distance from any of some points to any of the taken ones. */
    public static double clearance(double[][] points, List<double[]> taken) {
        return Arrays.stream(points)
                .flatMapToDouble(point -> taken.stream().mapToDouble(other -> Vectors.distance(point, other)))
                .min()
                .orElse(Double.POSITIVE_INFINITY);
    }
}
