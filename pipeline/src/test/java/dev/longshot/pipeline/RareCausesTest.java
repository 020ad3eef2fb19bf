package dev.longshot.pipeline;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.pipeline.internal.estimate.ResultJson;
import dev.longshot.pipeline.internal.support.Json;
import dev.longshot.sampling.internal.math.NormalTail;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.statistics.distribution.NormalDistribution;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Causes that give no warning. Each comparison allows 4.5 standard errors: a false alarm for about 1 seed in 10,000 in all. */
class RareCausesTest {
    private static final String PAIR = """
inputs: [{name: a, distribution: normal, mean: 0, sd: 1}, {name: b, distribution: normal, mean: 0, sd: 1}]
event: {thresholds: [4.5]}
""";

    /** A shock to s whenever one draw of the noise on w exceeds 5. */
    private static final String SHOCKED = """
system: {type: equations, initial: {x: 0, w: 0, s: 0}, drift: {x: "-4*x", w: "-4*w", s: "if(w > 5, 100, 0)"},
  diffusion: {x: 2, w: 2}, observable: x + s, dt: 0.25, horizon: 6}
event: {thresholds: [4.5]}
""";

    private Shell shell;

    @BeforeEach
    void open(@TempDir Path folder) {
        shell = new Shell(folder);
    }

    private ResultJson.Row run(String config) throws IOException {
        shell.run("run", config).succeeded();
        return Json.read(shell.read("result.json"), Estimates.class).estimates.get(0);
    }

    private record Estimates(List<ResultJson.Row> estimates) {}

    private static void assertRight(double exact, ResultJson.Row found) {
        assertTrue(found.reliable() && found.standardError() < 0.15 * exact, found::toString);
        assertEquals(exact, found.probability(), 4.5 * found.standardError());
    }

    @Test
    void aRareShockAndAHighlyReliableSystemAreAnswered() throws IOException {
        // Two parts are down at once at the rate 2λ·λ/μ, to a relative 1e-4.
        assertRight(1e4 * (2e-6 * 1e-6 / 0.5 + 3e-12), run("""
system: {type: equations, initial: {down: 0}, observable: down, horizon: 1e4, jumps: [
  {rate: "(2 - down)*1e-6", change: {down: 1}}, {rate: "0.5*(down > 0)", change: {down: -1}}, {rate: 3e-12, change: {down: 2}}]}
event: {of: any-time, thresholds: [2]}
estimator: {budget: 5000}
"""));
    }

    @Test
    void anInsurerIsRuinedAsCramerAndLundbergSay() throws IOException {
        assertRight(0.5 * Math.exp(-12), run("""
system: {type: equations, initial: {u: 24}, drift: {u: 2}, observable: u, dt: 1,
  jumps: [{rate: 1, size: {distribution: exponential, mean: 1}, change: {u: -size}}]}
event: {of: any-time, tail: lower, before: 45, thresholds: [0]}
estimator: {budget: 3000}
"""));
    }

    @Test
    void aDriftCrossesALevelJustBeforeAJumpAndDrivesARate() throws IOException {
        // The age is reset at the rate of its own value, so it first survives to 1.5 with the chance exp(−1.5²/2).
        assertRight(Math.exp(-1.125), run("""
system: {type: equations, initial: {age: 0}, drift: {age: 1}, jumps: [{rate: age, change: {age: -age - 9}}], observable: age, dt: 1}
event: {of: any-time, before: -1, thresholds: [1.5]}
estimator: {type: monte-carlo, particles: 1000, replicates: 20}
"""));
    }

    @Test
    void aJumpProcessThatExplodesIsRefusedSoon() throws IOException {
        shell.run("run", """
system: {type: equations, initial: {n: 10}, jumps: [{rate: 2*n, change: {n: 1}}, {rate: n, change: {n: -1}}], observable: n, horizon: 30}
event: {tail: lower, thresholds: [0]}
estimator: {budget: 2000}
""").refused("jump 1: the process explodes");
    }

    @Test
    void aSystemsSingleDrawIsFoundOnASmallBudgetAndTrialsTakeUnderHalfOfIt() throws IOException {
        assertRight(
                NormalTail.probability(4.5) + 23 * NormalTail.probability(5),
                run(SHOCKED + "estimator: {budget: 20000}"));
        Set<String> others = Set.of("first-runs", "single-causes", "pilot", "estimate");
        assertTrue(shell.result().stages().stream()
                        .filter(stage -> !others.contains(stage.name()))
                        .mapToLong(stage -> stage.steps())
                        .sum()
                <= 10_000 * 24);
    }

    @Test
    void aMethodThatClimbsIsDoubtedBesideASuddenCause() throws IOException {
        for (String type : List.of("population", "subset")) {
            ResultJson.Row found = run(SHOCKED.replace("-4*x", "-x").replace("4.5", "6.5")
                    + "estimator: {budget: 20000, type: " + type + "}");
            assertTrue(found.doubts().toString().contains("use estimator.type: causes"), found::toString);
        }
    }

