package dev.longshot.models.design;

import dev.longshot.dynamics.Seed;
import dev.longshot.models.internal.gp.Classifier;
import dev.longshot.models.internal.gp.Covariance;
import dev.longshot.models.internal.gp.CovarianceKernel;
import dev.longshot.models.internal.gp.Fit;
import dev.longshot.models.internal.gp.GaussianProcess;
import dev.longshot.models.internal.gp.Hyperparameters;
import dev.longshot.models.internal.gp.OutputScale;
import dev.longshot.models.internal.gp.Repeats;
import dev.longshot.models.internal.gp.Response;
import dev.longshot.models.internal.gp.RunSample;
import dev.longshot.models.internal.gp.Scatter;
import dev.longshot.models.internal.gp.ScatteredResponse;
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
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import smile.math.MathEx;

/** The Gaussian processes of one output. Each is fitted when it is first needed. */
final class Fits {
    /** A standardised level that no surrogate reaches. */
    static final double UNREACHED = 1e9;

    /** Runs that agree within this share of their ranges, in the inputs and in the output, are copies of one. */
    private static final double COPY = 5e-5;

    /** A threshold gets a fit of its own if some outputs are this many times as far from it as the usual ones. */
    private static final double FAR = 100;

    /** That fit takes at their word the outputs within this many times the usual distance. */
    private static final double NEAR = 3;

    private static final int USUAL_DRAWS = 200;

    /** A fit with a process of each input is tried from this leave-one-out error on, and up to this product of the runs and the processes. */
    private static final double ROUGH = 0.02;

    private static final int MOST_ADDITIVE = 3_000;

    /** An output with two values is taken for a label from this many runs on. */
    private static final int FEWEST_LABELS = 6;

    private final Inputs inputs;
    private final Goal goal;
    private final Seed seed;
    private final Workers workers;
    private final Transforms transforms;
    private final RunSample runs;
    private final double[] outputs;
    private final Plateaus plateaus;
    private final Output about;

    /** The two outputs, the lower first, if the runs say only which they had. A run that failed is infinite. */
    private final double[] labels;

    private final double floor;
    private final double cap;
    private final Map<Double, Boundary> boundaries = new HashMap<>();
    private Transforms.@Nullable Fitted overall;

    /**
     * Which output it is.
     *
     * @param name empty if it is the only one
     * @param column where a point has the score of its scatter
     * @param scattered whether that is part of the outcome
     */
    record Output(String name, int column, boolean scattered) {}

    /** @param given the completed runs; and, if all of those gave the same, any that failed, with an infinite output */
    Fits(Inputs inputs, RunSample given, Goal goal, Output about, Seed seed, Workers workers) {
        this.inputs = inputs;
        this.goal = goal;
        this.about = about;
        this.seed = seed;
        this.workers = workers;
        double[] values = Arrays.stream(given.outputs())
                .map(value -> value + 0.0)
                .distinct()
                .sorted()
                .toArray();
        boolean labelled = values.length == 2
                && (Double.isInfinite(values[1] - values[0])
                        || (given.plain()
                                && given.size() >= FEWEST_LABELS
                                && (!inputs.countable() || about.scattered)));
        labels = labelled ? values : new double[0];
        // Repeated runs whose outcome is partly chance may well agree.
        runs = labelled ? given : withoutCopies(given);
        RunSample target = runs.slice(runs.at(0));
        outputs = target.outputs();
        plateaus = new Plateaus(target.points(), outputs);
        transforms = new Transforms(runs, goal.thresholds(), about.scattered, seed, workers);
        boolean clips = runs.plain() && !inputs.countable();
        double least = clips ? plateaus.limit(-1, goal.thresholds()) : Double.NEGATIVE_INFINITY;
        double most = clips ? plateaus.limit(1, goal.thresholds()) : Double.POSITIVE_INFINITY;
        floor = transforms.distinctBetween(least, most) > 2 ? least : Double.NEGATIVE_INFINITY;
        cap = transforms.distinctBetween(least, most) > 2 ? most : Double.POSITIVE_INFINITY;
    }

