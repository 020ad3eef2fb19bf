package dev.longshot.pipeline;

import dev.longshot.datasets.Npz;
import dev.longshot.sampling.Ancestry;
import dev.longshot.sampling.Clones;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Tail;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What is kept of an estimator's run.
 *
 * @param estimates one per level
 * @param replicates each replicate's estimates, for the user's thresholds alone
 * @param rungs the weights that answered each level, counted from 0; empty for Monte Carlo
 * @param steps the particle-steps behind the replicates
 */
record Findings(
        List<Estimate> estimates,
        double[][] replicates,
        List<SelectionSummary> selections,
        List<Integer> rungs,
        @Nullable Ancestry ancestry,
        long steps) {
    /** The replicates are many, and are stored as an array; the rest is JSON. */
    static final Stage.Codec<Findings> CODEC = new Stage.Codec<>(
            findings -> Npz.empty()
                    .put("json", Json.write(findings.withReplicates(new double[0][])))
                    .put("replicates", findings.replicates),
            archive -> Json.read(archive.text("json"), Findings.class)
                    .withReplicates(archive.array("replicates").rows()));

    static Stage.Done<Findings> of(Tail tail, Levels levels) {
        double[][] replicates = tail.replicates().stream()
                .map(run -> Arrays.copyOf(run.probabilities(), levels.thresholds()))
                .toArray(double[][]::new);
        Findings findings = new Findings(
                tail.estimates(),
                replicates,
                SelectionSummary.of(tail.replicates()),
                tail.rungs(),
                Ancestry.pooled(tail.replicates()).orElse(null),
                tail.estimatorSteps());
        return new Stage.Done<>(findings, tail.estimatorSteps() + tail.setupSteps());
    }

    Findings with(List<Estimate> revised) {
        return new Findings(revised, replicates, selections, rungs, ancestry, steps);
    }

    Clones clones(Clones.Origin origin) {
        return SelectionSummary.total(origin, selections.stream().flatMap(selection -> selection.clones().stream()));
    }

    /** The mean share of the particles that a selection prunes. */
    double pruningRatio() {
        return selections.stream()
                .mapToDouble(SelectionSummary::pruned)
                .average()
                .orElse(0);
    }

    /** How many times as many trajectories Monte Carlo would need for this standard error; NaN where there is none. */
    double gain(Estimate estimate, int stepsPerTrajectory) {
        double relativeError = estimate.standardError() / estimate.probability();
        double gain = (1 - estimate.probability())
                / estimate.probability()
                * stepsPerTrajectory
                / (relativeError * relativeError * (double) steps);
        return Double.isFinite(gain) ? gain : Double.NaN;
    }

    private Findings withReplicates(double[][] rows) {
        return new Findings(estimates, rows, selections, rungs, ancestry, steps);
    }
}
