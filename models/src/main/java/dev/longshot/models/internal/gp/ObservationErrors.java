package dev.longshot.models.internal.gp;

import dev.longshot.datasets.Npz;
import dev.longshot.models.internal.math.Indices;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;
import smile.math.MathEx;

/**
 * What parts observations from a process's function, beyond one level of noise. Each may have a known variance. Where there are several
 * fidelities, the function is that of one, the base. Each other, once it is rescaled, is the function plus a discrepancy: an independent Gaussian
 * process about an unknown constant, as in Kennedy and O'Hagan (2000).
 *
 * @param variances one for each of the first observations
 * @param fidelities the same; 0, as for all later ones, is the target
 * @param discrepancies one for each fidelity, with its noise, which is all that is used of the base's; none if there is only the target
 */
public record ObservationErrors(double[] variances, int[] fidelities, int base, List<Covariance> discrepancies) {
    public static final ObservationErrors NONE = known(new double[0]);

    /** The variance of the unknown constant, for standardised outputs. */
    static final double CONSTANT = 25;

    static ObservationErrors known(double[] variances) {
        return new ObservationErrors(variances, new int[0], 0, List.of());
    }

    /** Reads what {@link #addTo} wrote. */
    static ObservationErrors from(Npz archive, String prefix, int dimension) {
        if (!archive.has(prefix + "variances")) {
            return NONE;
        }
        List<Covariance> discrepancies = IntStream.iterate(
                        0, level -> archive.has(name(prefix, level) + "kernel"), level -> level + 1)
                .mapToObj(level -> Covariance.from(archive, name(prefix, level)))
                .toList();
        double[] variances = archive.values(prefix + "variances");
        int[] fidelities = Arrays.stream(archive.values(prefix + "fidelities"))
                .mapToInt(level -> (int) level)
                .toArray();
        int base = (int) archive.number(prefix + "base_fidelity");
        if (!Arrays.stream(variances).allMatch(variance -> variance >= 0 && Double.isFinite(variance))
                || !Arrays.stream(ArrayUtils.add(fidelities, base))
                        .allMatch(level -> level >= 0 && level < Math.max(1, discrepancies.size()))
                || discrepancies.stream().anyMatch(own -> own.lengths().length != dimension)) {
            throw archive.damaged(GaussianProcess.DAMAGED);
        }
        return new ObservationErrors(variances, fidelities, base, discrepancies);
    }

    void addTo(Npz archive, String prefix) {
        if (variances.length + fidelities.length > 0) {
            archive.put(prefix + "variances", variances)
                    .put(
                            prefix + "fidelities",
                            Arrays.stream(fidelities).asDoubleStream().toArray())
                    .put(prefix + "base_fidelity", base);
            IntStream.range(0, discrepancies.size())
                    .forEach(level -> discrepancies.get(level).addTo(archive, name(prefix, level)));
        }
    }

    public int fidelity(int observation) {
        return observation < fidelities.length ? fidelities[observation] : 0;
    }

    public double variance(int observation) {
        return observation < variances.length ? variances[observation] : 0;
    }

    /** With more observations of one fidelity, after this many. */
    ObservationErrors and(int before, int count, int fidelity) {
        int[] all = IntStream.range(0, before + count)
                .map(i -> i < before ? fidelity(i) : fidelity)
                .toArray();
        return fidelity == 0 ? this : new ObservationErrors(variances, all, base, discrepancies);
    }

    double noise(Covariance function, int fidelity) {
        return (fidelity == base ? function : discrepancies.get(fidelity)).noise();
    }

    /** The prior variance of a fidelity's output, noise apart. */
    double signal(Covariance function, int fidelity) {
        return function.variance()
                + (fidelity == base ? 0 : CONSTANT + discrepancies.get(fidelity).signal());
    }

    /** The prior covariances, with one column for each of the second points, between the outputs of some fidelities and that of one. */
    double[] between(Covariance function, double[][] first, IntUnaryOperator theirs, double[][] second, int fidelity) {
        double[] matrix = function.between(first, second);
        if (fidelity != base) {
            int[] own = Indices.where(first.length, i -> theirs.applyAsInt(i) == fidelity);
            double[] block = discrepancies.get(fidelity).between(MathEx.slice(first, own), second);
            for (int k = 0; k < block.length; k++) {
                matrix[k / own.length * first.length + own[k % own.length]] += block[k] + CONSTANT;
            }
        }
        return matrix;
    }

    /** The covariances among the observations. */
    double[] among(Covariance function, double[][] observed) {
        int size = observed.length;
        double[] matrix = function.between(observed, observed);
        for (int level = 0; level < discrepancies.size(); level++) {
            int wanted = level;
            int[] own = Indices.where(size, i -> fidelity(i) == wanted && wanted != base);
            double[][] points = MathEx.slice(observed, own);
            double[] block = discrepancies.get(level).between(points, points);
            for (int k = 0; k < block.length; k++) {
                matrix[own[k / own.length] * size + own[k % own.length]] += block[k] + CONSTANT;
            }
        }
        for (int i = 0; i < size; i++) {
            matrix[i * (size + 1)] += noise(function, fidelity(i)) + variance(i);
        }
        return matrix;
    }

    private static String name(String prefix, int fidelity) {
        return prefix + "discrepancy_" + fidelity + "_";
    }
}
