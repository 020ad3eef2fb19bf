package dev.longshot.models.internal.gp;

import dev.longshot.datasets.Npz;
import dev.longshot.datasets.NumericArray;
import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.internal.lanes.Functions;
import dev.longshot.models.internal.math.Cholesky;
import dev.longshot.models.internal.math.Indices;
import dev.longshot.models.internal.math.Normal;
import dev.longshot.models.internal.math.WeightedSample;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;
import org.jspecify.annotations.Nullable;
import smile.math.MathEx;

/** A Gaussian process with zero prior mean, given observations. Its predictions are of the target fidelity. It is immutable. */
public final class GaussianProcess implements Response {
    /** The most observations. Memory grows with their square. */
    public static final int MAX_POINTS = 5_000;

    static final String DAMAGED = "its Gaussian process has values that are not finite, or that do not fit together";

    private static final int BATCH = 256;

    /** Scaled points that are nearer than this count as repeats. */
    private static final double ONE_PLACE = 1e-3;

    /** Variances come from a subtraction; below this share of the signal they are rounding. */
    private static final double LEAST_VARIANCE = 1e-15;

    private static final Workers ALONE = Workers.of(1);

    private final Covariance covariance;
    private final double[][] points;
    private final double[] outputs;
    private final ObservationErrors errors;
    private final Cholesky gram;
    private final double[] coefficients;
    private @Nullable LeftOut leftOut;

    /**
     * The posterior at some points.
     *
     * @param explained L⁻¹k(X, x) for each point, whose products are what the data take from the prior covariance
     */
    public record Posterior(double[][] points, double[] means, double[] deviations, double[] explained, int fidelity) {}

    /** The posterior at each of some points by itself. */
    public record Marginals(double[] means, double[] deviations) {
        /** By index, the chance of lying on the other side of a level, at a multiple of the deviation. */
        public IntToDoubleFunction chanceOfCrossing(double level, double caution) {
            return i -> Normal.STANDARD.survivalProbability(Math.abs(means[i] - level) / (caution * deviations[i]));
        }
    }

    /** Each observation's error, and its expected size, when it is predicted from the others. */
    public record LeftOut(double[] errors, double[] deviations) {
        /** The root mean square of the errors over their expected sizes, which is about 1 if the model holds. */
        public double surprise() {
            return MathEx.norm(MathArrays.ebeDivide(errors, deviations)) / Math.sqrt(errors.length);
        }
    }

    public GaussianProcess(Covariance covariance, double[][] points, double[] outputs) {
        this(covariance, points, outputs, ObservationErrors.NONE);
    }

    public GaussianProcess(Covariance covariance, double[][] points, double[] outputs, ObservationErrors errors) {
        this.errors = errors;
        this.covariance = covariance;
        this.points = points;
        this.outputs = outputs;
        gram = Cholesky.jittered(errors.among(covariance, points), points.length, 1e-12 * covariance.signal());
        coefficients = gram.solve(outputs);
    }

    /** Reads what {@link #addTo} wrote. */
    public static GaussianProcess from(Npz archive, String prefix) {
        Covariance covariance = Covariance.from(archive, prefix);
        int dimension = covariance.lengths().length;
        double[] outputs = archive.values(prefix + "outputs");
        NumericArray points = archive.array(prefix + "points");
        if (outputs.length == 0
                || outputs.length > MAX_POINTS
                || !points.shape().equals(List.of(outputs.length, dimension))
                || !Arrays.stream(MathArrays.concatenate(points.values(), outputs))
                        .allMatch(Double::isFinite)) {
            throw archive.damaged(DAMAGED);
        }
        return new GaussianProcess(
                covariance, points.rows(), outputs, ObservationErrors.from(archive, prefix, dimension));
    }

    public void addTo(Npz archive, String prefix) {
        covariance.addTo(archive, prefix);
        archive.put(prefix + "points", points).put(prefix + "outputs", outputs);
        errors.addTo(archive, prefix);
    }

    public ObservationErrors errors() {
        return errors;
    }

    /** The variance of the target's noise, beyond its known errors. */
    public double noise() {
        return errors.noise(covariance, 0);
    }

    /** Whether that is no more than what keeps the arithmetic sound. */
    public boolean noiseless() {
        return noise() <= 1e-8 * covariance.signal();
    }

    /** The observations that are of the target fidelity. */
    public int[] targets() {
        return Indices.where(size(), i -> errors.fidelity(i) == 0);
    }

    public Covariance covariance() {
        return covariance;
    }

    @Override
    public double[][] points() {
        return points;
    }

    @Override
    public double[] outputs() {
        return outputs;
    }

    public int size() {
        return points.length;
    }

    /** K⁻¹v. */
    public double[] solve(double[] vector) {
        return gram.solve(vector);
    }

    @Override
    public GaussianProcess believing(List<double[]> more, int fidelity) {
        if (more.isEmpty()) {
            return this;
        }
        double[][] places = more.toArray(double[][]::new);
        return given(places, meansFrom(cross(places, fidelity)), fidelity);
    }

    /** With more observations. */
    GaussianProcess given(double[][] more, double[] values, int fidelity) {
        return new GaussianProcess(
                covariance,
                Vectors.concatRows(points, more),
                MathArrays.concatenate(outputs, values),
                errors.and(size(), more.length, fidelity));
    }

