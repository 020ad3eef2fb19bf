package dev.longshot.models.design;

import dev.longshot.dynamics.Seed;
import dev.longshot.models.internal.gp.Clipping;
import dev.longshot.models.internal.gp.CovarianceKernel;
import dev.longshot.models.internal.gp.Fit;
import dev.longshot.models.internal.gp.Hyperparameters;
import dev.longshot.models.internal.gp.RunSample;
import dev.longshot.models.internal.gp.Scatter;
import dev.longshot.models.internal.math.Indices;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import smile.math.MathEx;

/**
 * Chooses what a Gaussian process models: the output, its logarithm, or the output with a nearly flat floor or cap taken as clipped. The one with
 * the least leave-one-out error on the output's own scale wins. Where the first two are close, the likelihood decides between them.
 *
 * @param scattered whether the scatter is fitted too
 */
record Transforms(RunSample runs, List<Double> thresholds, boolean scattered, Seed seed, Workers workers) {
    private static final List<CovarianceKernel> KERNELS = List.of(CovarianceKernel.values());

    /** The logarithm is tried when the largest output is at least this many times the least. */
    private static final double WIDE_RANGE = 5;

    /** Errors are close within this factor. A few large outputs decide them, so they are noisy. */
    private static final double CLOSE = 1.3;

    /** Errors below this share of the outputs' deviation are no reason to change. */
    private static final double SLIGHT = 0.01;

    /** A nearly flat plateau has this share of the runs within this share of the range, and few in ten times as much. */
    private static final double PLATEAU_RUNS = 0.15;

    private static final double PLATEAU_WIDTH = 1e-3;

    /**
     * The fits under one transform.
     *
     * @param fits one for each kernel, the best first
     * @param scatter that of each, if it is part of the outcome
     */
    record Fitted(List<Fit> fits, Function<Fit, Optional<Scatter>> scatter) {
        List<Fit> plausible() {
            return fits.stream()
                    .filter(fit -> fit.cost() <= fits.get(0).cost() + Fit.PLAUSIBLE)
                    .toList();
        }

        double error() {
            return fits.get(0).error();
        }
    }

    /**
     * The best for outputs that are clipped at two values.
     *
     * @param focus the threshold that those were drawn about, or NaN
     * @param soft whether a nearly flat plateau may count as clipped too
     */
    Fitted best(double least, double most, double focus, boolean soft) {
        Fitted best = fitted(least, most, focus, false, KERNELS);
        double[] free = MathEx.slice(runs.outputs(), between(least, most));
        double slight = SLIGHT * best.fits.get(0).scale().deviation();
        // A surrogate of the logarithm would call a threshold at or below 0 impossible.
        if (MathEx.min(runs.outputs()) > 0
                && thresholds.stream().allMatch(threshold -> threshold > 0)
                && MathEx.max(free) > WIDE_RANGE * MathEx.min(free)) {
            Fitted logarithm = fitted(least, most, focus, true, KERNELS);
            boolean likelier = logarithm.fits.get(0).cost() < best.fits.get(0).cost();
            best = likelier ? better(logarithm, best, slight) : better(best, logarithm, slight);
        }
        double floor = Double.isFinite(least) ? least : plateau(-1);
        double cap = Double.isFinite(most) ? most : plateau(1);
        return soft && runs.plain() && (floor != least || cap != most) && distinctBetween(floor, cap) > 2
                ? better(best, fitted(floor, cap, focus, false, KERNELS), slight)
                : best;
    }

    /** The fit with the Gaussian kernel, under the transform of some others. */
    Fit smooth(Fitted others) {
        Fit best = others.fits.get(0);
        Clipping limits = best.clipping();
        return others.fits.stream()
                .filter(fit -> fit.process().covariance().kernel() == CovarianceKernel.GAUSSIAN)
                .findFirst()
                .orElseGet(() -> fitted(
                                limits.floor(),
                                limits.cap(),
                                limits.focus(),
                                best.scale().logarithmic(),
                                List.of(CovarianceKernel.GAUSSIAN))
                        .fits
                        .get(0));
    }

    long distinctBetween(double least, double most) {
        return Arrays.stream(MathEx.slice(runs.outputs(), between(least, most)))
                .distinct()
                .count();
    }

    private static Fitted better(Fitted usual, Fitted other, double slight) {
        return usual.error() <= Math.max(slight, CLOSE * other.error()) ? usual : other;
    }

    /** The inner edge of a nearly flat cap, for the sign 1, or floor, for −1. It is infinite if there is none. */
    private double plateau(int sign) {
        double[] heights = Vectors.scaled(runs.outputs(), sign);
        double top = MathEx.max(heights);
        double width = PLATEAU_WIDTH * (top - MathEx.min(heights));
        double[] flat =
                Arrays.stream(heights).filter(height -> height >= top - width).toArray();
        long near = Arrays.stream(heights)
                        .filter(height -> height >= top - 10 * width)
                        .count()
                - flat.length;
        return flat.length >= Math.max(5, PLATEAU_RUNS * heights.length) && 3 * near < flat.length
                ? sign * MathEx.min(flat)
                : sign * Double.POSITIVE_INFINITY;
    }

    private Fitted fitted(
            double least, double most, double focus, boolean logarithmic, List<CovarianceKernel> kernels) {
        RunSample free = runs.slice(between(least, most));
        RunSample clipped =
                runs.slice(Indices.where(runs.size(), i -> runs.outputs()[i] <= least || runs.outputs()[i] >= most));
        List<Fit> fits = new Hyperparameters(free, logarithmic, seed, workers).fits(kernels);
        double[] assumed = new double[free.size()];
        Fit first = fits.get(0);
        Optional<Scatter> varying = Optional.of(first)
                .filter(any -> scattered)
                .map(fit -> Scatter.of(fit.process(), i -> 0))
                .filter(Scatter::varies);
        if (varying.isPresent()) {
            // The runs that scatter more then count less.
            double[] means = first.process().means(free.points());
            Arrays.stream(free.at(0)).forEach(i -> assumed[i] = varying.get().deviation(free.points()[i], means[i]));
            double[] errors = Vectors.tabulate(
                    free.size(),
                    i -> Math.hypot(free.errors()[i], assumed[i] * first.scale().slope(free.outputs()[i])));
            fits = new Hyperparameters(free.with(free.outputs(), errors), logarithmic, seed, workers).fits(kernels);
        }
        Clipping clipping = new Clipping(least, most, focus, clipped.points(), clipped.outputs());
        Map<Fit, Scatter> scatters = new ConcurrentHashMap<>();
        return new Fitted(
                fits.stream().map(fit -> fit.given(clipping)).toList(),
                fit -> Optional.of(fit)
                        .filter(any -> scattered)
                        .map(own -> scatters.computeIfAbsent(
                                own, absent -> Scatter.of(own.unclipped(), i -> assumed[i] * assumed[i]))));
    }

    private int[] between(double least, double most) {
        return Indices.where(runs.size(), i -> least < runs.outputs()[i] && runs.outputs()[i] < most);
    }
}
