package dev.longshot.models.internal.gp;

import dev.longshot.dynamics.Seed;
import dev.longshot.models.internal.math.Cholesky;
import dev.longshot.models.internal.math.Minimum;
import dev.longshot.models.internal.math.Minimum.Objective;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import smile.math.MathEx;

/**
 * How one fidelity differs from the base: it is ρ times that, plus a constant and a Gaussian process of its own. As in the recursive form of Le
 * Gratiet (2013), the base is fitted first and then held. Fitted together, the two processes would both serve the many runs of the base.
 *
 * <p>As an objective, it is the negative log likelihood of the fidelity's runs plus weak priors, per run. Its parameters are the logarithms of the
 * lengths, of the noise and of the signal, and then ρ.
 */
public final class Discrepancy implements Objective {
    private static final int STARTS = 4;
    private static final int EVALUATIONS = 100;

    /** Few runs tell the lengths, so those stay nearer to the usual ones than the base's do. */
    private static final double LENGTH_SPREAD = 1;

    private static final double USUAL_LOG_NOISE = -12;
    private static final double USUAL_LOG_SIGNAL = -2;
    private static final double VARIANCE_SPREAD = 4;
    private static final double LEAST_FACTOR = 1e-3;

    private final Covariance base;
    private final RunSample runs;
    private final int dimension;

    /** The base's posterior at the runs. */
    private final double[] means;

    private final double[] covariances;

    /**
     * The best parameters.
     *
     * @param factor ρ
     * @param cost the negative log posterior
     */
    record Found(Covariance covariance, double factor, double cost) {}

    /** For runs whose outputs are standardised. */
    public Discrepancy(GaussianProcess base, RunSample runs) {
        this.base = base.covariance();
        this.runs = runs;
        dimension = runs.nominal().length;
        GaussianProcess.Posterior seen = runs.size() == 0 ? null : base.posterior(runs.points());
        means = seen == null ? new double[0] : seen.means();
        covariances = seen == null ? means : base.covariances(seen, seen);
    }

    /** Fewer than three runs tell nothing, and leave the priors' centre. */
    Found fit(Seed seed) {
        UniformRandomProvider random = seed.random();
        Minimum best = new Minimum(
                Vectors.tabulate(dimension + 3, this::centre), runs.size() < 3 ? 0 : Double.POSITIVE_INFINITY);
        for (int start = 0; start < STARTS && runs.size() >= 3; start++) {
            double spread = Math.min(1, start);
            Minimum found = Minimum.from(
                    Vectors.tabulate(dimension + 3, j -> centre(j) + spread * spread(j) * random.nextDouble(-1, 1)),
                    this,
                    EVALUATIONS);
            best = found.value() < best.value() ? found : best;
        }
        double factor = best.at()[dimension + 2];
        return new Found(
                covariance(best.at()),
                Math.abs(factor) < LEAST_FACTOR ? LEAST_FACTOR : factor,
                best.value() * runs.size());
    }

    @Override
    public double value(double[] parameters, double[] gradient) {
        int n = runs.size();
        double factor = parameters[dimension + 2];
        Covariance own = covariance(parameters);
        KernelMatrix kernel = new KernelMatrix(own, runs.points());
        double[] matrix =
                Vectors.map(covariances, covariance -> factor * factor * covariance + ObservationErrors.CONSTANT);
        kernel.addTo(matrix);
        for (int i = 0; i < n; i++) {
            matrix[i * (n + 1)] += own.noise() + runs.errors()[i] * runs.errors()[i];
        }
        Cholesky gram = Cholesky.of(matrix, n).orElse(null);
        if (gram == null) {
            return Double.POSITIVE_INFINITY;
        }
        double[] residuals = Vectors.less(runs.outputs(), factor, means);
        double[] alpha = gram.solve(residuals);
        double value = (n * Math.log(2 * Math.PI) + MathEx.dot(residuals, alpha) + gram.logDeterminant()) / 2;
        double[] weights = KernelMatrix.weights(gram, alpha, 1);
        Arrays.fill(gradient, 0);
        gradient[dimension + 1] = kernel.gradient(weights, gradient);
        gradient[dimension] = Math.exp(parameters[dimension])
                * IntStream.range(0, n).mapToDouble(i -> weights[i * (n + 1)]).sum()
                / 2;
        gradient[dimension + 2] = factor * MathEx.dot(weights, covariances) - MathEx.dot(alpha, means);
        for (int j = 0; j < parameters.length; j++) {
            double z = (parameters[j] - centre(j)) / spread(j);
            value += z * z / 2;
            gradient[j] = (gradient[j] + z / spread(j)) / n;
        }
        return value / n;
    }

    private Covariance covariance(double[] parameters) {
        return new Covariance(
                base.kernel(),
                Math.exp(parameters[dimension + 1]),
                Vectors.tabulate(dimension, j -> Math.exp(parameters[j])),
                Likelihood.NUGGET * (base.signal() + ObservationErrors.CONSTANT) + Math.exp(parameters[dimension]),
                runs.nominal());
    }

    private double centre(int parameter) {
        return parameter < dimension
                ? Math.log(1.5 * Math.sqrt(dimension))
                : new double[] {USUAL_LOG_NOISE, USUAL_LOG_SIGNAL, 1}[parameter - dimension];
    }

    private double spread(int parameter) {
        return parameter < dimension ? LENGTH_SPREAD : parameter < dimension + 2 ? VARIANCE_SPREAD : 1;
    }
}