    String name() {
        return about.name;
    }

    /** The runs, without copies. */
    RunSample runs() {
        return runs;
    }

    /** The outputs of those of the target fidelity. */
    double[] outputs() {
        return outputs;
    }

    /** How many places they were all run at. */
    int places() {
        return Repeats.groups(runs.points(), COPY).size();
    }

    boolean constant() {
        return MathEx.min(outputs) == MathEx.max(outputs);
    }

    boolean labelled() {
        return labels.length > 0;
    }

    /** Whether its responses take the score of a scatter. */
    boolean scattered() {
        return labelled() ? response(best()) instanceof ScatteredResponse : about.scattered;
    }

    /** The plausible fits to all the outputs, the best first. */
    List<Fit> plausible() {
        return overall().plausible();
    }

    Fit best() {
        return plausible().get(0);
    }

    Response response(Fit fit) {
        return response(overall(), fit);
    }

    /**
     * The fit for shares of the variance. One process is slow to learn a sum of terms that each have few inputs, so where it is rough, one
     * with a further process of each input may take its place.
     */
    Fit forVariance() {
        Fit best = best();
        boolean affordable = runs.size() * (inputs.dimension() + 1) <= MOST_ADDITIVE
                && runs.size() <= Fit.MAX_RUNS
                && runs.cheaper() == 0;
        if (!affordable
                || inputs.dimension() < 2
                || labelled()
                || constant()
                || about.scattered
                || best.clipping().outputs().length > 0
                || best.error() < ROUGH * MathEx.sd(outputs)) {
            return best;
        }
        Fit additive =
                new Hyperparameters(runs, best.scale().logarithmic(), seed.child("additive"), workers).additive();
        return additive.cost() < best.cost() && additive.error() < best.error() ? additive : best;
    }

    /** The fit to all the outputs that has the Gaussian kernel. */
    Fit smooth() {
        return transforms.smooth(overall());
    }

    /** The surrogate's boundary of the event with this threshold. */
    synchronized Boundary at(double threshold) {
        return boundaries.computeIfAbsent(threshold, this::boundary);
    }

    private synchronized Transforms.Fitted overall() {
        if (overall == null) {
            overall = labelled()
                    ? classified()
                    : constant() ? unchanging() : transforms.best(floor, cap, Double.NaN, true);
        }
        return overall;
    }

    private Transforms.Fitted classified() {
        Function<Double, double[][]> side =
                label -> runs.slice(Indices.where(runs.size(), i -> runs.outputs()[i] == label))
                        .points();
        Classifier learned =
                Classifier.thorough(side.apply(labels[1]), side.apply(labels[0]), runs.nominal(), seed, workers);
        // Where only failures are known, the output is 1 for a run that fails.
        Fit fit = Double.isInfinite(labels[1] - labels[0])
                ? learned.fit(Double.isInfinite(labels[0]) ? 1 : 0, Double.isInfinite(labels[0]) ? 0 : 1)
                : learned.fit(labels[0], labels[1]);
        Scatter chance = Scatter.known(Math.sqrt(learned.process().covariance().noise()));
        return new Transforms.Fitted(List.of(fit), any -> Optional.of(chance).filter(some -> !learned.sharp()));
    }

    private Transforms.Fitted unchanging() {
        double[] lengths = Vectors.tabulate(inputs.dimension(), j -> 10);
        RunSample target = runs.slice(runs.at(0));
        GaussianProcess flat = new GaussianProcess(
                new Covariance(CovarianceKernel.GAUSSIAN, 1e-20, lengths, 1e-20),
                target.points(),
                new double[target.size()]);
        return new Transforms.Fitted(
                List.of(Fit.of(flat, new OutputScale(false, outputs[0], 1), 0)), any -> Optional.empty());
    }

