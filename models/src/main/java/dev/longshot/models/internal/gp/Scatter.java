package dev.longshot.models.internal.gp;

import dev.longshot.dynamics.Seed;
import dev.longshot.models.internal.math.Cholesky;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.descriptive.DescriptiveStatistics;
import org.apache.commons.math3.util.MathArrays;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.apache.commons.rng.sampling.distribution.DiscreteSampler;
import org.apache.commons.rng.sampling.distribution.GuideTableDiscreteSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import smile.math.MathEx;

/**
 * The scatter of runs about their surrogate, as a normal law whose variance may change from place to place. The logarithm of that variance
 * is constant, or linear in one or in all of some features: each input, the prediction, and their squares. These models are fitted to the
 * errors of the runs that are left out, and weighed by Laplace's approximation of their evidence.
 */
public final class Scatter {
    private static final int ROUNDS = 30;

    /** The prior deviations of the constant, of a single feature's slope, and of each of many. */
    private static final double CONSTANT_SPREAD = 5;

    private static final double SINGLE_SPREAD = 1;
    private static final double JOINT_SPREAD = 0.4;

    /** Normal residuals pass these limits on the scores of their skewness and their kurtosis on about 98 tables in 100. */
    private static final double SKEWED = 2.6;

    private static final double HEAVY = 3.3;

    private final List<Feature> features;
    private final List<Model> models;
    private final double[] residuals;

    /** An input or the prediction, held to the runs' range and standardised over them. */
    private record Feature(double least, double most, double centre, double width) {
        static Feature of(double[] values) {
            return new Feature(
                    MathEx.min(values), MathEx.max(values), MathEx.mean(values), Math.max(1e-9, MathEx.sd(values)));
        }

        double at(double value) {
            return (Math.max(least, Math.min(most, value)) - centre) / width;
        }
    }

    /** @param terms the indices of its features, of which 0 is the constant */
    private record Model(int[] terms, double[] slopes, Cholesky covariance, double logWeight) {
        double deviation(double[] row) {
            double sum = 0;
            for (int k = 0; k < terms.length; k++) {
                sum += slopes[k] * row[terms[k]];
            }
            return Math.exp(sum / 2);
        }
    }

    /** Laws that the runs leave possible. */
    interface Draws {
        /** Each one's deviation at a point with this prediction. */
        double[] deviations(double[] point, double mean);
    }

    private Scatter(List<Feature> features, List<Model> models, double[] residuals) {
        this.features = features;
        this.models = models;
        this.residuals = residuals;
    }

    /** A scatter that is known, and the same everywhere. */
    public static Scatter known(double deviation) {
        Model constant =
                new Model(new int[1], new double[] {2 * Math.log(deviation)}, new Cholesky(new double[1], 1), 0);
        return new Scatter(List.of(), List.of(constant), new double[0]);
    }

    /** Fits it, given for each observation the part of its known variance that stands for the scatter. */
    public static Scatter of(GaussianProcess process, IntToDoubleFunction assumed) {
        int[] runs = process.targets();
        double[][] points = MathEx.slice(process.points(), runs);
        GaussianProcess.LeftOut left = process.leaveOneOut();
        double[] errors = MathEx.slice(left.errors(), runs);
        double[] means = MathArrays.ebeSubtract(MathEx.slice(process.outputs(), runs), errors);
        double noise = process.noise();
        double[] others = Vectors.tabulate(
                runs.length,
                i -> Math.max(0, Math.pow(left.deviations()[runs[i]], 2) - noise - assumed.applyAsDouble(runs[i])));
        int inputs = process.covariance().lengths().length;
        List<Feature> features = IntStream.rangeClosed(0, inputs)
                .mapToObj(j -> Feature.of(j == inputs ? means : Vectors.of(List.of(points), point -> point[j])))
                .toList();
        double[][] rows = new double[runs.length][];
        Arrays.setAll(rows, i -> row(features, points[i], means[i]));
        Regression data = new Regression(
                rows,
                errors,
                others,
                Math.log(noise
                        + MathEx.mean(Arrays.stream(runs).mapToDouble(assumed).toArray())));

        List<Model> models = new ArrayList<>(List.of(
                data.fit(new int[1], 1, 0.7),
                data.fit(IntStream.rangeClosed(0, inputs).toArray(), JOINT_SPREAD, 0.1)));
        for (int term = 1; term < rows[0].length; term++) {
            models.add(data.fit(new int[] {0, term}, SINGLE_SPREAD, 0.2 / (rows[0].length - 1)));
        }
        models.sort(Comparator.comparingDouble(model -> -model.logWeight));
        double[] residuals = Vectors.tabulate(
                runs.length,
                i -> errors[i] / Math.sqrt(others[i] + Math.pow(models.get(0).deviation(rows[i]), 2)));
        return new Scatter(features, List.copyOf(models), residuals);
    }

