package dev.longshot.models.internal.gp;

import dev.longshot.datasets.Npz;
import dev.longshot.datasets.NumericArray;
import dev.longshot.models.internal.math.Cholesky;
import dev.longshot.models.internal.math.Normal;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;
import org.jspecify.annotations.Nullable;
import smile.math.MathEx;

/** A Gaussian process with zero prior mean, given observations. It is immutable. */
public final class GaussianProcess {
    /** The most observations. Memory grows with their square. */
    public static final int MAX_POINTS = 5_000;

    private static final int BATCH = 256;

    /** Scaled points that are nearer than this count as repeats. */
    private static final double ONE_PLACE = 1e-3;

    /** Variances come from a subtraction; below this share of the signal they are rounding. */
    private static final double LEAST_VARIANCE = 1e-15;

    private static final Workers ALONE = Workers.of(1);

    private final Covariance covariance;
    private final double[][] points;
    private final double[] outputs;
    private final double[] extraNoise;
    private final Cholesky gram;
    private final double[] coefficients;
    private @Nullable LeftOut leftOut;

    /**
     * The posterior at some points.
     *
     * @param explained L⁻¹k(X, x) for each point, whose products are what the data take from the prior covariance
     */
    public record Posterior(double[][] points, double[] means, double[] deviations, double[] explained) {}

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
        this(covariance, points, outputs, new double[0]);
    }

    /** @param extraNoise a variance that adds to the noise of each of the first observations; it is not saved */
    GaussianProcess(Covariance covariance, double[][] points, double[] outputs, double[] extraNoise) {
        this.extraNoise = extraNoise;
        this.covariance = covariance;
        this.points = points;
        this.outputs = outputs;
        double[] matrix = covariance.between(points, points);
        for (int i = 0; i < points.length; i++) {
            matrix[i * (points.length + 1)] += covariance.noise() + (i < extraNoise.length ? extraNoise[i] : 0);
        }
        gram = Cholesky.jittered(matrix, points.length, 1e-12 * covariance.signal());
        coefficients = gram.solve(outputs);
    }

    /** Reads what {@link #addTo} wrote. */
    public static GaussianProcess from(Npz archive, String prefix) {
        CovarianceKernel kernel = Arrays.stream(CovarianceKernel.values())
                .filter(shape -> shape.label().equals(archive.text(prefix + "kernel")))
                .findFirst()
                .orElseThrow(() -> archive.damaged("its kernel is unknown"));
        double[] lengths = archive.values(prefix + "lengths");
        double[] outputs = archive.values(prefix + "outputs");
        double signal = archive.number(prefix + "signal");
        double noise = archive.number(prefix + "noise");
        NumericArray points = archive.array(prefix + "points");
        double[] all = MathArrays.concatenate(points.values(), outputs, lengths, new double[] {signal, noise});
        if (outputs.length == 0
                || outputs.length > MAX_POINTS
                || !points.shape().equals(List.of(outputs.length, lengths.length))
                || !(signal > 0 && noise >= 0 && MathEx.min(lengths) > 0)
                || !Arrays.stream(all).allMatch(Double::isFinite)) {
            throw archive.damaged("its Gaussian process has values that are not finite, or that do not fit together");
        }
        return new GaussianProcess(new Covariance(kernel, signal, lengths, noise), points.rows(), outputs);
    }

    public void addTo(Npz archive, String prefix) {
        archive.put(prefix + "kernel", covariance.kernel().label())
                .put(prefix + "signal", covariance.signal())
                .put(prefix + "lengths", covariance.lengths())
                .put(prefix + "noise", covariance.noise())
                .put(prefix + "points", points)
                .put(prefix + "outputs", outputs);
    }

    public Covariance covariance() {
        return covariance;
    }

    public double[][] points() {
        return points;
    }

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

    /** As if runs at more points had returned what is now predicted: the mean stays, and the variance falls. */
    public GaussianProcess believing(List<double[]> more) {
        double[][] places = more.toArray(double[][]::new);
        return more.isEmpty() ? this : given(places, means(places));
    }

    /** With more observations. */
    GaussianProcess given(double[][] more, double[] values) {
        double[] all = MathArrays.concatenate(outputs, values);
        return new GaussianProcess(covariance, Vectors.concatRows(points, more), all, extraNoise);
    }

    public double[] means(double[][] at) {
        return MathArrays.concatenate(batches(at).stream()
                .map(batch -> meansFrom(covariance.between(points, batch)))
                .toArray(double[][]::new));
    }

    /** The mean plus a multiple of the standard deviation. */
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
        double[] cross = covariance.between(points, at);
        double[] means = meansFrom(cross);
        double[] explained = gram.forwardAll(cross);
        double[] deviations = new double[at.length];
        for (int j = 0; j < at.length; j++) {
            double variance = covariance.signal();
            for (int i = j * size(); i < (j + 1) * size(); i++) {
                variance -= explained[i] * explained[i];
            }
            deviations[j] = Math.sqrt(floored(variance));
        }
        return new Posterior(at, means, deviations, explained);
    }

    double floored(double variance) {
        return Math.max(variance, LEAST_VARIANCE * covariance.signal());
    }

    /** The posterior covariances, with one column for each of the second points. */
    public double[] covariances(Posterior first, Posterior second) {
        double[] matrix = covariance.between(first.points(), second.points());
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
