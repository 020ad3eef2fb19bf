package dev.longshot.sampling.internal.along;

import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.EigenDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;

/** Finds the directions across the height in which states spread most. Routes that the height hides set off along them. */
final class TransverseDirections {
    static final int MOST = 3;

    /** A direction with less of a variable's variance than this only repeats the height or another direction. */
    private static final double LEAST = 0.05;

    private TransverseDirections() {}

    /**
     * The slopes, by the height and the variables, of each direction's quantity, which has the height's deviation.
     *
     * @param samples rows of the height and the variables
     */
    static double[][] of(double[][] samples) {
        double[][] columns = MatrixUtils.createRealMatrix(samples).transpose().getData();
        double[] deviations = Vectors.tabulate(columns.length, j -> Math.sqrt(Moments.variance(columns[j])));
        int[] varying = IntStream.range(1, columns.length)
                .filter(j -> deviations[j] > 1e-12 * Math.abs(columns[j][0]) && Double.isFinite(deviations[j]))
                .toArray();
        if (varying.length < 2 || !(deviations[0] > 0 && Double.isFinite(deviations[0]))) {
            return new double[0][];
        }
        double[] along = Vectors.tabulate(varying.length, i -> Moments.correlation(columns[0], columns[varying[i]]));
        RealMatrix across = MatrixUtils.createRealMatrix(varying.length, varying.length);
        for (int i = 0; i < varying.length; i++) {
            for (int j = 0; j <= i; j++) {
                across.setEntry(
                        i, j, Moments.correlation(columns[varying[i]], columns[varying[j]]) - along[i] * along[j]);
                across.setEntry(j, i, across.getEntry(i, j));
            }
        }
        EigenDecomposition modes = new EigenDecomposition(across);
        return IntStream.range(0, Math.min(MOST, varying.length - 1))
                .filter(k -> modes.getRealEigenvalue(k) > LEAST)
                .mapToObj(k -> {
                    double[] mode = Vectors.scaled(
                            modes.getEigenvector(k).toArray(), 1 / Math.sqrt(modes.getRealEigenvalue(k)));
                    double[] slopes = new double[columns.length];
                    slopes[0] = -Vectors.dot(mode, along);
                    IntStream.range(0, varying.length)
                            .forEach(i -> slopes[varying[i]] = mode[i] * deviations[0] / deviations[varying[i]]);
                    return slopes;
                })
                .toArray(double[][]::new);
    }
}