    /** By the likeliest model, at a point with this prediction. */
    public double deviation(double[] point, double mean) {
        return models.get(0).deviation(varies() ? row(features, point, mean) : new double[] {1});
    }

    /** Whether the likeliest model changes from place to place. */
    public boolean varies() {
        return models.get(0).terms.length > 1;
    }

    /** How many runs showed it; 0 if it was known. */
    public int runs() {
        return residuals.length;
    }

    /** Whether the runs' residuals could be normal. */
    public boolean normal() {
        DescriptiveStatistics shape = new DescriptiveStatistics(residuals);
        return !(Math.abs(shape.getSkewness()) * Math.sqrt(runs() / 6.0) > SKEWED
                || Math.abs(shape.getKurtosis()) * Math.sqrt(runs() / 24.0) > HEAVY);
    }

    Draws draws(int count, Seed seed) {
        UniformRandomProvider random = seed.random();
        ContinuousSampler gaussian = ZigguratSampler.NormalizedGaussian.of(random);
        double[] weights = Vectors.of(models, model -> Math.exp(model.logWeight - models.get(0).logWeight));
        DiscreteSampler choice = GuideTableDiscreteSampler.of(random, weights);
        List<Model> drawn = IntStream.range(0, count)
                .mapToObj(k -> models.get(choice.sample()))
                .map(model -> new Model(
                        model.terms,
                        MathArrays.ebeAdd(
                                model.slopes,
                                model.covariance.times(Vectors.tabulate(model.terms.length, j -> gaussian.sample()))),
                        model.covariance,
                        0))
                .toList();
        return (point, mean) -> {
            double[] row = row(features, point, mean);
            return Vectors.tabulate(count, k -> drawn.get(k).deviation(row));
        };
    }

    private static double[] row(List<Feature> features, double[] point, double mean) {
        int count = features.size();
        double[] row = new double[1 + 2 * count];
        row[0] = 1;
        for (int j = 0; j < count; j++) {
            row[1 + j] = features.get(j).at(j == count - 1 ? mean : point[j]);
            row[1 + count + j] = row[1 + j] * row[1 + j] - 1;
        }
        return row;
    }

    /**
     * Errors that are normal, with the scatter's variance and others of their own.
     *
     * @param usual the logarithm of the scatter's variance, roughly
     */
    private record Regression(double[][] rows, double[] errors, double[] others, double usual) {
        /** By Fisher's scoring. */
        Model fit(int[] terms, double spread, double prior) {
            int size = terms.length;
            double[] slopes = new double[size];
            slopes[0] = usual;
            for (int round = 0; ; round++) {
                double[] information = new double[size * size];
                double[] score = new double[size];
                double logPosterior = Math.log(prior);
                for (int k = 0; k < size; k++) {
                    double width = k == 0 ? CONSTANT_SPREAD : spread;
                    double z = (slopes[k] - (k == 0 ? usual : 0)) / width;
                    information[k * (size + 1)] = 1 / (width * width);
                    score[k] = -z / width;
                    logPosterior -= z * z / 2 + Math.log(width);
                }
                for (int i = 0; i < rows.length; i++) {
                    double[] own = MathEx.slice(rows[i], terms);
                    double scatter = Math.exp(MathEx.dot(own, slopes));
                    double variance = scatter + others[i];
                    double share = scatter / variance;
                    logPosterior -= (Math.log(variance) + errors[i] * errors[i] / variance) / 2;
                    MathEx.axpy(share * (errors[i] * errors[i] / variance - 1) / 2, own, score);
                    for (int k = 0; k < information.length; k++) {
                        information[k] += share * share * own[k / size] * own[k % size] / 2;
                    }
                }
                Cholesky precision = Cholesky.jittered(information, size, 1e-12);
                double[] step = precision.solve(score);
                if (round == ROUNDS || MathEx.norm(step) < 1e-3) {
                    return new Model(
                            terms,
                            slopes,
                            Cholesky.jittered(precision.inverse(), size, 1e-15),
                            logPosterior - precision.logDeterminant() / 2);
                }
                MathEx.axpy(0.7 / Math.max(1, MathEx.norm(step)), step, slopes);
            }
        }
    }
}
