package dev.longshot.pipeline;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A budget is never exceeded, and a method whose checks are off runs only what its answer needs. */
class BudgetPromiseTest {
    private static final int STEPS = 16;
    private static final String PASSAGE = PathEventTest.WALK + "event: {of: any-time, thresholds: [14]}\n";
    private static final String MEAN = PathEventTest.WALK + "event: {of: mean, thresholds: [8]}\n";
    private static final String HORIZON = PathEventTest.WALK + "event: {thresholds: [14]}\n";

    /** The steps of a jump process without a horizon that count as one trajectory. */
    private static final int ENDLESS = 1_000;

    @TempDir
    Path folder;

    private Shell run(String name, String config, String... options) throws IOException {
        Shell shell = new Shell(folder).in(name);
        shell.run("run", config, options).succeeded();
        return shell;
    }

    private static long spent(Shell shell) throws IOException {
        return shell.result().cost().estimatorSteps() + shell.result().cost().setupSteps();
    }

    @ParameterizedTest
    @ValueSource(strings = {"ams", "splitting", "subset", "mixture", "causes", "widened-draws", "monte-carlo"})
    void theSmallestBudgetHoldsAndIsUsed(String type) throws IOException {
        Shell shell = run("passage", PASSAGE + "estimator: {budget: 500, type: " + type + "}");
        assertEquals(type, shell.result().method());
        assertTrue(spent(shell) <= 500 * STEPS && spent(shell) > 350 * STEPS, spent(shell) + " steps");
    }

    @Test
    void itHoldsForAMeanAndForRunsWithoutAHorizon() throws IOException {
        assertTrue(spent(run("mean", MEAN + "estimator: {budget: 500, type: splitting}")) <= 500 * STEPS);
        assertTrue(spent(run(
                        "queues",
                        PathEventTest.QUEUES
                                + "estimator: {budget: 500, type: ams, weights: {type: observable}, checks: false}"))
                <= 500 * ENDLESS);
    }

    @Test
    void aReplicateThatIsLargerThanTheBudgetIsShrunk() throws IOException {
        assertTrue(spent(run("large", PASSAGE + "estimator: {budget: 1000, type: ams, particles: 5000}"))
                <= 1_000 * STEPS);
    }

    @Test
    void theWavesAreTheSameOnAnyThreads() throws IOException {
        String config = PASSAGE + "estimator: {budget: 3000, type: ams}";
        Shell one = run("one", config, "--threads", "1");
        Shell three = run("three", config, "--threads", "3");
        assertEquals(one.result().estimates(), three.result().estimates());
        assertEquals(spent(one), spent(three));
    }

    @Test
    void givenSettingsCostTheReplicatesAlone() throws IOException {
        String size = ", particles: 64, replicates: 4, checks: false}";
        List<String> configs = List.of(
                MEAN + "estimator: {type: splitting, weights: {type: fixed, c: 0.08}, selections: 8" + size,
                PASSAGE + "estimator: {type: ams, weights: {type: observable}" + size,
                PASSAGE + "estimator: {type: ams, weights: {expression: 'x - t/2'}" + size,
                HORIZON + "estimator: {type: splitting, weights: {type: fixed, c: 1}, selections: 7" + size);
        for (String config : configs) {
            Shell shell = run("case" + configs.indexOf(config), config);
            assertEquals(List.of("estimate"), shell.redone(), config);
            assertEquals(0, shell.result().cost().setupSteps(), config);
            assertTrue(shell.read("result.json").contains("the checks were turned off"), config);
        }
    }

    @Test
    void plainRunsNeedNoPilotAndNoDoubt() throws IOException {
        Shell shell = run(
                "plain",
                PathEventTest.WALK
                        + "event: {of: any-time, thresholds: [4]}\nestimator: {type: monte-carlo, budget: 500, checks: false}");
        assertEquals(List.of("estimate"), shell.redone());
        assertFalse(shell.read("result.json").contains("the checks were turned off"));
    }

    @Test
    void tuningIsKeptAndItsChoicesAreNoted() throws IOException {
        String size = ", particles: 100, replicates: 4, checks: false}";
        assertEquals(
                List.of("levels", "estimate"),
                run("subset", PASSAGE + "estimator: {type: subset" + size).redone());
        assertEquals(
                List.of("routes", "estimate"),
                run("mixture", HORIZON + "estimator: {type: mixture" + size).redone());
        Shell mean = run("mean", MEAN + "estimator: {type: splitting" + size);
        assertEquals(List.of("tilts", "estimate"), mean.redone());
        assertTrue(mean.read("config.yaml").contains("the tilt c = "));
    }
}
