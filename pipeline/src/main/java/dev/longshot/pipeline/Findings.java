package dev.longshot.pipeline;

import dev.longshot.datasets.Npz;
import dev.longshot.sampling.Clones;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Tail;
import java.util.Arrays;
import java.util.List;

/**
 * What is kept of an estimator's run.
 *
 * @param estimates one per level
 * @param replicates each replicate's estimates, for the user's thresholds alone
 */
record Findings(List<Estimate> estimates, double[][] replicates, List<SelectionSummary> selections) {
    static final Stage.Codec<Findings> CODEC = new Stage.Codec<>(
            findings -> Npz.empty()
                    .put("estimates", Json.write(findings.estimates))
                    .put("replicates", findings.replicates)
                    .put("selections", Json.write(findings.selections)),
            archive -> new Findings(
                    List.of(Json.read(archive.text("estimates"), Estimate[].class)),
                    archive.array("replicates").rows(),
                    List.of(Json.read(archive.text("selections"), SelectionSummary[].class))));

    static Stage.Done<Findings> of(Tail tail, Levels levels) {
        double[][] replicates = tail.replicates().stream()
                .map(run -> Arrays.copyOf(run.probabilities(), levels.thresholds()))
                .toArray(double[][]::new);
        return new Stage.Done<>(
                new Findings(tail.estimates(), replicates, SelectionSummary.of(tail.replicates())),
                tail.estimatorSteps());
    }

    Findings with(List<Estimate> revised) {
        return new Findings(revised, replicates, selections);
    }

    Clones clones(Clones.Origin origin) {
        return SelectionSummary.total(origin, selections.stream().flatMap(selection -> selection.clones().stream()));
    }
}
