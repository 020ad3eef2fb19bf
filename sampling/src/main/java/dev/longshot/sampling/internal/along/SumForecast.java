package dev.longshot.sampling.internal.along;

import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.plan.OpaqueStates;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.apache.commons.math3.util.MathArrays;

/**
 * What a state is expected to add to the running sum before the horizon, up to a constant: at each selection, a straight line in the
 * observable and the variables. Each is fitted to one interval's sum plus the next selection's line, which has far less noise than the
 * whole rest of the sum.
 *
 * @param slopes by selection, and then by feature
 */
record SumForecast(double[][] slopes) {
    /** Of a larger state, only the observable is seen. */
    private static final int MOST_VARIABLES = 12;

    /** This many examples' worth of doubt is added for each feature. */
    private static final double RIDGE = 2;

    double of(PathRules rules, Run run, int selection) {
        return Vectors.dot(slopes[selection], features(rules, run));
    }

    /** @param sums for each of some populations, what {@link Interval#sums} gave at each selection */
    static SumForecast fitted(List<List<double[]>> sums) {
        double[][] slopes = new double[sums.get(0).size()][];
        int size = (int) sums.get(0).get(0)[0];
        double[] later = new double[size];
        for (int selection = slopes.length - 1; selection >= 0; selection--) {
            double[] all = new double[sums.get(0).get(0).length];
            for (List<double[]> one : sums) {
                Vectors.add(all, 1, one.get(selection));
            }
            later = solved(all, size, later);
            slopes[selection] = later;
        }
        return new SumForecast(slopes);
    }

    private static double[] solved(double[] sums, int size, double[] later) {
        int width = 2 * size + 1;
        double[] units = new double[size];
        Arrays.setAll(units, i -> sums[2 + i * width + i] > 0 ? 1 / Math.sqrt(sums[2 + i * width + i]) : 0);
        RealMatrix correlations = MatrixUtils.createRealMatrix(size, size);
        double[] wanted = new double[size];
        for (int i = 0; i < size; i++) {
            int row = 2 + i * width;
            wanted[i] = units[i] * sums[row + 2 * size];
            for (int j = 0; j < size; j++) {
                correlations.setEntry(i, j, units[i] * units[j] * sums[row + j] + (i == j ? RIDGE / sums[1] : 0));
                wanted[i] += units[i] * sums[row + size + j] * later[j];
            }
        }
        RealVector scaled =
                new LUDecomposition(correlations, 0).getSolver().solve(MatrixUtils.createRealVector(wanted));
        double[] slopes = MathArrays.ebeMultiply(units, scaled.toArray());
        return Arrays.stream(slopes).allMatch(Double::isFinite) ? slopes : new double[size];
    }

    private static double[] features(PathRules rules, Run run) {
        int seen = rules.simulator instanceof OpaqueStates || run.state.length > MOST_VARIABLES ? 0 : run.state.length;
        double[] features = Arrays.copyOf(run.state, seen + 1);
        features[seen] = run.observable;
        return features;
    }

    /** Watches some runs from one selection to the next. */
    static final class Interval {
        private final PathRules rules;
        private final List<Run> runs;
        private final double[][] before;
        private final double[] earlierSums;

        Interval(PathRules rules, List<Run> runs) {
            this.rules = rules;
            this.runs = runs;
            before = runs.stream().map(run -> features(rules, run)).toArray(double[][]::new);
            earlierSums = Vectors.of(runs, run -> run.sum);
        }

        /** The counts of features and runs; then each feature's centred products with those before, those after, and the sum between. */
        double[] sums() {
            int size = before[0].length;
            int width = 2 * size + 1;
            double[][] rows = new double[before.length][];
            double[] means = new double[width];
            for (int r = 0; r < rows.length; r++) {
                rows[r] = Arrays.copyOf(before[r], width);
                System.arraycopy(features(rules, runs.get(r)), 0, rows[r], size, size);
                rows[r][2 * size] = runs.get(r).sum - earlierSums[r];
            }
            // Measured from the first row, a constant feature is exactly 0.
            double[] origin = rows[0].clone();
            for (double[] row : rows) {
                Vectors.add(row, -1, origin);
                Vectors.add(means, 1.0 / rows.length, row);
            }
            double[] sums = new double[2 + size * width];
            sums[0] = size;
            sums[1] = rows.length;
            for (double[] row : rows) {
                for (int i = 0; i < size; i++) {
                    for (int j = 0; j < width; j++) {
                        sums[2 + i * width + j] += (row[i] - means[i]) * (row[j] - means[j]);
                    }
                }
            }
            return sums;
        }
    }
}
