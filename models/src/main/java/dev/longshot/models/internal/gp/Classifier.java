package dev.longshot.models.internal.gp;

import dev.longshot.dynamics.Seed;
import dev.longshot.models.internal.math.Indices;
import dev.longshot.models.internal.math.Normal;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.apache.commons.math3.util.MathArrays;
import org.apache.commons.rng.sampling.PermutationSampler;
import smile.math.MathEx;

/**
 * Learns a region from points that are known to lie in it or not: it is where a smooth function, with some noise, exceeds a level.
 * Expectation propagation (Rasmussen and Williams, section 3.6) turns each label into an observation with a noise of its own, so the
 * result is an ordinary process.
 *
 * @param level that which the prior exceeds as often as the points lie in the region
 */
public record Classifier(GaussianProcess process, double level) {
    private static final int MOST_OF_EACH = 150;
    private static final int ROUNDS = 16;
    private static final double DAMPING = 0.6;
    private static final double LEAST_PRECISION = 1e-4;

    /** A regression on the labels tells which axes matter. It must jump at the edge, so its lengths are tried at these multiples. */
    private static final double[] STRETCHES = {1.5, 5, 15};

    /** For a sharp edge, and for labels that are partly chance. */
    private static final double[] NOISES = {1e-5, 0.5};

    /** For the edge of a region that is known to be sharp, from a few of the scaled points on each side. Each side has at least one. */
    public static Classifier of(double[][] inside, double[][] outside, boolean[] nominal, Seed seed, Workers workers) {
        return fitted(
                some(inside, MOST_OF_EACH, seed.child("inside")),
                some(outside, MOST_OF_EACH, seed.child("outside")),
                nominal,
                seed,
                workers);
    }

    /** For an answer that rests on the labels alone. It takes more points, and from both sides alike unless the edge is sharp. */
    public static Classifier thorough(
            double[][] inside, double[][] outside, boolean[] nominal, Seed seed, Workers workers) {
        double share = (double) Fit.MAX_RUNS / (inside.length + outside.length);
        Classifier alike = fitted(
                some(inside, (int) Math.ceil(share * inside.length), seed.child("inside")),
                some(outside, (int) Math.ceil(share * outside.length), seed.child("outside")),
                nominal,
                seed,
                workers);
        return share >= 1 || !alike.sharp()
                ? alike
                : fitted(alike.telling(inside, 1), alike.telling(outside, -1), nominal, seed, workers);
    }

    /** Whether the labels follow from the points, and are not partly chance. */
    public boolean sharp() {
        return process.covariance().noise() == NOISES[0];
    }

    /** As a fit of an output that has one value outside the region, and another in it. */
    public Fit fit(double outside, double inside) {
        return Fit.of(process, new OutputScale(false, 0, 1), 0).labelled(new Fit.Labels(level, outside, inside));
    }

    /** The points of one side that it is least sure of. */
    private double[][] telling(double[][] points, int sign) {
        GaussianProcess.Marginals seen = process.marginals(points);
        int[] order = Indices.ascending(
                Vectors.tabulate(points.length, i -> sign * (seen.means()[i] - level) / seen.deviations()[i]));
        return MathEx.slice(points, Arrays.copyOf(order, Math.min(order.length, Fit.MAX_RUNS / 2)));
    }

    /** The settings are those that best predict the labels that are left out. */
    private static Classifier fitted(
            double[][] inside, double[][] outside, boolean[] nominal, Seed seed, Workers workers) {
        double[][] points = Vectors.concatRows(inside, outside);
        double[] signs = Vectors.tabulate(points.length, i -> i < inside.length ? 1 : -1);
        RunSample labels = new RunSample(points, signs, new double[signs.length], new int[signs.length], 0, nominal);
        double[] lengths = new Hyperparameters(labels, false, seed, workers)
                .fits(List.of(CovarianceKernel.MATERN_32))
                .get(0)
                .process()
                .covariance()
                .lengths();
        double level = Normal.STANDARD.inverseSurvivalProbability((double) inside.length / points.length);
        List<Scored> tried = workers.map(STRETCHES.length * NOISES.length, index -> {
            double[] stretched = MathArrays.scale(STRETCHES[index % STRETCHES.length], lengths);
            double noise = NOISES[index / STRETCHES.length];
            return propagate(
                    new Covariance(CovarianceKernel.MATERN_52, 1, stretched, noise, nominal), points, signs, level);
        });
        return new Classifier(
                Collections.max(tried, Comparator.comparingDouble(Scored::score))
                        .process(),
                level);
    }

    /** @param score the log probability of each label, given the others */
    private record Scored(GaussianProcess process, double score) {}

    private static Scored propagate(Covariance covariance, double[][] points, double[] signs, double level) {
        double[] precisions = new double[points.length];
        Arrays.fill(precisions, LEAST_PRECISION);
        double[] pulls = new double[points.length];
        for (int round = 0; ; round++) {
            double[] values = MathArrays.ebeDivide(pulls, precisions);
            double[] noises = Vectors.map(precisions, precision -> 1 / precision);
            GaussianProcess process = new GaussianProcess(covariance, points, values, ObservationErrors.known(noises));
            GaussianProcess.LeftOut left = process.leaveOneOut();
            double score = 0;
            for (int i = 0; i < points.length; i++) {
                // These are of the function with its noise, whose sign the label gives exactly.
                double mean = values[i] - left.errors()[i];
                double variance =
                        Math.max(covariance.noise(), left.deviations()[i] * left.deviations()[i] - 1 / precisions[i]);
                double margin = Math.max(-8, signs[i] * (mean - level) / Math.sqrt(variance));
                double chance = Normal.STANDARD.cumulativeProbability(margin);
                double ratio = Normal.STANDARD.density(margin) / chance;
                double kept = 1 - ratio * (margin + ratio);
                double precision = Math.max(LEAST_PRECISION, (1 / kept - 1) / variance);
                double pull =
                        (mean + signs[i] * Math.sqrt(variance) * ratio) * (precision + 1 / variance) - mean / variance;
                precisions[i] += DAMPING * (precision - precisions[i]);
                pulls[i] += DAMPING * (pull - pulls[i]);
                score += Math.log(chance);
            }
            if (round == ROUNDS) {
                return new Scored(process, score);
            }
        }
    }

    private static double[][] some(double[][] points, int most, Seed seed) {
        return points.length <= most
                ? points
                : MathEx.slice(points, new PermutationSampler(seed.random(), points.length, most).sample());
    }
}
