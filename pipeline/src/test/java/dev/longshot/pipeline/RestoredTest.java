package dev.longshot.pipeline;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotNull;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.pipeline.internal.estimate.ResultJson;
import dev.longshot.pipeline.internal.estimate.TailJson;
import dev.longshot.pipeline.internal.store.StageStore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RestoredTest {
    /** Every stage, each too small to be of use. */
    static final String FULL = """
            seed: 1
            system: {type: kuramoto-sivashinsky, points: 32, length: 8pi, horizon: 150}
            event: {thresholds: [1.8, 2.0]}
            estimator:
              particles: 20
              replicates: 10
              selections: 2
              window: [124, 138]
              growth: 4
              tries: 2
              pilot: 600
              weights: {type: committor, lead: 20, runs: 1200, points: 21}
              cloning: {type: gan, mode: restored, noise: 0.05, check_runs: 700}
            snapshots: {runs: 100}
            gan: {blocks: 1, filters: 4, discriminator_filters: 1, steps: 4, conditions: 4, draws: 4, moment_steps: 2}
            restorer: {steps: 20, tail_runs: 500}
            """;

    /** Too short a ring to count as a field, so its network is dense. */
    private static final String CHAOS = "system: {type: lorenz96, dimension: 8, forcing: 8, dt: 0.02, horizon: 16}\n";

    @TempDir
    Path folder;

    @Test
    void everyStageRunsAndItsModelsAreReused() throws IOException {
        Shell shell = new Shell(folder);
        shell.run("train", FULL).succeeded();
        List<String> models = new ArrayList<>(List.of("--threads", "1"));
        for (String[] model :
                new String[][] {{"estimator.weights", "score"}, {"gan", "gan"}, {"restorer", "restorer"}}) {
            String name = model[1] + ".npz";
            models.addAll(List.of(
                    "--set", model[0] + ".model=" + Files.copy(shell.out().resolve(name), folder.resolve(name))));
        }

        shell.run("run", FULL, "--threads", "3").succeeded();

        assertEquals(List.of("estimate"), shell.redone());
        TailJson result = shell.result();
        assertEquals(
                List.of(
                        "pilot",
                        "ensemble",
                        "snapshots",
                        "moments",
                        "gan",
                        "restorer",
                        "score",
                        "corrections",
                        "tail-1",
                        "restorer-1",
                        "paired-test",
                        "estimate"),
                result.stages().stream().map(StageStore.Entry::name).toList());
        // Populations of 20, 40 and 80; two tries each; coarse forecasts of 10 + 8 steps at the last selection.
        assertEquals(
                10L * (20 * 496 + 40 * (56 + 2 * 18) + 80 * 48), result.cost().estimatorSteps());
        assertEquals(10L * 2 * (20 + 40), result.clones().generated());
        assertNotNull(result.pairedTest());
        String replicates = shell.read("replicates.csv");

        String[] reuse = models.toArray(String[]::new);
        shell.run("run", FULL, reuse).succeeded();
        assertEquals(replicates, shell.read("replicates.csv"));
        assertEquals(result.pairedTest(), shell.result().pairedTest());
        assertFalse(testsPairs(shell, FULL.replace("seed: 1", "seed: 2").replace("[1.8, 2.0]", "[2.0]"), reuse));
        assertTrue(testsPairs(shell, FULL.replace("check_runs: 700", "check_runs: 701"), reuse));
        assertTrue(testsPairs(shell, FULL.replace("[1.8, 2.0]", "[1.9]"), reuse));
        assertTrue(testsPairs(
                shell,
                FULL.replace("selections: 2", "selections: 3")
                        .replaceAll("weights: .*", "weights: {type: fixed, c: 1}"),
                "--set",
                "gan.model=" + folder.resolve("gan.npz"),
                "--set",
                "restorer.model=" + folder.resolve("restorer.npz")));

        String restorer = "restorer.model=" + folder.resolve("restorer.npz");
        shell.run("run", FULL.replace("points: 32", "points: 64"), "--set", restorer)
                .refused("trained for kuramoto-sivashinsky (points 32", "this run has kuramoto-sivashinsky (points 64");
        shell.run("run", FULL.replace("noise: 0.05", "noise: 0.2"), reuse)
                .refused("restores kicks of 0.05", "noise is 0.2");
        shell.run("run", FULL.replace("selections: 2", "selections: 3"), reuse)
                .refused("selections at steps [496, 552]");
        shell.run(
                        "run",
                        FULL.replace("type: gan, mode: restored", "type: restored")
                                .replaceAll("(gan|snapshots): .*\n", ""),
                        "--set",
                        restorer)
                .refused("kicks by the GAN", "kicks by noise");
        shell.run("run", FULL, "--set", "restorer.model=" + folder.resolve("gan.npz"))
                .refused("restorer.model", "restoring network");
    }

    private static boolean testsPairs(Shell shell, String config, String... options) throws IOException {
        shell.run("run", config, options).succeeded();
        assertNotNull(shell.result().pairedTest());
        return shell.result().stages().stream().anyMatch(stage -> stage.name().equals("paired-test"));
    }

    /** Twenty steps teach a network nothing, so these clones are hardly better than noise. */
    @Test
    void clonesThatAreNotRestoredAreDoubted() throws IOException {
        Shell shell = new Shell(folder);
        String config = CHAOS + """
                event: {thresholds: [14]}
                estimator: {particles: 50, replicates: 20, weights: {type: fixed, c: 0.3}, selections: 8, window: [12, 15.9], cloning: {type: restored, noise: 4, check_runs: 4000}}
                snapshots: {runs: 200}
                restorer: {steps: 20, tail_rounds: 0}
                """;

        shell.run("run", config).succeeded();
        assertTrue(shell.result().estimates().get(0).doubtCodes().contains("clone-bias"), shell.read("result.json"));

        shell.run("run", config, "--set", "estimator.cloning.check=false").succeeded();
        assertNull(shell.result().pairedTest());
        assertTrue(shell.result().estimates().get(0).doubtCodes().contains("clones-unchecked"));
    }

    /** Four standard errors: a false alarm once in 10,000 seeds. */
    @Test
    @Tag("long")
    void everythingLeftOutIsChosenAndTheAnswerIsMonteCarlos() throws IOException {
        Shell direct = new Shell(folder).in("direct");
        String event = "event: {tail: lower, thresholds: [5.2]}\n";
        direct.run("run", CHAOS + event + "estimator: {type: monte-carlo, budget: 1000000}")
                .succeeded();
        Shell shell = new Shell(folder);

        shell.run(
                        "run",
                        CHAOS + event
                                + "estimator: {budget: 150000, cloning: {type: restored}}\nrestorer: {steps: 4000}")
                .succeeded();

        ResultJson.Row own = shell.result().estimates().get(0);
        ResultJson.Row truth = direct.result().estimates().get(0);
        assertEquals(
                truth.probability(), own.probability(), 4 * Math.hypot(own.standardError(), truth.standardError()));
        assertTrue(own.reliable() && own.standardError() < 0.2 * own.probability(), own::toString);
        assertTrue(
                shell.result().cost().estimatorSteps() + shell.result().cost().setupSteps() <= 150_000L * 800);
        String replicates = shell.read("replicates.csv");
        shell.run("run", shell.read("config.yaml")).succeeded();
        assertEquals(replicates, shell.read("replicates.csv"));
    }

    @Test
    void aRegimeThatStillDriftsIsRefusedBeforeAnyTraining() throws IOException {
        Shell shell = new Shell(folder);

        shell.run(
                        "run",
                        "system: {type: lorenz96, forcing: 8, dt: 0.01, horizon: 0.3}\nevent: {thresholds: [5]}\nestimator: {cloning: {type: restored}}")
                .refused("estimator.cloning.type", "need a stationary regime", "still drifting");

        assertFalse(shell.files(".npz").toString().contains("snapshots"));
    }

    @Test
    void anObservableOfThePathIsRefused() throws IOException {
        new Shell(folder).run("run", """
                        system:
                          type: equations
                          dt: 0.01
                          horizon: 10
                          initial: {x: {distribution: normal, mean: 0, sd: 5}, y: 1, z: 25, total: 0}
                          drift: {x: "10*(y - x)", y: "x*(28 - z) - y", z: "x*y - 8*z/3", total: "z"}
                          observable: "total"
                        event: {thresholds: [260]}
                        estimator: {pilot: 200, cloning: {type: restored}}
                        """).refused("not that of a path", "accumulates");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "ornstein-uhlenbeck | estimator: {cloning: {type: restored}} | copies part by themselves",
                "lorenz96 | estimator: {cloning: {type: restored, perturb: extra}} | only if every particle is perturbed",
                "lorenz96 | estimator: {cloning: {type: restored, after: 1}} | to this cloning of type restored",
                "lorenz96 | estimator: {cloning: {type: restored}, weights: {type: ladder, c: [1]}} | cannot be used with a ladder",
                "lorenz96 | estimator: {cloning: {type: restored}, weights: {points: 5}} | from 20 to 1000",
                "lorenz96 | estimator: {cloning: {type: restored}, budget: 5000} | the least that would do",
                "lorenz96 | estimator: {cloning: {type: gan, mode: restored}};gan: {tail_rounds: 1} | use restorer.tail_rounds",
                "lorenz96 | estimator: {cloning: {type: gan}};restorer: {steps: 100} | unless the clones are restored",
            })
    void faultsAreNamed(String system, String rest, String message) throws IOException {
        new Shell(folder)
                .run("check", "system: {type: " + system + "}\nevent: {thresholds: [1500]}\n" + rest.replace(';', '\n'))
                .refused(message);
    }
}
