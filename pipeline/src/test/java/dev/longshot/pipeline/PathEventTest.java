package dev.longshot.pipeline;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.pipeline.internal.estimate.ResultJson;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.statistics.distribution.NormalDistribution;
import org.apache.commons.statistics.distribution.PoissonDistribution;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Events along the path. Each comparison allows four standard errors: a false alarm for about 1 seed in 300 in all. */
class PathEventTest {
    /** Two queues in tandem. They hold 10 customers before they are empty with the probability {@link #queues}. */
    static final String QUEUES = """
system:
  type: equations
  initial: {a: 1, b: 0}
  jumps:
    - {rate: 0.2, change: {a: 1}}
    - {rate: "if(a > 0, 0.4, 0)", change: {a: -1, b: 1}}
    - {rate: "0.4*(b > 0)", change: {b: -1}}
  observable: "a + b"
event: {of: any-time, before: 0, thresholds: [10]}
""";

    /** A walk of 16 normal steps, whose mean is normal. */
    static final String WALK =
            "system: {type: equations, initial: {x: 0}, drift: {x: 0}, diffusion: {x: 1}, observable: x, dt: 1, horizon: 16}\n";

    /** Arrivals at the rate 1. Their count never falls, so its passages follow Poisson's law. */
    private static final String ARRIVALS =
            "system: {type: equations, initial: {n: 0}, jumps: [{rate: 1, change: {n: 1}}], observable: n, horizon: 2}\n";

    private static final NormalDistribution NORMAL = NormalDistribution.of(0, 1);

    @TempDir
    Path folder;

    private Shell shell;

    @BeforeEach
    void open() {
        shell = new Shell(folder);
    }

    private ResultJson.Row run(String config, String... options) throws IOException {
        shell.run("run", config, options).succeeded();
        return shell.result().estimates().get(0);
    }

    private static void assertNear(double truth, ResultJson.Row found, double largestError) {
        assertEquals(truth, found.probability(), 4 * found.standardError(), found::toString);
        assertTrue(found.standardError() < largestError * truth, found::toString);
    }

    /** By sweeps over the jump chain. */
    private static double queues(int full) {
        double[][] chance = new double[full + 2][full + 2];
        for (int sweep = 0; sweep < 5_000; sweep++) {
            for (int a = 0; a <= full; a++) {
                for (int b = a == 0 ? 1 : 0; a + b <= full; b++) {
                    chance[a][b] = a + b == full
                            ? 1
                            : (chance[a + 1][b]
                                            + (a > 0 ? 2 * chance[a - 1][b + 1] : 0)
                                            + (b > 0 ? 2 * chance[a][b - 1] : 0))
                                    / (1 + (a > 0 ? 2 : 0) + (b > 0 ? 2 : 0));
                }
            }
        }
        return chance[1][0];
    }