    @Override
    public double[] noises(double[][] at) {
        return Vectors.tabulate(at.length, i -> Math.sqrt(noise()));
    }

    @Override
    public double[] gains(WeightedSample targets, double[][] places, int fidelity) {
        Posterior wanted = posterior(targets.points());
        Posterior seen = posterior(places, fidelity);
        double[] covariances = covariances(wanted, seen);
        return Vectors.tabulate(places.length, place -> {
            double gain = 0;
            for (int i = 0; i < targets.size(); i++) {
                double explained = covariances[place * targets.size() + i] / wanted.deviations()[i];
                gain += targets.weights()[i] * explained * explained;
            }
            return gain / (Math.pow(seen.deviations()[place], 2) + errors.noise(covariance, fidelity));
        });
    }

    @Override
    public Functions functions(double[][] anchors, int count, Seed seed) {
        return new Realisations(this, anchors, count, false, seed);
    }

    @Override
    public double[] means(double[][] at) {
        return MathArrays.concatenate(
                batches(at).stream().map(batch -> meansFrom(cross(batch, 0))).toArray(double[][]::new));
    }

    @Override
    public double[] envelope(double[][] at, double deviations) {
        if (deviations == 0) {
            return means(at);
        }
        Marginals seen = marginals(at);
        return MathArrays.ebeAdd(seen.means(), MathArrays.scale(deviations, seen.deviations()));
    }

    /** On the caller's thread. */
    public Marginals marginals(double[][] at) {
        return marginals(at, ALONE);
    }

    @Override
    public Marginals marginals(double[][] at, Workers workers) {
        List<double[][]> batches = batches(at);
        List<Marginals> parts = workers.map(batches.size(), batch -> {
            Posterior posterior = posterior(batches.get(batch));
            return new Marginals(posterior.means(), posterior.deviations());
        });
        return new Marginals(
                MathArrays.concatenate(parts.stream().map(Marginals::means).toArray(double[][]::new)),
                MathArrays.concatenate(parts.stream().map(Marginals::deviations).toArray(double[][]::new)));
    }

    /** It takes memory for every pair of an observation and a point; see {@link #batches}. */
    public Posterior posterior(double[][] at) {
        return posterior(at, 0);
    }

    private Posterior posterior(double[][] at, int fidelity) {
        double[] cross = cross(at, fidelity);
        double[] means = meansFrom(cross);
        double[] explained = gram.forwardAll(cross);
        double[] deviations = new double[at.length];
        for (int j = 0; j < at.length; j++) {
            double variance = errors.signal(covariance, fidelity);
            for (int i = j * size(); i < (j + 1) * size(); i++) {
                variance -= explained[i] * explained[i];
            }
            deviations[j] = Math.sqrt(floored(variance));
        }
        return new Posterior(at, means, deviations, explained, fidelity);
    }

    double floored(double variance) {
        return Math.max(variance, LEAST_VARIANCE * covariance.signal());
    }

    /** The posterior covariances, with one column for each of the second points. */
    public double[] covariances(Posterior first, Posterior second) {
        double[] matrix =
                errors.between(covariance, first.points(), i -> first.fidelity(), second.points(), second.fidelity());
        Cholesky.addProducts(-1, first.explained(), second.explained(), size(), matrix);
        return matrix;
    }

    /**
     * In closed form, with the hyperparameters held (Rasmussen and Williams, section 5.4.2). Runs at one place would predict each
     * other, so they are left out together: their errors are P⁻¹α, where P is their block of K⁻¹.
     */
    public synchronized LeftOut leaveOneOut() {
        if (leftOut == null) {
            double[] root = gram.inverseFactor();
            int n = size();
            leftOut = new LeftOut(new double[n], new double[n]);
            for (List<Integer> group : Repeats.groups(points, ONE_PLACE)) {
                int count = group.size();
                double[] columns = new double[count * n];
                for (int k = 0; k < count; k++) {
                    System.arraycopy(root, group.get(k) * n, columns, k * n, n);
                }
                double[] block = new double[count * count];
                Cholesky.addProducts(1, columns, columns, n, block);
                Cholesky precision = Cholesky.jittered(block, count, 1e-15 * block[0]);
                double[] errors = precision.solve(Vectors.of(group, i -> coefficients[i]));
                double[] variances = precision.inverse();
                for (int k = 0; k < count; k++) {
                    leftOut.errors()[group.get(k)] = errors[k];
                    leftOut.deviations()[group.get(k)] = Math.sqrt(variances[k * (count + 1)]);
                }
            }
        }
        return leftOut;
    }

    /** Points in groups that are small enough for {@link #posterior}. */
    public List<double[][]> batches(double[][] at) {
        int length = Math.max(BATCH, size() / 4);
        return IntStream.iterate(0, from -> from < at.length, from -> from + length)
                .mapToObj(from -> Arrays.copyOfRange(at, from, Math.min(at.length, from + length)))
                .toList();
    }

    private double[] cross(double[][] at, int fidelity) {
        return errors.between(covariance, points, errors::fidelity, at, fidelity);
    }

    private double[] meansFrom(double[] cross) {
        double[] means = new double[cross.length / size()];
        for (int j = 0; j < means.length; j++) {
            double sum = 0;
            for (int i = 0; i < coefficients.length; i++) {
                sum += cross[j * coefficients.length + i] * coefficients[i];
            }
            means[j] = sum;
        }
        return means;
    }
}
