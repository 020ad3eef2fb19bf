package dev.longshot.models.design;

import dev.longshot.dynamics.Seed;
import dev.longshot.models.internal.gp.Classifier;
import dev.longshot.models.internal.gp.Clipping;
import dev.longshot.models.internal.gp.CovarianceKernel;
import dev.longshot.models.internal.gp.Fit;
import dev.longshot.models.internal.gp.OutputScale;
import dev.longshot.models.internal.gp.Repeats;
import dev.longshot.models.internal.math.GaussianMixture;
import dev.longshot.models.internal.math.Indices;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;
import smile.math.MathEx;

/** The Gaussian processes of one set of runs. Each is fitted when it is first needed. */
final class Fits {
    /** Runs that agree within this share of their ranges, in the inputs and in the output, are copies of one. */
    private static final double COPY = 5e-5;

    /** A threshold gets a fit of its own if some outputs are this many times as far from it as the usual ones. */
    private static final double FAR = 100;

    /** That fit takes at their word the outputs within this many times the usual distance. */
    private static final double NEAR = 3;

    private static final int USUAL_DRAWS = 200;

    /** A standardised level that no surrogate reaches. */
    private static final double UNREACHED = 1e9;

    private final Inputs inputs;
    private final Goal goal;
    private final Seed seed;
    private final Workers workers;
    private final double[][] points;
    private final double[] outputs;
    private final double[][] failed;
    private final Plateaus plateaus;
    private final double floor;
    private final double cap;
    private final Map<Double, Boundary> boundaries = new HashMap<>();
    private List<Fit> overall = List.of();
    private @Nullable Boundary failures;

    Fits(Inputs inputs, Runs runs, Goal goal, Seed seed, Workers workers) {
        this.inputs = inputs;
        this.goal = goal;
        this.seed = seed;
        this.workers = workers;
        Runs distinct = withoutCopies(runs.completed(), inputs);
        points = distinct.scaled(inputs);
        outputs = distinct.outputs();
        failed = runs.where(i -> Double.isInfinite(runs.outputs()[i])).scaled(inputs);
        plateaus = new Plateaus(points, outputs);
        double least = inputs.countable() ? Double.NEGATIVE_INFINITY : plateaus.limit(-1, goal.thresholds());
        double most = inputs.countable() ? Double.POSITIVE_INFINITY : plateaus.limit(1, goal.thresholds());
        boolean enough = between(least, most).length >= 3 && distinctBetween(least, most) > 1;
        floor = enough ? least : Double.NEGATIVE_INFINITY;
        cap = enough ? most : Double.POSITIVE_INFINITY;
    }

    /** The outputs of the completed runs, without copies. */
    double[] outputs() {
        return outputs;
    }

    /** How many runs failed. */
    int failed() {
        return failed.length;
    }

    /** How many places those were run at. */
    int places() {
        return Repeats.groups(points, COPY).size();
    }

    /** The plausible fits to all the outputs, the best first. */
    synchronized List<Fit> plausible() {
        if (overall.isEmpty()) {
            overall = fitted(floor, cap, Double.NaN, List.of(CovarianceKernel.values()));
        }
        return plausible(overall);
    }

    Fit best() {
        return plausible().get(0);
    }

    /** The fit to all the outputs that has the Gaussian kernel. */
    Fit smooth() {
        return overall.stream()
                .filter(fit -> fit.process().covariance().kernel() == CovarianceKernel.GAUSSIAN)
                .findFirst()
                .orElseGet(() -> fitted(floor, cap, Double.NaN, List.of(CovarianceKernel.GAUSSIAN))
                        .get(0));
    }

    /** The surrogate's boundary of the event with this threshold. */
    synchronized Boundary at(double threshold) {
        return boundaries.computeIfAbsent(threshold, this::boundary);
    }

    /** If any run failed, the boundary of the region where runs do. */
    synchronized Optional<Boundary> failures() {
        if (failures == null && failed.length > 0) {
            Classifier learned = Classifier.of(failed, points, seed.child("failures"), workers);
            failures = new Boundary(
                    List.of(Fit.of(learned.process(), new OutputScale(false, 0, 1), 0)), learned.level(), false);
        }
        return Optional.ofNullable(failures);
    }

