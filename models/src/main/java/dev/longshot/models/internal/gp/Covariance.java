package dev.longshot.models.internal.gp;

import dev.longshot.datasets.Npz;
import dev.longshot.models.internal.math.Indices;
import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.Arrays;
import java.util.List;

/**
 * A Gaussian process's hyperparameters, for scaled inputs and standardised outputs.
 *
 * @param signal the prior variance, s²
 * @param lengths one length scale per input
 * @param noise the variance of an observation's noise
 * @param nominal for each input, whether it is a category, so that any two of its values are as far apart as the bounds
 * @param effects none, or for each input that of a further process of it alone; these are not saved
 */
public record Covariance(
        CovarianceKernel kernel,
        double signal,
        double[] lengths,
        double noise,
        boolean[] nominal,
        List<Covariance> effects) {
    public Covariance(CovarianceKernel kernel, double signal, double[] lengths, double noise, boolean[] nominal) {
        this(kernel, signal, lengths, noise, nominal, List.of());
    }

    /** For inputs of which none is a category. */
    public Covariance(CovarianceKernel kernel, double signal, double[] lengths, double noise) {
        this(kernel, signal, lengths, noise, new boolean[lengths.length]);
    }

    /** The covariances without noise, with one column for each of the second points. Values after the inputs' are passed over. */
    double[] between(double[][] first, double[][] second) {
        double[][] axes = axes(first);
        double[] matrix = new double[first.length * second.length];
        double[] squares = new double[first.length];
        for (int j = 0; j < second.length; j++) {
            Arrays.fill(squares, 0);
            for (int k = 0; k < lengths.length; k++) {
                addSquaredGaps(k, axes[k], second[j][k] / lengths[k], squares);
            }
            for (int i = 0; i < first.length; i++) {
                matrix[j * first.length + i] = signal * kernel.correlation(Math.sqrt(squares[i]));
            }
        }
        for (int k = 0; k < effects.size(); k++) {
            Vectors.add(matrix, 1, effects.get(k).between(column(first, k), column(second, k)));
        }
        return matrix;
    }

    /** The prior variance, noise apart. */
    double variance() {
        return signal + Moments.sum(effects, Covariance::signal);
    }

    static double[][] column(double[][] points, int axis) {
        return Vectors.mapRows(points, point -> new double[] {point[axis]});
    }

    /** Points in units of the length scales. With one array for each axis, the compiler turns sums of squares into vector instructions. */
    double[][] axes(double[][] points) {
        double[][] axes = new double[lengths.length][points.length];
        for (int i = 0; i < points.length; i++) {
            for (int k = 0; k < lengths.length; k++) {
                axes[k][i] = points[i][k] / lengths[k];
            }
        }
        return axes;
    }

    /** Adds to each sum the squared gap, on one axis and in its length scale, between a value and another. */
    void addSquaredGaps(int axis, double[] values, double from, double[] sums) {
        if (nominal[axis]) {
            double apart = 2 / lengths[axis];
            for (int i = 0; i < sums.length; i++) {
                sums[i] += Math.abs(values[i] - from) > 1e-9 * apart ? apart * apart : 0;
            }
            return;
        }
        for (int i = 0; i < sums.length; i++) {
            sums[i] += (values[i] - from) * (values[i] - from);
        }
    }

    /** The same, with noise of at least this share of the signal, and with categories in a row, so that it has gradients. */
    public Covariance smoothed(double share) {
        return new Covariance(kernel, signal, lengths, Math.max(noise, share * signal));
    }

    Covariance times(double factor) {
        return new Covariance(
                kernel,
                factor * signal,
                lengths,
                factor * noise,
                nominal,
                effects.stream().map(effect -> effect.times(factor)).toList());
    }

    /** Reads what {@link #addTo} wrote. */
    static Covariance from(Npz archive, String prefix) {
        CovarianceKernel kernel = Arrays.stream(CovarianceKernel.values())
                .filter(shape -> shape.label().equals(archive.text(prefix + "kernel")))
                .findFirst()
                .orElseThrow(() -> archive.damaged("its kernel is unknown"));
        double[] lengths = archive.values(prefix + "lengths");
        double signal = archive.number(prefix + "signal");
        double noise = archive.number(prefix + "noise");
        double[] named = archive.has(prefix + "nominal") ? archive.values(prefix + "nominal") : new double[0];
        if (!(signal > 0 && noise >= 0 && Double.isFinite(signal + noise))
                || !Arrays.stream(lengths).allMatch(length -> length > 0 && Double.isFinite(length))
                || !Arrays.stream(named).allMatch(axis -> axis >= 0 && axis < lengths.length)) {
            throw archive.damaged(GaussianProcess.DAMAGED);
        }
        boolean[] nominal = new boolean[lengths.length];
        Arrays.stream(named).forEach(axis -> nominal[(int) axis] = true);
        return new Covariance(kernel, signal, lengths, noise, nominal);
    }

    void addTo(Npz archive, String prefix) {
        archive.put(prefix + "kernel", kernel.label())
                .put(prefix + "signal", signal)
                .put(prefix + "lengths", lengths)
                .put(prefix + "noise", noise);
        int[] named = Indices.where(nominal.length, axis -> nominal[axis]);
        if (named.length > 0) {
            archive.put(
                    prefix + "nominal", Arrays.stream(named).asDoubleStream().toArray());
        }
    }
}