    @Test
    void aCorrectedDesignLooksWhereItsSurrogateIsSure() throws IOException {
        // A resonance in b adds to the load a.
        double exact = IntStream.range(-8_000, 8_000)
                .mapToDouble(i -> i / 1e3)
                .map(b -> Math.exp(-b * b / 2)
                        / Math.sqrt(2 * Math.PI)
                        / 1e3
                        * NormalTail.probability(4.5 - 4 / (1 + Math.pow((b + 3.5) / 0.01, 2))))
                .sum();
        assertRight(exact, run(PAIR + """
blackbox: {type: formula, expression: "a + 4/(1 + ((b + 3.5)/0.01)^2)"}
design: {initial: 6, iterations: 14}
estimator: {budget: 3000}
"""));
    }

    @Test
    void runsThatFailExactlyInTheEventAreSaidToHaveFailed() throws IOException {
        ResultJson.Row found = run(PAIR.replace("4.5", "3")
                + "blackbox: {type: formula, expression: a + 0*sqrt(3 - a)}\nestimator: {type: auto, budget: 20000}");
        assertEquals(List.of("blow-ups"), found.doubtCodes());
        assertFalse(shell.read("result.json").contains("no run got there"));
    }

    @Test
    void aReturnTimeIsDoubtedForASlowVariableButNotForACounter() throws IOException {
        String slow = """
system: {type: equations, initial: {x: 0, y: 0}, drift: {x: -x, y: -y/2000}, diffusion: {x: sqrt(2), y: 0.01},
  observable: x + y, dt: 0.25, horizon: 40}
event: {of: any-time, return_times: true, thresholds: [4.5]}
estimator: {budget: 4000}
""";
        assertTrue(run(slow).doubts().toString().contains("do not forget variable 2"));
        assertFalse(run(slow.replace("x + y", "x")).doubts().toString().contains("do not forget"));
        assertTrue(run("""
system: {type: equations, initial: {n: 0, busy: 0}, observable: n, horizon: 100, jumps: [
  {rate: 1 + busy, change: {n: 1}}, {rate: n, change: {n: -1}}, {rate: 1e-7*(1 - busy), change: {busy: 1}}, {rate: 1e-5*busy, change: {busy: -1}}]}
event: {of: any-time, return_times: true, thresholds: [10]}
estimator: {budget: 4000}
""").doubts().toString().contains("do not forget busy"));
    }

    @Test
    void aConstantThatVariesInTheTableIsRefused() throws IOException {
        String config = PAIR.replace("}]", "}, {name: mesh, distribution: constant, value: 1}]");
        Path table = Files.writeString(shell.folder().resolve("runs.csv"), "a,b,mesh,y\n0,1,1,2\n1,0,0,3\n2,1,1,5\n");
        shell.run("suggest", config, "--data", table.toString())
                .refused("mesh is declared as the constant 1", "line 3");
        Files.writeString(table, "0,1,2\n1,0,3\n2,1,5\n");
        shell.run("suggest", config, "--data", table.toString()).succeeded();
    }

    @Test
    void aRowThatLacksAnOutputKeepsWhatTheOtherDecides() throws IOException {
        String config = PAIR.replace("thresholds: [4.5]", "join: series")
                + "outputs: [{name: stress, above: 4}, {name: sag, above: 4}]";
        Path table = Files.writeString(
                shell.folder().resolve("runs.csv"), "a,b,stress,sag\n0,1,1,2\n3,0,9,\n3,1,8,crashed\n1,1,2,\n");
        assertTrue(shell.run("suggest", config, "--data", table.toString())
                .succeeded()
                .err()
                .contains("3 runs completed, 1 pending, 0 failed"));
        assertTrue(shell.run("suggest", config.replace("series", "parallel"), "--data", table.toString())
                .succeeded()
                .err()
                .contains("2 runs completed, 1 pending, 1 failed"));
    }

    /** A mixture's centres across these steps are only runs that hit, and a search that avoided them left a fifth of this out. */
    @Test
    void everyGateOfAFaultTreeIsFoundBesideAMixtureThatHasHitSome() throws IOException {
        String inputs = IntStream.range(0, 11)
                .mapToObj(i -> "{name: x" + i + ", distribution: uniform, min: 0, max: 1}")
                .collect(Collectors.joining(", "));
        double pair = 3 * 0.00229 * 0.00229 - 2 * Math.pow(0.00229, 3);
        assertRight(
                Math.pow(0.0466, 4) + pair + Math.pow(0.0424, 4),
                run("seed: 461351112797495148\ninputs: [" + inputs + "]\n" + """
         blackbox:
           type: formula
           expression: >
             ((x0 < 0.0466) + (x1 < 0.0466) + (x2 < 0.0466) + (x3 < 0.0466) >= 4) or ((x4 < 0.00229) + (x5 < 0.00229) + (x6 < 0.00229) >= 2)
             or ((x7 < 0.0424) + (x8 < 0.0424) + (x9 < 0.0424) + (x10 < 0.0424) >= 4)
         event: {thresholds: [1]}
         estimator: {type: auto, budget: 30000}
         """));
    }

    /** This shock reaches 12 and never 100. */
    @Test
    void onePopulationSeeksTheCausesOfItsMildestThresholdToo() throws IOException {
        ResultJson.Row mild =
                run(SHOCKED.replace("if(w > 5, 100, 0)", "if(w > 4 and s == 0, 80, 0)")
                                .replace("[4.5]", "[12, 100]") + "estimator: {budget: 4000}");
        assertEquals(
                23 * NormalDistribution.of(0, 1).survivalProbability(4),
                mild.probability(),
                4.5 * mild.standardError());
        assertEquals("causes", shell.result().method());
    }
}