    private Response response(Transforms.Fitted fitted, Fit fit) {
        return fitted.scatter()
                .apply(fit)
                .<Response>map(scatter -> new ScatteredResponse(fit.process(), scatter, about.column, Input.REACH))
                .orElse(fit.process());
    }

    private Boundary boundary(double threshold) {
        boolean upper = goal.side() == Event.Side.UPPER;
        double least = labelled() ? labels[0] : constant() ? outputs[0] : floor;
        double most = labelled() ? labels[1] : constant() ? outputs[0] : cap;
        if (upper ? threshold > most : threshold >= most) {
            return boundary(overall(), UNREACHED, false);
        }
        if (upper ? threshold <= least : threshold < least) {
            return boundary(overall(), -UNREACHED, false);
        }
        if (labelled()) {
            return boundary(overall(), best().labels().orElseThrow().level(), false);
        }
        OptionalDouble step = threshold == cap || threshold == floor || !runs.plain()
                ? OptionalDouble.empty()
                : plateaus.betweenSteps(goal.side(), threshold, inputs.countable(), best());
        Transforms.Fitted fitted = step.isPresent() ? overall() : focused(threshold);
        double level = fitted.fits().get(0).scale().standardised(step.orElse(threshold));
        return boundary(fitted, Double.isFinite(level) ? level : -UNREACHED, step.isPresent() && !inputs.countable());
    }

    private Boundary boundary(Transforms.Fitted fitted, double level, boolean tied) {
        List<Response> responses =
                fitted.plausible().stream().map(fit -> response(fitted, fit)).toList();
        return new Boundary(
                responses, level, List.of(new Boundary.Part(this, fitted.fits().get(0), responses.get(0), tied)));
    }

    /** Outputs that span many orders would drown the small differences near a threshold, so there the far ones count as clipped. */
    private Transforms.Fitted focused(double threshold) {
        Fit best = best();
        if (best.clipping().clamp(threshold) != threshold) {
            // It lies within a plateau that is only nearly flat.
            return transforms.best(floor, cap, Double.NaN, false);
        }
        double[][] usual = GaussianMixture.centred(inputs.dimension(), 1)
                .draw(USUAL_DRAWS, seed.child("usual").random());
        double[] means = best.process().means(inputs.scaledFromScores(usual));
        double distance =
                MathEx.median(Vectors.map(means, mean -> Math.abs(best.scale().natural(mean) - threshold)));
        double[] gaps = Vectors.map(outputs, output -> Math.abs(output - threshold));
        Arrays.sort(gaps);
        int fewest = 2 * inputs.dimension() + 4;
        if (!runs.plain()
                || best.scale().logarithmic()
                || gaps.length <= fewest
                || gaps[gaps.length - 1] < FAR * distance) {
            return overall();
        }
        double reach = Math.max(NEAR * distance, gaps[fewest]);
        double least = Math.max(floor, threshold - reach);
        double most = Math.min(cap, threshold + reach);
        return transforms.distinctBetween(least, most) < 3 ? overall() : transforms.best(least, most, threshold, false);
    }

    /** A row that was pasted twice would pass for proof that there is no noise. */
    private static RunSample withoutCopies(RunSample runs) {
        double[] outputs = runs.outputs();
        double same = COPY * (MathEx.max(outputs) - MathEx.min(outputs));
        boolean[] copy = new boolean[runs.size()];
        for (List<Integer> group : Repeats.groups(runs.points(), COPY)) {
            for (int k = 1; k < group.size(); k++) {
                int run = group.get(k);
                copy[run] = group.stream()
                        .limit(k)
                        .anyMatch(earlier -> runs.fidelities()[earlier] == runs.fidelities()[run]
                                && Math.abs(outputs[earlier] - outputs[run]) <= same);
            }
        }
        return runs.slice(Indices.where(runs.size(), i -> !copy[i]));
    }
}