    /** The deviation of the walk's mean over its last steps. */
    private static double deviation(int counted) {
        return Math.sqrt(IntStream.rangeClosed(1, 16)
                        .map(left -> Math.min(left, counted) * Math.min(left, counted))
                        .sum())
                / counted;
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "type: monte-carlo",
                "type: ams, weights: {type: observable}",
                "type: ams, weights: {expression: '2*a + b'}",
                "type: ams, weights: {type: committor}",
                "type: splitting"
            })
    @Tag("long")
    void everyMethodFindsTheQueuesOverflow(String method) throws IOException {
        ResultJson.Row found = run(QUEUES + "estimator: {budget: 2000, " + method + "}");
        assertNear(queues(10), found, 0.05);
        assertTrue(found.reliable() && method.contains(shell.result().method()), found::toString);
        assertEquals(
                2_000_000,
                shell.result().cost().estimatorSteps() + shell.result().cost().setupSteps(),
                300_000);
    }

    @Test
    @Tag("long")
    void thirtyCustomersMatchThePublishedValue() throws IOException {
        assertEquals(2.7008e-8, queues(30), 1e-12);
        assertNear(queues(30), run(QUEUES.replace("[10]", "[30]") + "estimator: {budget: 50000}"), 0.05);
    }

    /** With three particles, nearly every level is a tie, and most replicates die out. */
    @Test
    void multilevelSplittingIsUnbiasedWithTiesAndExtinction() throws IOException {
        assertNear(
                queues(6),
                run(QUEUES.replace("[10]", "[6]")
                        + "estimator: {type: ams, weights: {type: observable}, particles: 3, replicates: 20000}"),
                0.02);
        assertTrue(shell.read("replicates.csv")
                        .lines()
                        .filter(line -> line.endsWith(",0.0"))
                        .count()
                > 5_000);
    }

    @Test
    void aConstantCoordinateIsMonteCarlo() throws IOException {
        assertNear(
                queues(6),
                run(QUEUES.replace("[10]", "[6]")
                        + "estimator: {type: ams, weights: {expression: '1'}, particles: 200, replicates: 50}"),
                0.05);
    }

    @Test
    void aPoorCoordinateIsNoticed() throws IOException {
        ResultJson.Row found =
                run(QUEUES.replace("[10]", "[30]") + "estimator: {type: ams, weights: {expression: b}, budget: 5000}");
        assertFalse(found.reliable(), found::toString);
    }

    @ParameterizedTest
    @CsvSource({"splitting, 0, 16", "subset, 0, 16", "splitting, 12, 4", "auto, 12.5, 4"})
    void meansAreRight(String method, double from, int counted) throws IOException {
        double level = -4.5 * deviation(counted);
        ResultJson.Row found = run(WALK + "event: {of: mean, tail: lower, from: " + from + ", thresholds: [" + level
                + ", " + level / 2 + "]}\nestimator: {type: " + method + ", budget: 100000}");
        assertNear(NORMAL.survivalProbability(4.5), found, 0.2);
        assertNear(NORMAL.survivalProbability(2.25), shell.result().estimates().get(1), 0.1);
        assertTrue(found.reliable(), found::toString);
    }

    @Test
    void aJumpProcessHasItsExactMeanOverTime() throws IOException {
        // The first arrival comes before time 0.5 if and only if the count is positive for three quarters of the time.
        assertNear(
                1 - Math.exp(-0.5),
                run(ARRIVALS.replace("observable: n", "observable: n > 0, dt: 2")
                        + "event: {of: mean, thresholds: [0.75]}\nestimator: {type: monte-carlo, budget: 20000}"),
                0.02);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "event: {of: any-time, thresholds: [11]}",
                "event: {of: any-time, from: 1.3, reach: 'n >= 11'}",
                "event: {reach: 'n > 10'}",
                "event: {thresholds: [11]}"
            })
    @Tag("long")
    void arrivalsFollowPoisson(String event) throws IOException {
        ResultJson.Row found = run(ARRIVALS + event + "\nestimator: {type: ams, budget: 300000}");
        assertNear(PoissonDistribution.of(2).survivalProbability(10), found, 0.25);
        assertEquals(event.contains("reach"), found.threshold() == null);
    }

    @Test
    void aJumpProcessServesTheMethodsForTheHorizon() throws IOException {
        assertNear(
                PoissonDistribution.of(2).survivalProbability(8),
                run(ARRIVALS + "event: {thresholds: [9]}\nestimator: {budget: 20000}"),
                0.2);
    }

    @Test
    void aDeterministicSystemIsAnsweredOnItsDraws() throws IOException {
        // The swing's amplitude has Rayleigh's law.
        ResultJson.Row found = run("""
system: {type: equations, initial: {x: {distribution: normal, mean: 0, sd: 1}, v: {distribution: normal, mean: 0, sd: 1}},
  drift: {x: v, v: -x}, observable: x, dt: 0.05, horizon: 6.5}
event: {of: any-time, thresholds: [5]}
estimator: {budget: 20000}
""");
        assertNear(Math.exp(-12.5), found, 0.2);
        assertTrue(found.reliable() && shell.result().trials().size() >= 2, found::toString);
    }

    @Test
    void aRunThatHasEndedCostsNothingMore() throws IOException {
        String config =
                WALK.replace("horizon: 16", "horizon: 4000") + "event: {of: any-time, before: -1, thresholds: [3]}\n";
        for (String method : List.of("monte-carlo", "subset")) {
            ResultJson.Row found = run(
                    config + "estimator: {type: " + method + ", particles: 100, replicates: 10}",
                    "--set",
                    "system.horizon=400");
            assertTrue(shell.result().cost().estimatorSteps() < 20 * 1_000, found::toString);
        }
    }

    @Test
    void aTransitionHasItsDurationAndItsPaths() throws IOException {
        // A fair walk that goes from 1 to 6 without touching 0 takes (6² − 1)/3 jumps on average.
        ResultJson.Row found = run("""
system: {type: equations, initial: {n: 1}, jumps: [{rate: 1, change: {n: 1}}, {rate: 1, change: {n: -1}}], observable: n}
event: {of: any-time, before: 0, thresholds: [6]}
estimator: {type: ams, budget: 500}
""");
        assertNear(1.0 / 6, found, 0.03);
        assertEquals(
                35.0 / 6,
                found.duration(),
                found.durationInterval().get(1) - found.durationInterval().get(0));
        assertEquals(35.0 / 6, found.duration(), 0.2);
        List<String> lines = shell.read("event-paths.csv").lines().toList();
        assertEquals("path,weight,time,observable,n", lines.get(0));
        List<String[]> ends = lines.stream()
                .filter(line -> line.endsWith(",6.0"))
                .map(line -> line.split(","))
                .toList();
        assertEquals(
                1,
                ends.stream().mapToDouble(cells -> Double.parseDouble(cells[1])).sum(),
                1e-9);
        assertTrue(lines.stream().noneMatch(line -> line.endsWith(",0.0"))
                && shell.read("report.html").contains("Paths to the event"));
    }

    @Test
    void returnTimesLeaveOutTheStart() throws IOException {
        // With servers for all, the mean time from n to n + 1 is 1 + n times that from n − 1.
        double step = 0;
        double fromEmpty = 0;
        for (int n = 0; n < 10; n++) {
            step = 1 + n * step;
            fromEmpty += step;
        }
        ResultJson.Row found = run("""
system: {type: equations, initial: {n: 0}, jumps: [{rate: 1, change: {n: 1}}, {rate: n, change: {n: -1}}], observable: n, horizon: 15}
event: {of: any-time, return_times: true, thresholds: [10]}
estimator: {budget: 100000}
""");
        double width =
                found.returnTimeInterval().get(1) - found.returnTimeInterval().get(0);
        assertEquals(fromEmpty, found.returnTime(), width);
        assertTrue(found.reliable() && width < 0.3 * fromEmpty, found::toString);
        assertTrue(shell.read("return-times.csv").lines().count() > 5
                && shell.read("report.html").contains("Level against return time"));
    }

    @Test
    void theReturnTimeOfAMeanCountsWindows() throws IOException {
        ResultJson.Row found = run(
                "system: {type: ornstein-uhlenbeck, dt: 0.5, horizon: 10}\nevent: {of: mean, from: 4, return_times: true, thresholds: [0.5]}\nestimator: {budget: 2000}");
        assertEquals(6 / found.probability(), found.returnTime(), 1e-9);
    }

    @Test
    void aCoarseTimeStepIsPointedOut() throws IOException {
        String config =
                "system: {type: ornstein-uhlenbeck}\nevent: {of: any-time, thresholds: [2.5]}\nestimator: {type: ams, budget: 20000}";
        assertTrue(shell.run("run", config).succeeded().err().contains("the time step, and not the sampling, limits"));
        assertFalse(shell.run("run", config, "--set", "event.of=mean", "--set", "estimator.type=auto")
                .succeeded()
                .err()
                .contains("the time step"));
    }

    @Test
    void anEventThatCannotHappenIsNotReached() throws IOException {
        ResultJson.Row found = run(WALK.replace("observable: x", "observable: tanh(x)")
                + "event: {of: any-time, thresholds: [2]}\nestimator: {budget: 5000}");
        assertEquals(List.of("not-reached"), found.doubtCodes());
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
{of: any-time, thresholds: [0]} | | the start is already in the event
{of: any-time, reach: x < 1} | | the start is already in the event
{of: any-time, before: 0, thresholds: [3]} | | the start is already where
{of: any-time, before: 4, thresholds: [3]} | | below every threshold
{before: -1, thresholds: [3]} | | needs 'of: any-time'
{of: any-time, from: 17, thresholds: [3]} | | past the horizon
{of: mean, from: 16, thresholds: [3]} | | past the horizon
{of: any-time, reach: x + 1} | | no condition
{of: any-time, reach: 1 < x < 2} | | cannot be chained
{of: any-time, reach: sqrt(x) > 9} | | is NaN at time
{of: any-time, reach: x > 1, thresholds: [3]} | | not both
{of: any-time, return_times: true, thresholds: [9]} | | need a stationary system
{of: mean, thresholds: [3]} | type: ams | clones by its running sum
{of: mean, thresholds: [3]} | type: instanton | this is an event along the path
{of: mean, thresholds: [3]} | cloning: {type: restored} | not that of a whole path
{of: any-time, thresholds: [3]} | tries: 2 | does not apply
""")
    void badEventsAreRefused(String event, String estimator, String cause) throws IOException {
        shell.run("run", WALK + "event: " + event + (estimator == null ? "" : "\nestimator: {" + estimator + "}"))
                .refused(cause);
    }

    @Test
    void badJumpsAreRefused() throws IOException {
        shell.run("run", QUEUES.replace("0.4*(b > 0)", "0.4*b - 0.5"))
                .refused("jump 3: its rate is negative", "a = 1.0");
        shell.run("run", QUEUES.replace("\"a + b\"", "a + t")).refused("cannot use the time");
        shell.run("run", QUEUES.replace("  jumps:", "  diffusion: {a: 1}\n  jumps:"))
                .refused("no noise acts between them");
        shell.run("run", QUEUES.replace("before: 0, ", "")).refused("system.horizon");
        shell.run("run", QUEUES.replace("rate: 0.2", "rate: 0").replace("before: 0", "before: -1"))
                .refused("some runs never end");
    }

    @Test
    void sharedAndCorrelatedNoisesHaveOneLaw() throws IOException {
        String pair =
                "system: {type: equations, initial: {x: 0, y: 0}, drift: {x: 0, y: 0}, observable: x + y, dt: 0.25, horizon: 1, %s}\nevent: {thresholds: [8]}\nestimator: {budget: 10000}";
        for (String noise : List.of(
                "diffusion: {x: {a: 1}, y: {a: 0.6, b: 0.8}}",
                "diffusion: {x: {a: 1}, y: {b: 1}}, correlation: {a: {b: 0.6}}")) {
            assertNear(NORMAL.survivalProbability(8 / Math.sqrt(3.2)), run(pair.formatted(noise)), 0.1);
        }
        shell.run(
                        "run",
                        pair.formatted(
                                "diffusion: {x: {a: 1, c: 1}, y: {b: 1}}, correlation: {a: {b: 0.9, c: 0.9}, b: {c: -0.9}}"))
                .refused("not positive definite");
    }
}
