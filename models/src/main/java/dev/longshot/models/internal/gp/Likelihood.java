package dev.longshot.models.internal.gp;

import dev.longshot.models.internal.math.Cholesky;
import dev.longshot.models.internal.math.Minimum.Objective;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import smile.math.MathEx;

/**
 * The negative log marginal likelihood plus weak priors, per observation. Its parameters are the logarithms of the length scales and of g, the noise
 * over the signal. The signal variance has its optimum in closed form, unless some errors are known; its logarithm then comes next. With a process of
 * each input alone beside the joint one, the logarithms of its length and of its share of the signal come last.
 *
 * <p>With K the covariance over the signal, α = K⁻¹y and s² = yᵀα / n, the derivative by any parameter is ½ tr((K⁻¹ − ααᵀ/s²) ∂K).
 */
public final class Likelihood implements Objective {
    /** The least g. It keeps K positive definite when points repeat. */
    static final double NUGGET = 1e-10;

    // A handful of runs can be explained as pure noise, or by any length. These priors decide only such ties.
    private static final double LENGTH_SPREAD = 1.5;
    private static final double USUAL_LOG_NOISE = -9;
    private static final double NOISE_SPREAD = 5;
    private static final double SIGNAL_SPREAD = 10;

    private final CovarianceKernel kernel;
    private final RunSample runs;
    private final int dimension;
    private final boolean erring;

    /** Where the parameters of the single inputs' processes begin, and how many of those there are. */
    private final int first;

    private final int effects;

    public Likelihood(CovarianceKernel kernel, double[][] points, double[] outputs) {
        this(kernel, RunSample.of(points, outputs));
    }

    /** For runs of one fidelity, whose outputs are standardised. */
    public Likelihood(CovarianceKernel kernel, RunSample runs) {
        this(kernel, runs, false);
    }

    /** @param additive whether each input has a process of its own too */
    public Likelihood(CovarianceKernel kernel, RunSample runs, boolean additive) {
        this.kernel = kernel;
        this.runs = runs;
        dimension = runs.nominal().length;
        erring = runs.erring();
        first = dimension + (erring ? 2 : 1);
        effects = additive ? dimension : 0;
    }

    CovarianceKernel kernel() {
        return kernel;
    }

    /** The priors' centre. */
    public double[] usual() {
        return Vectors.tabulate(
                first + 2 * effects,
                j -> j < dimension ? Math.log(0.5 * Math.sqrt(dimension)) : j == dimension ? USUAL_LOG_NOISE : 0);
    }

    /** A draw from about the priors. */
    double[] start(UniformRandomProvider random) {
        double[] usual = usual();
        return Vectors.tabulate(
                usual.length, j -> usual[j] + (j > dimension ? 1 : spread(j)) * random.nextDouble(-1, 1));
    }

    public Covariance covariance(double[] parameters) {
        Covariance unit = unit(parameters);
        return unit.times(
                erring
                        ? Math.exp(parameters[dimension + 1])
                        : MathEx.dot(
                                        runs.outputs(),
                                        new GaussianProcess(unit, runs.points(), runs.outputs()).solve(runs.outputs()))
                                / runs.size());
    }

    @Override
    public double value(double[] parameters, double[] gradient) {
        int n = runs.size();
        Covariance unit = unit(parameters);
        double known = erring ? Math.exp(parameters[dimension + 1]) : 1;
        KernelMatrix correlations = new KernelMatrix(unit, runs.points());
        double[] matrix = new double[n * n];
        correlations.addTo(matrix);
        List<KernelMatrix> singles = IntStream.range(0, effects)
                .mapToObj(k -> new KernelMatrix(unit.effects().get(k), Covariance.column(runs.points(), k)))
                .toList();
        singles.forEach(single -> single.addTo(matrix));
        for (int i = 0; i < n; i++) {
            matrix[i * (n + 1)] += unit.noise() + runs.errors()[i] * runs.errors()[i] / known;
        }
        Cholesky gram = Cholesky.of(matrix, n).orElse(null);
        if (gram == null) {
            return Double.POSITIVE_INFINITY;
        }
        double[] alpha = gram.solve(runs.outputs());
        double misfit = MathEx.dot(runs.outputs(), alpha);
        double signal = erring ? known : misfit / n;
        double value = (n * Math.log(2 * Math.PI * signal) + misfit / signal + gram.logDeterminant()) / 2;

        double[] weights = KernelMatrix.weights(gram, alpha, signal);
        Arrays.fill(gradient, 0);
        correlations.gradient(weights, gradient);
        for (int k = 0; k < effects; k++) {
            double[] byLength = new double[1];
            gradient[first + 2 * k + 1] = singles.get(k).gradient(weights, byLength);
            gradient[first + 2 * k] = byLength[0];
        }
        for (int i = 0; i < n; i++) {
            double own = weights[i * (n + 1)];
            gradient[dimension] += own * (unit.noise() - NUGGET) / 2;
            if (erring) {
                gradient[dimension + 1] +=
                        (1 - (alpha[i] * runs.outputs()[i] + own * runs.errors()[i] * runs.errors()[i]) / signal) / 2;
            }
        }
        double[] usual = usual();
        for (int j = 0; j < usual.length; j++) {
            double z = (parameters[j] - usual[j]) / spread(j);
            value += z * z / 2;
            gradient[j] = (gradient[j] + z / spread(j)) / n;
        }
        return value / n;
    }

    private Covariance unit(double[] parameters) {
        double[] lengths = Vectors.tabulate(dimension, j -> Math.exp(parameters[j]));
        List<Covariance> singles = IntStream.range(0, effects)
                .mapToObj(k -> new Covariance(
                        kernel,
                        Math.exp(parameters[first + 2 * k + 1]),
                        new double[] {Math.exp(parameters[first + 2 * k])},
                        0,
                        new boolean[] {runs.nominal()[k]}))
                .toList();
        return new Covariance(kernel, 1, lengths, NUGGET + Math.exp(parameters[dimension]), runs.nominal(), singles);
    }

    private double spread(int parameter) {
        if (parameter >= first) {
            return (parameter - first) % 2 == 0 ? LENGTH_SPREAD : NOISE_SPREAD;
        }
        return parameter < dimension ? LENGTH_SPREAD : parameter == dimension ? NOISE_SPREAD : SIGNAL_SPREAD;
    }
}
