package dev.longshot.models.internal.state;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.SingularValueDecomposition;
import org.apache.commons.math3.stat.StatUtils;

/**
 * q(x) = ofMeanSquare·mean(x²) + ofSquaredMean·mean(x)². Training needs q's gradient, and a simulator gives only its
 * values; this form, fitted to them, is exact for energies and variances.
 */
public record QuadraticObservable(double ofMeanSquare, double ofSquaredMean) {
    /** For any other observable. The generator then learns its condition from the conditional moments alone. */
    public static final QuadraticObservable NONE = new QuadraticObservable(0, 0);

    private static final double TOLERANCE = 1e-6;

    public static QuadraticObservable fit(double[][] states, double[] observables) {
        double[][] terms = Arrays.stream(states).map(QuadraticObservable::terms).toArray(double[][]::new);
        double[] c = new SingularValueDecomposition(MatrixUtils.createRealMatrix(terms))
                .getSolver()
                .solve(new ArrayRealVector(observables))
                .toArray();
        double allowed = TOLERANCE * (StatUtils.max(observables) - StatUtils.min(observables));
        if (IntStream.range(0, states.length)
                .anyMatch(i -> !(Math.abs(c[0] * terms[i][0] + c[1] * terms[i][1] - observables[i]) <= allowed))) {
            return NONE;
        }
        return new QuadraticObservable(c[0], c[1]);
    }

    private static double[] terms(double[] state) {
        double mean = StatUtils.mean(state);
        return new double[] {StatUtils.sumSq(state) / state.length, mean * mean};
    }
}
