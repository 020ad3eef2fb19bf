package dev.longshot.sampling.internal.plan;

import dev.longshot.sampling.Ancestry;
import dev.longshot.sampling.Clones;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Tail;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What is kept of an estimator's run. It is stored by its components' names.
 *
 * @param estimates one per level
 * @param replicates each replicate's estimates, for the user's thresholds alone
 * @param rungs the weights that answered each level, counted from 0; empty for Monte Carlo
 * @param steps the particle-steps behind the replicates
 */
public record TailSummary(
        List<Estimate> estimates,
        double[][] replicates,
        List<SelectionSummary> selections,
        List<Integer> rungs,
        @Nullable Ancestry ancestry,
        long steps)
        implements Summary {
    public static Stage.Done<TailSummary> of(Tail tail, Levels levels) {
        double[][] replicates = tail.replicates().stream()
                .map(run -> Arrays.copyOf(run.probabilities(), levels.thresholds()))
                .toArray(double[][]::new);
        TailSummary summary = new TailSummary(
                tail.estimates(),
                replicates,
                SelectionSummary.of(tail.replicates()),
                tail.rungs(),
                Ancestry.pooled(tail.replicates()).orElse(null),
                tail.estimatorSteps());
        return new Stage.Done<>(summary, tail.estimatorSteps() + tail.setupSteps());
    }

    /** That of runs which took these steps, and of which nothing is known. */
    public static Stage.Done<TailSummary> unreached(Event event, long steps) {
        List<Estimate> nothing = event.thresholds().stream()
                .map(threshold -> new Estimate(threshold, 0, Double.NaN, 0, 1, List.of()))
                .toList();
        return new Stage.Done<>(
                new TailSummary(nothing, new double[1][nothing.size()], List.of(), List.of(), null, steps), steps);
    }

    @Override
    public TailSummary tail() {
        return this;
    }

    public TailSummary with(List<Estimate> revised) {
        return new TailSummary(revised, replicates, selections, rungs, ancestry, steps);
    }

    public Clones clones(Clones.Origin origin) {
        return SelectionSummary.total(origin, selections.stream().flatMap(selection -> selection.clones().stream()));
    }

    /** The mean share of the particles that a selection prunes. */
    public double pruningRatio() {
        return selections.stream()
                .mapToDouble(SelectionSummary::pruned)
                .average()
                .orElse(0);
    }

    /** How many times as many trajectories Monte Carlo would need for this standard error; NaN without an interval. */
    public double gain(Estimate estimate, double stepsPerTrajectory) {
        double relativeError = estimate.standardError() / estimate.probability();
        double odds = (1 - estimate.probability()) / estimate.probability();
        double gain = odds * stepsPerTrajectory / (relativeError * relativeError * (double) steps);
        return Double.isFinite(gain) && !Bounds.only(estimate) ? gain : Double.NaN;
    }

    public TailSummary withReplicates(double[][] rows) {
        return new TailSummary(estimates, rows, selections, rungs, ancestry, steps);
    }
}
