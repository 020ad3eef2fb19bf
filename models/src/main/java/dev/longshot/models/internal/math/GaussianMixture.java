package dev.longshot.models.internal.math;

import dev.longshot.sampling.internal.math.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import org.apache.commons.math3.util.MathArrays;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.apache.commons.rng.sampling.distribution.DiscreteSampler;
import org.apache.commons.rng.sampling.distribution.GuideTableDiscreteSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import smile.math.MathEx;

/** A weighted sum of normal densities. Smile's own takes no weights for its points, and draws from a global generator. */
public record GaussianMixture(List<Part> parts) {
    private static final int MAX_ROUNDS = 30;
    private static final double TOLERANCE = 3e-3;

    /** A part that holds less than this share of the weight is dropped. */
    private static final double NEGLIGIBLE = 1e-6;

    /** One normal density, and its share of the mixture. */
    public record Part(double weight, Normal normal) {}

    /** Expectation-maximisation on weighted points, from centres spread as k-means++ spreads them. */
    public static GaussianMixture fit(
            double[][] points, double[] weights, int count, double addedVariance, UniformRandomProvider random) {
        double[] shares = MathArrays.normalizeArray(weights, 1);
        GaussianMixture mixture = maximise(points, nearestCentres(points, shares, count, random), addedVariance);
        double before = Double.NEGATIVE_INFINITY;
        for (int round = 0; round < MAX_ROUNDS; round++) {
            double[][] held = new double[mixture.parts().size()][points.length];
            double[] terms = new double[held.length];
            double likelihood = 0;
            for (int i = 0; i < points.length; i++) {
                likelihood += shares[i] * mixture.logDensity(points[i], terms);
                for (int k = 0; k < held.length; k++) {
                    held[k][i] = shares[i] * terms[k];
                }
            }
            if (likelihood < before + TOLERANCE) {
                break;
            }
            before = likelihood;
            mixture = maximise(points, held, addedVariance);
        }
        return mixture;
    }

    /** The mixtures together, each with the same share. */
    public static GaussianMixture blend(List<GaussianMixture> mixtures) {
        return new GaussianMixture(mixtures.stream()
                .flatMap(mixture -> mixture.parts().stream())
                .map(part -> new Part(part.weight() / mixtures.size(), part.normal()))
                .toList());
    }

    public static GaussianMixture of(Normal normal) {
        return new GaussianMixture(List.of(new Part(1, normal)));
    }

    /** One isotropic normal about the origin. */
    public static GaussianMixture centred(int dimension, double deviation) {
        return of(Normal.isotropic(new double[dimension], deviation));
    }

    public GaussianMixture map(UnaryOperator<Normal> change) {
        return new GaussianMixture(parts.stream()
                .map(part -> new Part(part.weight(), change.apply(part.normal())))
                .toList());
    }

    /** The law of the first few values. */
    public GaussianMixture leading(int count) {
        return map(whole -> whole.mean().length == count
                ? whole
                : Normal.of(
                        Arrays.copyOf(whole.mean(), count),
                        Vectors.tabulate(
                                count * count, k -> whole.covariance()[k / count * whole.mean().length + k % count])));
    }

    public double logDensity(double[] point) {
        return logDensity(point, new double[parts.size()]);
    }

    /** The same at many points, which is several times as fast. */
    public double[] logDensities(double[][] points) {
        double[][] axes = MathEx.transpose(points);
        List<double[]> terms =
                parts.stream().map(part -> part.normal().logDensities(axes)).toList();
        double[] largest = terms.get(0).clone();
        terms.forEach(term -> raise(largest, term));
        double[] sums = new double[points.length];
        for (int k = 0; k < parts.size(); k++) {
            add(sums, parts.get(k).weight(), terms.get(k), largest);
        }
        return Vectors.tabulate(points.length, i -> largest[i] + Math.log(sums[i]));
    }

    private static void raise(double[] largest, double[] term) {
        for (int i = 0; i < term.length; i++) {
            largest[i] = term[i] > largest[i] ? term[i] : largest[i];
        }
    }

    private static void add(double[] sums, double weight, double[] term, double[] largest) {
        for (int i = 0; i < term.length; i++) {
            if (term[i] > largest[i] - 25) {
                sums[i] += weight * Math.exp(term[i] - largest[i]);
            }
        }
    }

    public double[][] draw(int count, UniformRandomProvider random) {
        DiscreteSampler which = GuideTableDiscreteSampler.of(random, Vectors.of(parts, Part::weight));
        ContinuousSampler gaussian = ZigguratSampler.NormalizedGaussian.of(random);
        double[][] points = new double[count][];
        Arrays.setAll(points, i -> parts.get(which.sample()).normal().draw(gaussian));
        return points;
    }

    /** Also writes each part's share of the density into an array. */
    private double logDensity(double[] point, double[] shares) {
        double largest = Double.NEGATIVE_INFINITY;
        for (int k = 0; k < shares.length; k++) {
            shares[k] = parts.get(k).normal().logDensity(point);
            largest = Math.max(largest, shares[k]);
        }
        double sum = 0;
        for (int k = 0; k < shares.length; k++) {
            shares[k] = shares[k] < largest - 40 ? 0 : parts.get(k).weight() * Math.exp(shares[k] - largest);
            sum += shares[k];
        }
        MathArrays.scaleInPlace(1 / sum, shares);
        return largest + Math.log(sum);
    }

    private static GaussianMixture maximise(double[][] points, double[][] held, double addedVariance) {
        double[][] kept = Arrays.stream(held)
                .filter(weights -> MathEx.sum(weights) > NEGLIGIBLE)
                .toArray(double[][]::new);
        double total = Arrays.stream(kept).mapToDouble(MathEx::sum).sum();
        return new GaussianMixture(Arrays.stream(kept)
                .map(weights -> new Part(MathEx.sum(weights) / total, Normal.matching(points, weights, addedVariance)))
                .toList());
    }

    /** For each centre, the weights of the points that are nearest to it. */
    private static double[][] nearestCentres(
            double[][] points, double[] weights, int count, UniformRandomProvider random) {
        double[] squares = new double[points.length];
        Arrays.fill(squares, Double.POSITIVE_INFINITY);
        int[] owner = new int[points.length];
        double[] odds = weights;
        for (int k = 0; k < count && MathEx.sum(odds) > 0; k++) {
            double[] centre = points[GuideTableDiscreteSampler.of(random, odds).sample()];
            for (int i = 0; i < points.length; i++) {
                double square = MathEx.squaredDistance(points[i], centre);
                if (square < squares[i]) {
                    squares[i] = square;
                    owner[i] = k;
                }
            }
            odds = MathArrays.ebeMultiply(weights, squares);
        }
        double[][] held = new double[count][points.length];
        for (int i = 0; i < points.length; i++) {
            held[owner[i]][i] = weights[i];
        }
        return held;
    }
}
