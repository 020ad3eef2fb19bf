package dev.longshot.pipeline;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.pipeline.internal.estimate.ResultJson;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.commons.statistics.distribution.NormalDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each comparison allows four standard errors, which raises a false alarm about once in 10,000 seeds. */
class EquationsConfigTest {
    private static final NormalDistribution NORMAL = NormalDistribution.of(0, 1);

    @TempDir
    Path folder;

    private ResultJson.Row run(String config, String... options) throws IOException {
        Shell shell = new Shell(folder);
        shell.run("run", config, options).succeeded();
        ResultJson.Row row = shell.result().estimates().get(0);
        assertTrue(row.standardError() < 0.1 * row.probability(), row::toString);
        return row;
    }

    @ParameterizedTest
    @ValueSource(strings = {"splitting", "instanton"})
    void aLinearEquationMatchesItsExactTail(String estimator) throws IOException {
        ResultJson.Row row = run("""
                system: {type: equations, initial: {x: 0}, drift: {x: "-x"}, diffusion: {x: "1"}, observable: x, dt: 0.02, horizon: 2}
                event: {thresholds: [3]}
                """, "--set", "estimator.type=" + estimator, "--set", "estimator.budget=100000");
        // The variance of Euler's steps, which is 1.1% above the equation's.
        double variance = 0.02 * (1 - Math.pow(0.98, 200)) / (1 - 0.98 * 0.98);
        assertEquals(NORMAL.survivalProbability(3 / Math.sqrt(variance)), row.probability(), 4 * row.standardError());
    }

    /** The sine now rounds differently, so its stage has a new revision. The arcsine's hash is that of version 0.1.0. */
    @ParameterizedTest
    @CsvSource({"asin, fe3c2c0606e55b8b", "sin, 70772a77682629dc"})
    void onlyFunctionsThatChangedRedoAStoredRun(String function, String hash) throws IOException {
        Shell shell = new Shell(folder);
        shell.run("run", """
            system: {type: equations, initial: {x: 0}, drift: {x: "-x"}, diffusion: {x: "1"}, observable: "%s(x/100)", dt: 0.5, horizon: 1}
            event: {thresholds: [0.01]}
            estimator: {type: monte-carlo, particles: 100, replicates: 2}
            """.formatted(function)).succeeded();
        assertEquals(hash, shell.result().stages().get(0).hash().substring(0, hash.length()));
    }

    @Test
    void geometricBrownianMotionMatchesItsExactTail() throws IOException {
        ResultJson.Row row = run("""
                system:
                  type: equations
                  initial: {s: {distribution: lognormal, mu: 0, sigma: 0.1}}
                  parameters: {sigma: 0.3}
                  drift: {s: "0.05*s"}
                  diffusion: {s: "sigma*s"}
                  observable: log(s)
                  dt: 0.001
                  horizon: 1
                event: {thresholds: [1.2]}
                """);
        assertEquals(
                NORMAL.survivalProbability((1.2 - 0.005) / Math.sqrt(0.1)), row.probability(), 4 * row.standardError());
    }

    @Test
    void aDoubleWellAgreesBetweenSplittingAndInstantons() throws IOException {
        Shell.call("init", "well", "--out", folder.toString()).succeeded();
        String config = Files.readString(folder.resolve("well.yaml"));
        ResultJson.Row split = run(config, "--set", "estimator.budget=200000");
        ResultJson.Row steered = run(config, "--set", "estimator.type=instanton", "--set", "estimator.budget=300000");
        assertEquals(
                split.probability(),
                steered.probability(),
                4 * Math.hypot(split.standardError(), steered.standardError()));
        // By iterating the steps' transition density on a grid.
        // The instanton alone, without its copies at other times, gives 1.03e-4.
        assertEquals(1.4575e-4, steered.probability(), 4 * steered.standardError());
        assertTrue(steered.reliable() && split.reliable());
    }

    @Test
    void bothWaysToAnEvenObservableAreFoundAndAnImpossibleValueIsNamed() throws IOException {
        ResultJson.Row row = run("""
                system: {type: equations, initial: {x: 0}, drift: {x: "0"}, diffusion: {x: "1"}, observable: x^2, dt: 0.1, horizon: 1}
                event: {thresholds: [25]}
                estimator: {type: instanton, range: [-2, 6], bin: 2, budget: 100000}
                """);
        assertEquals(2 * NORMAL.survivalProbability(5), row.probability(), 4 * row.standardError());
        assertTrue(new Shell(folder).result().warnings().toString().contains("the instanton did not converge at -2.0"));
    }

    @Test
    void aSecondWayThatShowsOnlyFarOutCountsAtEveryThreshold() throws IOException {
        ResultJson.Row row = run("""
                system: {type: equations, initial: {x: 0.1}, drift: {x: "0"}, diffusion: {x: "1"}, observable: x^2, dt: 0.1, horizon: 1}
                event: {thresholds: [16, 25]}
                estimator: {type: instanton, range: [0.02, 1.02], bin: 1, budget: 400000}
                """);
        assertEquals(
                NORMAL.survivalProbability(3.9) + NORMAL.survivalProbability(4.1),
                row.probability(),
                4 * row.standardError());
    }

    @Test
    void aGanClonesASystemWhoseObservableIsNoEnergy() throws IOException {
        String config = """
                system:
                  type: equations
                  initial: {x: {distribution: normal, mean: 1, sd: 3}, y: {distribution: uniform, min: -5, max: 5}, z: 25}
                  drift: {x: 10*(y - x), y: x*(28 - z) - y, z: x*y - 8/3*z}
                  observable: x
                  dt: 0.02
                  horizon: 20
                event: {thresholds: [14]}
                estimator: {particles: 100, replicates: 80, selections: 4, window: [17, 19.8], pilot: 1000, weights: {type: fixed, c: 0.02}, cloning: {type: gan, noise: 0.02}}
                snapshots: {runs: 100, transient: 10, spacing: 1}
                gan: {blocks: 1, filters: 4, steps: 30, conditions: 4, draws: 4, moment_steps: 20}
                """;
        Shell shell = new Shell(folder);
        shell.run("run", config).succeeded();
        ResultJson.Row own = shell.result().estimates().get(0);
        ResultJson.Row direct = shell.result().monteCarlo().get(0);
        assertEquals(
                direct.probability(), own.probability(), 4 * Math.hypot(own.standardError(), direct.standardError()));
        assertTrue(shell.result().clones().generated() > 0);
        shell.run(
                        "run",
                        config,
                        "--set",
                        "estimator.cloning={type: gan, mode: replace, noise: 0.02, after: 10, calibration: 0}")
                .refused("an energy or a variance", "mode to controlled");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "system.drift.x=-sigm*x | system.drift.x: column 2: unknown name 'sigm' (did you mean 'sigma'?)",
                "system.drift.y=1 | system.drift.y: unknown key",
                "system.drift.x=null | system.drift.x: this is missing",
                "system.observable=x*t | does not use the time",
                "system.parameters.x=1 | is given once",
                "system.scheme=rk4 | as there is a diffusion",
                "system.diffusion.x=x | the methods that can serve are auto, mixture, causes, ams",
            })
    void faultsAreNamed(String setting, String message) throws IOException {
        new Shell(folder).run("check", """
                system: {type: equations, initial: {x: 0}, parameters: {sigma: 1}, drift: {x: "-x"}, diffusion: {x: sigma}, observable: x, dt: 0.1, horizon: 1}
                event: {thresholds: [3]}
                estimator: {type: instanton}
                """, "--set", setting).refused(message);
    }
}
