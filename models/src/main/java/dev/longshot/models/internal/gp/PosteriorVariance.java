package dev.longshot.models.internal.gp;

import dev.longshot.models.internal.math.Minimum.Objective;
import org.apache.commons.math3.util.MathArrays;
import smile.math.MathEx;

/**
 * The posterior variance at one point, with what its derivatives need.
 *
 * @param cross k(X, x)
 * @param weights K⁻¹k(X, x)
 */
public record PosteriorVariance(
        GaussianProcess process, double[] point, double[] cross, double[] weights, double value) {
    public static PosteriorVariance at(GaussianProcess process, double[] point) {
        double[] cross = process.covariance().between(process.points(), new double[][] {point});
        double[] weights = process.solve(cross);
        double value = process.floored(process.covariance().signal() - MathEx.dot(cross, weights));
        return new PosteriorVariance(process, point, cross, weights, value);
    }

    /** The variance as a function of the point. */
    public static Objective of(GaussianProcess process) {
        return (point, gradient) -> {
            PosteriorVariance variance = at(process, point);
            System.arraycopy(variance.gradient(), 0, gradient, 0, point.length);
            return variance.value();
        };
    }

    double[] gradient() {
        return MathArrays.scale(-2, slopeAlong(weights));
    }

    /** The gradient of cᵀk(X, x). */
    double[] slopeAlong(double[] coefficients) {
        Covariance covariance = process.covariance();
        double[] slope = new double[point.length];
        double[] gap = new double[point.length];
        for (int i = 0; i < cross.length; i++) {
            for (int j = 0; j < gap.length; j++) {
                gap[j] = (process.points()[i][j] - point[j]) / covariance.lengths()[j];
            }
            MathEx.axpy(coefficients[i] * cross[i] * covariance.kernel().decay(MathEx.norm(gap)), gap, slope);
        }
        return MathArrays.ebeDivide(slope, covariance.lengths());
    }
}
