package dev.longshot.pipeline;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.pipeline.internal.estimate.ResultJson;
import dev.longshot.pipeline.internal.estimate.TailJson;
import dev.longshot.sampling.internal.math.NormalTail;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Small systems as users type them. Comparisons allow four standard errors: a false alarm in about 1 of 10,000 seeds each. */
class ChoiceTest {
    private static final String NORMAL = "{distribution: normal, mean: 0, sd: 1}";
    /** Two Brownian motions, of which the one that starts nearer carries 2% of the probability. */
    static final String TWO_ROUTES = """
            system: {type: equations, initial: {x: 4, y: 0}, drift: {x: "0", y: "0"}, diffusion: {x: "1/5.7", y: "1"}, observable: "max(x, y)", dt: 0.05, horizon: 1}
            event: {thresholds: [5]}
            """;

    private static final double TWO_ROUTES_TRUTH = NormalTail.probability(5.7) + NormalTail.probability(5);

    @TempDir
    Path folder;

    private ResultJson.Row first(String config, String... options) throws IOException {
        Shell shell = new Shell(folder);
        shell.run("run", config, options).succeeded();
        return shell.result().estimates().get(0);
    }

    private static void assertRight(double truth, ResultJson.Row row) {
        assertTrue(row.reliable() && row.standardError() < 0.2 * truth, row::toString);
        assertEquals(truth, row.probability(), 4 * row.standardError(), row::toString);
    }

    @Test
    void theChoiceIsExplainedKeepsItsBudgetAndIsRepeatedByItsConfiguration() throws IOException {
        Shell shell = new Shell(folder);
        Shell.Reply reply = shell.run("run", TWO_ROUTES + "estimator: {budget: 40000}", "--threads", "3")
                .succeeded();
        TailJson result = shell.result();
        assertRight(TWO_ROUTES_TRUTH, result.estimates().get(0));
        assertEquals("mixture", result.method());
        assertTrue(
                reply.err().contains(result.reason())
                        && shell.read("report.html").contains(result.reason()),
                reply.err());
        assertTrue(shell.read("figures/routes.svg").contains("<path")
                && shell.read("report.html").contains("Trials and checks"));
        assertEquals(39_800, (result.cost().setupSteps() + result.cost().estimatorSteps()) / 20.0, 200);
        Shell again = shell.in("again");
        again.run("run", shell.read("config.yaml"), "--threads", "1").succeeded();
        assertEquals(shell.read("replicates.csv"), again.read("replicates.csv"));
    }

