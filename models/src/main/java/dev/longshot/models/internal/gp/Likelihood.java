package dev.longshot.models.internal.gp;

import dev.longshot.models.internal.math.Cholesky;
import dev.longshot.models.internal.math.Minimum.Objective;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.Arrays;
import org.apache.commons.rng.UniformRandomProvider;
import smile.math.MathEx;

/**
 * The negative log marginal likelihood plus weak priors, per observation. Its parameters are the logarithms of the
 * length scales and of g, the noise over the signal; the signal variance has its optimum in closed form.
 *
 * <p>With K = C + gI, α = K⁻¹y and s² = yᵀα / n, the derivative by any parameter is ½ tr((K⁻¹ − ααᵀ/s²) ∂K).
 */
public record Likelihood(CovarianceKernel kernel, double[][] points, double[] outputs) implements Objective {
    /** The least g. It keeps K positive definite when points repeat. */
    private static final double NUGGET = 1e-10;

    // A handful of runs can be explained as pure noise, or by any length. These priors decide only such ties.
    private static final double LENGTH_SPREAD = 1.5;
    private static final double USUAL_LOG_NOISE = -9;
    private static final double NOISE_SPREAD = 5;

    /** The priors' centre. */
    public double[] usual() {
        double[] parameters = new double[dimension() + 1];
        Arrays.fill(parameters, Math.log(0.5 * Math.sqrt(dimension())));
        parameters[dimension()] = USUAL_LOG_NOISE;
        return parameters;
    }

    /** A draw from about the priors. */
    double[] start(UniformRandomProvider random) {
        double[] parameters = usual();
        for (int j = 0; j < parameters.length; j++) {
            parameters[j] += spread(j) * random.nextDouble(-1, 1);
        }
        return parameters;
    }

    public Covariance covariance(double[] parameters) {
        Covariance unit = unitSignal(parameters);
        double signal = MathEx.dot(outputs, new GaussianProcess(unit, points, outputs).solve(outputs)) / outputs.length;
        return new Covariance(kernel, signal, unit.lengths(), signal * unit.noise());
    }

    @Override
    public double value(double[] parameters, double[] gradient) {
        int n = outputs.length;
        Covariance unit = unitSignal(parameters);
        double[][] stretched = unit.stretched(points);
        // Correlations go below the diagonal. Their decay goes above, where the factorisation leaves it alone.
        double[] matrix = new double[n * n];
        for (int a = 0; a < n; a++) {
            matrix[a * n + a] = 1 + unit.noise();
            for (int b = a + 1; b < n; b++) {
                double r = Vectors.distance(stretched[a], stretched[b]);
                matrix[a * n + b] = kernel.correlation(r);
                matrix[b * n + a] = matrix[a * n + b] * kernel.decay(r);
            }
        }
        Cholesky gram = Cholesky.of(matrix, n).orElse(null);
        if (gram == null) {
            return Double.POSITIVE_INFINITY;
        }
        double[] alpha = gram.solve(outputs);
        double signal = MathEx.dot(outputs, alpha) / n;
        double[] inverse = gram.inverse();
        Arrays.fill(gradient, 0);
        int dimension = dimension();
        for (int b = 0; b < n; b++) {
            gradient[dimension] += (inverse[b * n + b] - alpha[b] * alpha[b] / signal) * (unit.noise() - NUGGET) / 2;
            for (int a = 0; a < b; a++) {
                double weight = (inverse[b * n + a] - alpha[a] * alpha[b] / signal) * matrix[b * n + a];
                for (int j = 0; j < dimension; j++) {
                    double gap = stretched[a][j] - stretched[b][j];
                    gradient[j] += weight * gap * gap;
                }
            }
        }
        double value = (n * Math.log(2 * Math.PI * Math.E * signal) + gram.logDeterminant()) / 2;
        double[] usual = usual();
        for (int j = 0; j <= dimension; j++) {
            double z = (parameters[j] - usual[j]) / spread(j);
            value += z * z / 2;
            gradient[j] = (gradient[j] + z / spread(j)) / n;
        }
        return value / n;
    }

    private Covariance unitSignal(double[] parameters) {
        double[] lengths = Vectors.tabulate(dimension(), j -> Math.exp(parameters[j]));
        return new Covariance(kernel, 1, lengths, NUGGET + Math.exp(parameters[dimension()]));
    }

    private double spread(int parameter) {
        return parameter < dimension() ? LENGTH_SPREAD : NOISE_SPREAD;
    }

    private int dimension() {
        return points[0].length;
    }
}
