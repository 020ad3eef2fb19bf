package dev.longshot.pipeline;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.dynamics.OrnsteinUhlenbeck;
import dev.longshot.dynamics.Seed;
import dev.longshot.pipeline.internal.estimate.ResultJson;
import dev.longshot.pipeline.internal.estimate.TailJson;
import dev.longshot.sampling.Histories;
import dev.longshot.sampling.Workers;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs that are given little or nothing. Comparisons allow four standard errors: a false alarm in 1 of 10,000 seeds. */
class TuningTest {
    @TempDir
    Path folder;

    private static void assertAgrees(double truth, ResultJson.Row row) {
        assertTrue(row.reliable(), row::toString);
        assertEquals(truth, row.probability(), 4 * row.standardError(), row::toString);
    }

    private static long trajectories(TailJson result) {
        return (result.cost().estimatorSteps()
                        + result.cost().setupSteps()
                        + result.cost().comparisonSteps())
                / result.cost().stepsPerTrajectory();
    }

    @Test
    void aBudgetIsKeptAndNearlyUsed() throws IOException {
        Shell shell = new Shell(folder);
        shell.run(
                        "run",
                        "system: {type: lorenz96}\nevent: {thresholds: [1737]}\nestimator: {budget: 60000, weights: {rounds: 3}, cloning: {type: random}}")
                .succeeded();
        assertAgrees(2.21e-4, shell.result().estimates().get(0));
        assertTrue(trajectories(shell.result()) <= 60_000 && trajectories(shell.result()) > 59_000);
        for (String key :
                List.of("particles", "replicates", "selections", "pilot", "cloning.noise", "weights.target")) {
            assertTrue(shell.read("config.yaml").contains("# estimator." + key + " was chosen"), key);
        }
        for (String figure : List.of("genealogy", "rare-paths", "self-similarity", "gain")) {
            assertTrue(shell.read("figures/" + figure + ".svg").contains("<svg"));
        }
    }

    @Test
    void thresholdsFarApartGetALadderThatTheResolvedConfigurationRepeats() throws IOException {
        Shell shell = new Shell(folder);
        shell.run(
                        "run",
                        "system: {type: ornstein-uhlenbeck}\nevent: {tail: lower, thresholds: [-2, -4]}\nestimator: {budget: 200000, weights: {rounds: 3}}")
                .succeeded();
        assertAgrees(2.1539e-3, shell.result().estimates().get(0));
        assertAgrees(5.6694e-9, shell.result().estimates().get(1));
        assertEquals(
                List.of(0, 1),
                shell.result().estimates().stream().map(ResultJson.Row::rung).toList());
        assertTrue(trajectories(shell.result()) <= 200_000);

        String replicates = shell.read("replicates.csv");
        Shell again = new Shell(Files.createDirectory(folder.resolve("again")));
        again.run("run", shell.read("config.yaml"), "--threads", "1").succeeded();
        assertEquals(replicates, again.read("replicates.csv"));
    }

    @Test
    void aCertainEventHasProbabilityOne() throws IOException {
        Shell shell = new Shell(folder);
        shell.run("run", Shell.SMALL_OU, "--set", "event.thresholds=-50").succeeded();
        assertEquals(1, shell.result().estimates().get(0).probability(), 1e-12);
    }

    @Test
    void oneReplicateHasAnErrorToo() throws IOException {
        Shell shell = new Shell(folder);
        shell.run("run", Shell.SMALL_OU + "estimator: {particles: 20000, replicates: 1}")
                .succeeded();
        assertAgrees(2.1539e-3, shell.result().estimates().get(1));
    }

    @Test
    void theNoiseCheckSeesABiasThatThePilotCannot() throws IOException {
        Shell shell = new Shell(folder);
        shell.run(
                        "run",
                        "system: {type: lorenz96}\nevent: {thresholds: [1700]}\nestimator: {budget: 40000, cloning: {noise: 2, perturb: all}}")
                .succeeded();
        assertTrue(
                shell.result().warnings().stream().anyMatch(warning -> warning.contains("noise check")),
                shell.result()::toString);
    }

    @Test
    void aBudgetOnTheCommandLineReplacesTheFilesReplicates() throws IOException {
        Shell shell = new Shell(folder);
        String config = Shell.SMALL_OU + "estimator: {type: monte-carlo, particles: 100, replicates: 3}";
        shell.run("run", config, "--set", "estimator.budget=1000").succeeded();
        assertEquals(1_000, trajectories(shell.result()));
    }

    @Test
    void pathsOfRecordedHistoriesCanSteerARun() throws IOException {
        Histories runs = Histories.record(OrnsteinUhlenbeck.standard(), 3_000, Seed.of(1), Workers.of(1));
        Path file = Files.write(
                folder.resolve("runs.csv"),
                IntStream.range(0, runs.times().length)
                        .mapToObj(t -> runs.times()[t]
                                + Arrays.stream(runs.values()[t])
                                        .mapToObj(value -> "," + value)
                                        .collect(Collectors.joining()))
                        .toList());
        Shell shell = new Shell(folder);
        Shell.Reply reply = Shell.call(
                        "paths",
                        file.toString(),
                        "--threshold",
                        "-3",
                        "--tail",
                        "lower",
                        "--out",
                        shell.out().toString())
                .succeeded();
        assertTrue(
                reply.out().contains("0 of 3,000 runs reached -3.0")
                        && reply.out().contains("Self-similarity holds"),
                reply.out());

        shell.run(
                        "run",
                        "system: {type: ornstein-uhlenbeck}\nevent: {tail: lower, thresholds: -3}\nestimator: {weights: {type: path, file: out/rare-path.csv}}")
                .succeeded();
        assertAgrees(9.2595e-6, shell.result().estimates().get(0));
        Shell.call(
                        "paths",
                        file.toString(),
                        "--threshold",
                        "-3",
                        "--out",
                        shell.out().toString())
                .refused("--tail lower");
    }

    @Test
    void tooFewRecordedRunsAreCounted() throws IOException {
        Path file = Files.writeString(folder.resolve("runs.csv"), "t,a,b,c\n0,1,1,1\n1,2,3,5\n");
        Shell.call("paths", file.toString(), "--threshold", "9", "--out", folder.toString())
                .refused("there are 3 runs", "needs 50");
    }

    @Test
    void theShippedExampleIsSelfSimilar() {
        assertTrue(Shell.call(
                        "paths",
                        "../examples/synthetic-relight.csv",
                        "--threshold",
                        "60",
                        "--tail",
                        "lower",
                        "--out",
                        folder.toString())
                .succeeded()
                .out()
                .contains("Self-similarity holds"));
    }
}
