package dev.longshot.pipeline;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.dynamics.Seed;
import dev.longshot.pipeline.internal.estimate.ResultJson;
import dev.longshot.pipeline.internal.estimate.TailJson;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.BiFunction;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** One population on the command line. Estimates are allowed a factor of 4, which is over four of their errors. */
class PopulationRunTest {
    private static final String MEAN =
            "system: {type: ornstein-uhlenbeck, dt: 0.25, horizon: 20}\nevent: {of: mean, thresholds: [0.8]}\n";
    private static final double EXACT = 0.000109;
    private static final String CHAOTIC =
            "system: {type: lorenz96, dimension: 8, forcing: 8, dt: 0.05, horizon: 12}\nevent: {of: mean, from: 3, thresholds: [11]}\n";
    private static final String CONTROLLED =
            MEAN + "estimator: {budget: 400}\ncontrol: {file: control.csv, dt: 0.25}\n";

    @TempDir
    Path folder;

    private static double runs(TailJson result) {
        return (double) (result.cost().estimatorSteps() + result.cost().setupSteps())
                / result.cost().stepsPerTrajectory();
    }

    private static void assertNear(double exact, TailJson result) {
        assertEquals(0, Math.log(result.estimates().get(0).probability() / exact), Math.log(4));
    }

    /** Writes a stationary run of the process, in which each row may be changed. */
    private void control(int times, BiFunction<Integer, Double, String> row) throws IOException {
        RandomGenerator random = Seed.of(1).random()::nextLong;
        StringBuilder table = new StringBuilder("time,x\n");
        double x = 0;
        for (int time = 0; time < times; time++) {
            x = Math.exp(-0.25) * x + Math.sqrt(-Math.expm1(-0.5) / 2) * random.nextGaussian();
            table.append(row.apply(time, x));
        }
        Files.writeString(folder.resolve("control.csv"), table);
    }

    @Test
    void theResolvedConfigurationHasEverySettingAndRepeatsTheRun() throws IOException {
        Shell shell = new Shell(folder);
        shell.run("run", CHAOTIC + "estimator: {budget: 500}").succeeded();
        String resolved = shell.read("config.yaml");
        Shell again = new Shell(folder).in("again");

        again.run("run", resolved).succeeded();

        Stream.of("type: population", "tilt:", "selections:", "size:", "particles:", "pilot:")
                .forEach(key -> assertTrue(resolved.contains(key), resolved));
        assertEquals(shell.read("replicates.csv"), again.read("replicates.csv"));
        assertTrue(runs(shell.result()) <= 500);
    }

    @Test
    void withEverySettingAndNoChecksOnlyTheParticlesAreRun() throws IOException {
        Shell shell = new Shell(folder);

        shell.run(
                        "run",
                        MEAN
                                + "estimator: {type: population, particles: 1000, tilt: 0.8, selections: 20, checks: false}")
                .succeeded();

        assertEquals(0, shell.result().cost().setupSteps());
        assertEquals(1_000, runs(shell.result()), 20);
        assertEquals(List.of("unchecked"), shell.result().estimates().get(0).doubtCodes());
        assertNear(EXACT, shell.result());
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aControlRunIsThePilot(boolean start) throws IOException {
        control(8_000, (time, x) -> time * 0.25 + "," + x + "\n");
        Shell shell = new Shell(folder);

        Shell.Reply reply =
                shell.run("run", CONTROLLED, "--set", "control.start=" + start).succeeded();

        assertEquals(0, shell.result().cost().setupSteps());
        assertNear(EXACT, shell.result());
        assertTrue(reply.out().contains("Pareto fit"), reply.out());
        assertTrue(
                shell.result().answer().contains("within a factor of"),
                shell.result().answer());
        assertEquals(
                "a generalised Pareto fit to the plain runs, for comparison only",
                shell.result().trials().get(0).method());
    }

    @Test
    void aControlRunThatCannotServeIsRefused() throws IOException {
        Shell shell = new Shell(folder);
        control(8_000, (time, x) -> time / 100 == 7 ? "" : time * 0.25 + "," + x + "\n");
        shell.run("check", CONTROLLED).refused("it has a gap: time 200.0 follows 174.75");
        control(8_000, (time, x) -> time * 0.25 + "," + (x + 3 * Math.exp(-time / 600.0)) + "\n");
        shell.run("check", CONTROLLED).refused("it has not settled");
        control(500, (time, x) -> time * 0.25 + "," + x + "\n");
        shell.run("check", CONTROLLED).refused("too short", "must cover a time of 240");
        shell.run("check", CONTROLLED.replace("budget: 400", "type: subset")).refused("serves one population");
        shell.run("check", CONTROLLED, "--set", "control.dt=0.3")
                .refused("control.dt", "a whole number of the system's steps");
        shell.run("check", CHAOTIC + "control: {file: control.csv, dt: 0.25}")
                .refused("its rows hold 1 values, but a state of this system has 8");
    }

    @Test
    void aRunThatWasJoinedFromTwoHasAGap() throws IOException {
        Files.write(
                folder.resolve("control.csv"),
                IntStream.range(0, 4_000)
                        .mapToObj(time -> String.valueOf(Math.sin(0.05 * time + (time < 2_000 ? 0 : 2))))
                        .toList());

        new Shell(folder).run("check", CONTROLLED).refused("it has a gap: after state 2,000");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            event.window=21 | event.of=any-time | is longer than the time that counts
            event.window=0.3 | event.of=any-time | whole time steps
            event.window=2 | seed=1 | it needs 'of: any-time'
            estimator.budget=60 | seed=1 | the least that would do is 88
            estimator.type=population | estimator.pilot=0 | without a pilot nothing can be chosen
            estimator.type=population | estimator.replicates=5 | does not apply
            """)
    void badInputIsNamed(String first, String second, String message) throws IOException {
        new Shell(folder).run("check", MEAN, "--set", first, "--set", second).refused(message);
    }

    @Test
    void anEstimateThatFewAncestorsCarryHasABoundAndNoGain() throws IOException {
        Shell shell = new Shell(folder);

        Shell.Reply reply = shell.run(
                        "run",
                        MEAN + "estimator: {type: population, particles: 64, tilt: 6, selections: 40, checks: false}")
                .succeeded();

        ResultJson.Row row = shell.result().estimates().get(0);
        assertEquals(List.of(0.0, 1.0), row.interval());
        assertNull(row.gain());
        assertTrue(reply.out().contains("none"), reply.out());
        assertTrue(
                shell.result().answer().contains("they support no interval"),
                shell.result().answer());
    }

    @Test
    void aReturnTime() throws IOException {
        Shell shell = new Shell(folder);

        shell.run(
                        "run",
                        "system: {type: ornstein-uhlenbeck, horizon: 20}\nevent: {of: any-time, return_times: true, thresholds: [3]}\nestimator: {budget: 1000}")
                .succeeded();

        assertEquals(0, Math.log(shell.result().estimates().get(0).returnTime() / 11730), Math.log(2));
    }

    @Test
    @Tag("long")
    void restartFilesAreServed() throws IOException {
        Shell shell = new Shell(folder);
        Shell.call("init", "restart", "--out", folder.toString()).succeeded();

        shell.run(
                        "run",
                        "system: {type: process, command: [python3, restart.py]}\nevent: {thresholds: [0.9]}\nestimator: {type: population, budget: 150}")
                .succeeded();

        assertTrue(runs(shell.result()) <= 150);
        assertTrue(shell.result().estimates().get(0).probability() > 0);
    }
}
