package dev.longshot.pipeline;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.pipeline.internal.design.DesignJson;
import dev.longshot.pipeline.internal.estimate.ResultJson;
import dev.longshot.pipeline.internal.estimate.TailJson;
import dev.longshot.pipeline.internal.store.StageStore;
import dev.longshot.pipeline.internal.support.Json;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.internal.splitting.BiasChecks;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PredictiveTest {
    static final String FULL = """
            seed: 1
            system: {type: kuramoto-sivashinsky, points: 32, length: 8pi, horizon: 150}
            event: {thresholds: [1.8, 2.0]}
            estimator:
              particles: 30
              replicates: 20
              selections: 3
              window: [110, 138]
              growth: 2
              tries: 2
              pilot: 600
              weights: {type: surrogate, lead: 30, points: 30}
              cloning: {type: gan, noise: 0.02}
            snapshots: {runs: 100, transient: 60, spacing: 10}
            gan: {blocks: 1, filters: 4, discriminator_filters: 1, steps: 20, conditions: 4, draws: 4, moment_steps: 20, tail_rounds: 1, tail_runs: 500}
            """;

    @TempDir
    Path folder;

    @Test
    void everyStageRunsAndItsModelsAreReused() throws IOException {
        Shell shell = new Shell(folder);
        shell.run("train", FULL).succeeded();
        Path score = Files.copy(shell.out().resolve("score.npz"), folder.resolve("score.npz"));
        Path gan = Files.copy(shell.out().resolve("gan.npz"), folder.resolve("gan.npz"));
        shell.run("run", FULL, "--threads", "3").succeeded();
        assertEquals(List.of("estimate", "doubled-clones", "unselected-clones", "comparison"), shell.redone());
        TailJson result = shell.result();
        assertTrue(result.stages().stream()
                .map(StageStore.Entry::name)
                .toList()
                .containsAll(List.of("score", "snapshots", "tail-1", "gan-1")));
        // Populations of 30, 38, 48 and 60; two tries each; coarse forecasts of 21 + 8 and 10 + 8 steps.
        assertEquals(
                20L * (30 * 440 + 38 * (56 + 2 * 29) + 48 * (56 + 2 * 18) + 60 * 48),
                result.cost().estimatorSteps());
        assertEquals(20L * 2 * (30 + 38 + 48), result.clones().generated());
        // Four standard errors: a false alarm once in 10,000 seeds.
        ResultJson.Row own = result.estimates().get(0);
        ResultJson.Row direct = result.monteCarlo().get(0);
        assertEquals(
                direct.probability(), own.probability(), 4 * Math.hypot(own.standardError(), direct.standardError()));

        String replicates = shell.read("replicates.csv");
        String[] models = {"--set", "estimator.weights.model=" + score, "--set", "gan.model=" + gan, "--threads", "1"};
        shell.run("run", FULL, models).succeeded();
        assertEquals(replicates, shell.read("replicates.csv"));
        shell.run("run", FULL.replace("points: 32", "points: 64"), "--set", "estimator.weights.model=" + score)
                .refused("trained for kuramoto-sivashinsky (points 32", "this run has kuramoto-sivashinsky (points 64");
        shell.run("run", FULL.replace("selections: 3", "selections: 4"), models)
                .refused("selections at steps [440, 496, 552]");
    }

    @Test
    void lookAheadChoosesItsOwnSettingsWithinABudget() throws IOException {
        Shell shell = new Shell(folder);
        shell.run(
                        "run",
                        "system: {type: lorenz96}\nevent: {thresholds: [1560]}\nestimator: {budget: 60000, weights: {type: look-ahead, points: 100}}\n")
                .succeeded();
        TailJson result = shell.result();
        assertTrue(result.cost().estimatorSteps() + result.cost().setupSteps() <= 60_000L * 1_270);
        assertEquals(
                2.72e-3,
                result.estimates().get(0).probability(),
                4 * result.estimates().get(0).standardError());
        assertTrue(shell.read("config.yaml").contains("estimator.window was chosen"));
    }

    @Test
    void clonesThatChangeTheAnswerWhenDoubledAreNotVouchedFor() {
        Estimate estimate = new Estimate(2, 1e-4, 2e-6, 9.6e-5, 1.04e-4, List.of());
        Estimate mild = BiasChecks.allowFor(estimate, new Estimate(2, 0.9e-4, 4e-6, 0, 1, List.of()));
        assertTrue(mild.reliable() && mild.upper() > 1.11e-4, mild::toString);
        assertFalse(BiasChecks.allowFor(estimate, new Estimate(2, 0.6e-4, 4e-6, 0, 1, List.of()))
                .reliable());
        assertFalse(BiasChecks.allowFor(estimate, new Estimate(2, 0, Double.NaN, 0, 1, List.of()))
                .reliable());
    }

    @Test
    void aDesignsSurrogateSteersTrueRuns() throws IOException {
        Shell shell = new Shell(folder);
        String config = """
                inputs: [{name: a, distribution: normal, mean: 0, sd: 1}, {name: b, distribution: normal, mean: 0, sd: 1}]
                blackbox: {type: formula, expression: "a + b"}
                event: {thresholds: [6]}
                design: {iterations: 8}
                estimator: {budget: 2014}
                """;
        shell.run("run", config).succeeded();
        DesignJson result = Json.read(shell.read("result.json"), DesignJson.class);
        assertEquals(
                1.1045e-5,
                result.estimates().get(0).probability(),
                4 * result.estimates().get(0).standardError());
        assertTrue(result.cost().estimatorSteps() + result.cost().setupSteps() <= 2_014);
        assertEquals(35, shell.read("replicates.csv").lines().count());
        String model = "estimator.weights.model=" + shell.out().resolve("surrogate.npz");
        shell.run("run", config, "--set", model).succeeded();
        shell.run("run", "blackbox: {type: oscillator, modes: 3}\nevent: {thresholds: [2]}\n", "--set", model)
                .refused("the 2 inputs [a, b]", "[x1, x2, x3]");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "{weights: {type: look-ahead}, cloning: {perturb: extra}} | only if every particle is perturbed",
                "{weights: {type: look-ahead, forecast: coarse}} | no coarse model",
                "{weights: {type: surrogate}, interacting: false} | need particles that interact",
                "{window: [1, 2]} | before the horizon",
                "{cloning: {type: gan, mode: controlled, calibration: 5}} | mode controlled",
            })
    void faultsAreNamed(String estimator, String message) throws IOException {
        new Shell(folder)
                .run("check", "system: {type: lorenz96}\nevent: {thresholds: [1500]}\nestimator: " + estimator)
                .refused(message);
    }

    /** Smaller noise takes longer to spoil a forecast, which no multiple of the Lyapunov time could know. */
    @Test
    void theLeadFollowsTheForecastsSkillAndATrainedScoreKeepsIt() throws IOException {
        List<Double> leads = new ArrayList<>();
        for (String noise : List.of("0.3", "0.003")) {
            Shell shell = new Shell(folder).in(noise);
            String config =
                    "system: {type: lorenz96, dimension: 8, forcing: 8, dt: 0.02, horizon: 16}\nevent: {thresholds: [14]}\n"
                            + "estimator: {particles: 10, replicates: 2, pilot: 500, weights: {type: look-ahead, points: 20}, cloning: {noise: "
                            + noise + "}}";
            shell.run("run", config).succeeded();
            leads.add(Double.valueOf(shell.read("config.yaml").replaceFirst("(?s).*\n +lead: ([\\d.]+).*", "$1")));
            String replicates = shell.read("replicates.csv");
            shell.run(
                            "run",
                            config,
                            "--set",
                            "estimator.weights.model=" + shell.out().resolve("score.npz"))
                    .succeeded();
            assertEquals(replicates, shell.read("replicates.csv"));
        }
        assertTrue(leads.get(1) > 2 * leads.get(0), leads::toString);
    }
}