    @Test
    void namedInstantonsFindTheRouteAndDoubtTheirDensity() throws IOException {
        assertRight(
                TWO_ROUTES_TRUTH,
                first(TWO_ROUTES + "estimator: {type: instanton, budget: 100000, range: [4.7, 5], bin: 0.1}"));
        assertTrue(new Shell(folder).read("result.json").contains("the density is not reliable"));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{type: subset, budget: 50000}",
                "{weights: {type: self-similar}, budget: 50000}",
                "{weights: {type: ranks}, budget: 50000}",
                "{type: splitting, defaults: original}",
                "{type: hmc, budget: 100000}"
            })
    void aMethodThatMissesTheRouteIsDoubted(String estimator) throws IOException {
        ResultJson.Row row = first(TWO_ROUTES + "estimator: " + estimator);
        assertTrue(!row.reliable() || row.interval().get(1) > TWO_ROUTES_TRUTH, row::toString);
        assertEquals(row.doubts().size(), row.doubtCodes().size());
    }

    @Test
    void subsetSimulationIsRightOnAHeavyTailAndHasItsFigures() throws IOException {
        assertRight(NormalTail.probability(4.5), first("""
                system: {type: equations, initial: {x: 0}, drift: {x: "0"}, diffusion: {x: "1"}, observable: "exp(3*x - 13.5)", dt: 0.1, horizon: 1}
                event: {thresholds: [1]}
                estimator: {type: subset}
                """));
        assertEquals("subset", new Shell(folder).result().method());
        assertTrue(new Shell(folder).read("figures/levels.svg").contains("<path"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"ranks", "committor"})
    void aSplittersScoreNeedsNoNormalTailAndNoUnit(String score) throws IOException {
        assertRight(
                NormalTail.probability(4.5), first("""
                system: {type: equations, initial: {x: 0, p: 1e5}, drift: {x: "0", p: "0"}, diffusion: {x: "1e-6", p: "1e3"}, observable: "-exp(3e6*x - 13.5)", dt: 0.04, horizon: 1}
                event: {tail: lower, thresholds: [-1]}
                """ + "estimator: {budget: 50000, weights: {type: " + score + "}}"));
    }

    @Test
    void aLearnedScoreCrossesABarrierAfterALongWait() throws IOException {
        // By iterating the steps' transition density on a grid.
        assertRight(1.260e-5, first("""
                system: {type: equations, initial: {x: -1}, drift: {x: "x - x^3"}, diffusion: {x: "0.2"}, observable: x, dt: 0.05, horizon: 20}
                event: {thresholds: [0.5]}
                estimator: {type: splitting, budget: 50000}
                """));
    }

    @ParameterizedTest
    @ValueSource(strings = {"auto", "subset", "mixture", "splitting", "monte-carlo"})
    void anImpossibleEventGetsABoundAndNoNumber(String type) throws IOException {
        ResultJson.Row row = first("""
                system: {type: equations, initial: {x: {distribution: uniform, min: 0, max: 1}, v: {distribution: uniform, min: 0, max: 1}}, drift: {x: v, v: "0"}, observable: x, dt: 0.25, horizon: 1}
                event: {thresholds: [2.001]}
                """ + "estimator: {budget: 20000, type: " + type + "}");
        assertEquals(List.of(0.0, List.of("not-reached")), List.of(row.probability(), row.doubtCodes()));
        assertTrue(row.interval().get(1) < 0.01, row::toString);
    }

    @Test
    void noiseThatIsNeverForgottenIsCaught() throws IOException {
        ResultJson.Row row = first(
                "system: {type: equations, initial: {x: " + NORMAL
                        + "}, drift: {x: \"0\"}, observable: x, dt: 0.1, horizon: 2}\nevent: {thresholds: [4]}\n"
                        + "estimator: {budget: 40000, selections: 10, weights: {type: fixed, c: 2}, cloning: {type: random, noise: 0.25, perturb: all, check: false}}");
        assertTrue(row.doubtCodes().contains("clone-bias"), row::toString);
    }

    @ParameterizedTest
    @CsvSource({"0.5,100000,is not rare", "0.5,1000,is not rare"})
    void whereNothingIsBetterItIsMonteCarlo(double threshold, int budget, String reason) throws IOException {
        first("system: {type: ornstein-uhlenbeck}\nevent: {thresholds: [" + threshold + "]}\nestimator: {budget: "
                + budget + "}");
        TailJson result = new Shell(folder).result();
        assertTrue(result.method().equals("monte-carlo") && result.reason().contains(reason), result.reason());
    }

    @Test
    void aChaoticSystemsTimeMeanIsNotLeftToClones() throws IOException {
        first("""
                system:
                  type: equations
                  initial: {x: {distribution: normal, mean: 1, sd: 3}, y: 1, z: 25, s: 0}
                  drift: {x: 10*(y - x), y: x*(28 - z) - y, z: x*y - 8/3*z, s: x/16}
                  observable: s
                  dt: 0.04
                  horizon: 16
                event: {thresholds: [6]}
                estimator: {budget: 50000}
                """);
        assertEquals("monte-carlo", new Shell(folder).result().method());
    }

    @ParameterizedTest
    @CsvSource({
        "'{budget: 900}',auto",
        "'{selections: 4}',splitting",
        "'{replicates: 4}',splitting",
        "'{cloning: {type: none}}',splitting"
    })
    void aKeyOfSplittingAsksForIt(String estimator, String type) throws IOException {
        assertTrue(new Shell(folder)
                .run("check", Shell.SMALL_OU + "estimator: " + estimator)
                .succeeded()
                .out()
                .contains("type: " + type + "\n"));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "run | log(x - 9) | x | the drift of x, 'log(x - 9)', is NaN at time 0",
                "check | x^9 + 9 | x | drift",
                "run | 0 | sqrt(x - 9) | the observable, 'sqrt(x - 9)', is NaN",
            })
    void aNaNOrAnOverflowIsTracedToItsFormula(String command, String drift, String observable, String message)
            throws IOException {
        new Shell(folder)
                .run(
                        command,
                        "system: {type: equations, initial: {x: " + NORMAL + "}, drift: {x: \"" + drift
                                + "\"}, observable: \"" + observable
                                + "\", dt: 0.1, horizon: 2}\nevent: {thresholds: [4]}")
                .refused(message);
    }

    @Test
    void aMethodThatCannotServeSaysWhatIsMissingAndWhatWould() throws IOException {
        Shell shell = new Shell(folder);
        shell.run("check", "system: {type: kuramoto-sivashinsky}\nevent: {thresholds: [2]}\nestimator: {type: mixture}")
                .refused(
                        "a gradient by its 128 draws",
                        "auto, causes, ams, splitting, subset, time-average, population, monte-carlo and restored-clones");
        Shell.call("init", "restart", "--out", folder.toString()).succeeded();
        String program = "system: {type: process, command: [python3, restart.py]}\nevent: {thresholds: [0.9]}\n";
        shell.run("check", program + "estimator: {type: subset}")
                .refused(
                        "its random draws",
                        "auto, ams, splitting, time-average, population and monte-carlo",
                        "'replay'");
        shell.run("check", program + "estimator: {weights: {type: committor}}")
                .refused("states that are arrays", "use ranks");
    }

    @Test
    void aFolderOfThisVersionNeverKeepsTheOriginalDefaults() throws IOException {
        Shell shell = new Shell(folder);
        shell.run("run", Shell.SMALL_OU + "estimator: {budget: 5000, defaults: original}")
                .succeeded();
        assertEquals("splitting", shell.result().method());
        assertFalse(shell.run("run", Shell.SMALL_OU + "estimator: {budget: 5000}")
                .succeeded()
                .err()
                .contains("0.1.0 began"));
        assertTrue(shell.result().reason().startsWith("Longshot chose"));
    }

    @Test
    void anotherEventInAReleasedFolderGetsTodaysChoice() throws IOException {
        ReleasedFolder run = ReleasedFolder.unpack("finished/budget-only", folder);
        assertTrue(run.shell().run("check", run.config()).succeeded().out().contains("defaults: original"));
        assertTrue(run.shell()
                .run("check", run.config(), "--set", "event.thresholds=[2.7]")
                .succeeded()
                .out()
                .contains("type: auto"));
    }
}