    /** The chance that a run fails, at each of some scaled points. */
    double[] chancesOfFailure(double[][] at) {
        return failures()
                .map(edge -> Vectors.tabulate(
                        at.length, edge.chanceBeyond(1, edge.process().marginals(at, workers), 1)))
                .orElseGet(() -> new double[at.length]);
    }

    private Boundary boundary(double threshold) {
        boolean upper = goal.side() == Event.Side.UPPER;
        if (upper ? threshold > cap : threshold >= cap) {
            return new Boundary(plausible(), UNREACHED, false);
        }
        if (upper ? threshold <= floor : threshold < floor) {
            return new Boundary(plausible(), -UNREACHED, false);
        }
        OptionalDouble step = threshold == cap || threshold == floor
                ? OptionalDouble.empty()
                : plateaus.betweenSteps(goal.side(), threshold, inputs.countable());
        List<Fit> fits = step.isPresent() ? plausible() : focused(threshold);
        double level = fits.get(0).scale().standardised(step.orElse(threshold));
        return new Boundary(fits, Double.isFinite(level) ? level : -UNREACHED, step.isPresent() && !inputs.countable());
    }

    /** Outputs that span many orders would drown the small differences near a threshold, so there the far ones count as clipped. */
    private List<Fit> focused(double threshold) {
        Fit best = best();
        double[][] usual = GaussianMixture.centred(inputs.dimension(), 1)
                .draw(USUAL_DRAWS, seed.child("usual").random());
        double[] means = best.process().means(inputs.scaledFromScores(usual));
        double distance =
                MathEx.median(Vectors.map(means, mean -> Math.abs(best.scale().natural(mean) - threshold)));
        double[] gaps = Vectors.map(outputs, output -> Math.abs(output - threshold));
        Arrays.sort(gaps);
        int fewest = 2 * inputs.dimension() + 4;
        if (best.scale().logarithmic() || gaps.length <= fewest || gaps[gaps.length - 1] < FAR * distance) {
            return plausible();
        }
        double reach = Math.max(NEAR * distance, gaps[fewest]);
        double least = Math.max(floor, threshold - reach);
        double most = Math.min(cap, threshold + reach);
        return distinctBetween(least, most) < 3
                ? plausible()
                : plausible(fitted(least, most, threshold, List.of(CovarianceKernel.values())));
    }

    private List<Fit> fitted(double least, double most, double focus, List<CovarianceKernel> kernels) {
        int[] free = between(least, most);
        int[] clipped = Indices.where(outputs.length, i -> outputs[i] <= least || outputs[i] >= most);
        Clipping clipping =
                new Clipping(least, most, focus, MathEx.slice(points, clipped), MathEx.slice(outputs, clipped));
        // A surrogate of the logarithm would call a threshold at or below 0 impossible.
        boolean positive = MathEx.min(outputs) > 0 && goal.thresholds().stream().allMatch(threshold -> threshold > 0);
        return Fit.all(MathEx.slice(points, free), MathEx.slice(outputs, free), kernels, positive, seed, workers)
                .stream()
                .map(fit -> fit.given(clipping))
                .toList();
    }

    private int[] between(double least, double most) {
        return Indices.where(outputs.length, i -> least < outputs[i] && outputs[i] < most);
    }

    private long distinctBetween(double least, double most) {
        return Arrays.stream(MathEx.slice(outputs, between(least, most)))
                .distinct()
                .count();
    }

    private static List<Fit> plausible(List<Fit> fits) {
        return fits.stream()
                .filter(fit -> fit.cost() <= fits.get(0).cost() + Fit.PLAUSIBLE)
                .toList();
    }

    /** A row that was pasted twice would pass for proof that there is no noise. */
    private static Runs withoutCopies(Runs runs, Inputs inputs) {
        double[] outputs = runs.outputs();
        double same = COPY * (MathEx.max(outputs) - MathEx.min(outputs));
        boolean[] copy = new boolean[runs.size()];
        for (List<Integer> group : Repeats.groups(runs.scaled(inputs), COPY)) {
            for (int k = 1; k < group.size(); k++) {
                double output = outputs[group.get(k)];
                copy[group.get(k)] =
                        group.stream().limit(k).anyMatch(earlier -> Math.abs(outputs[earlier] - output) <= same);
            }
        }
        return runs.where(i -> !copy[i]);
    }
}
