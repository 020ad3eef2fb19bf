package dev.longshot.pipeline;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.commons.lang3.StringUtils;
import org.apache.commons.statistics.distribution.NormalDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The files of the kept paths, the questions that they answer, and sweeps. */
class KeptPathsRunTest {
    private static final String OU = """
            system: {type: ornstein-uhlenbeck}
            event: {thresholds: [2.5]}
            estimator: {budget: 2000}
            """;

    @TempDir
    Path folder;

    private Shell.Reply query(String... options) {
        return Shell.call(Stream.concat(Stream.of("query", folder.resolve("out").toString()), Stream.of(options))
                .toArray(String[]::new));
    }

    private JsonObject asked(String... options) {
        return JsonParser.parseString(
                        query(ArrayUtils.add(options, "--json")).succeeded().out())
                .getAsJsonObject();
    }

    private static JsonObject first(JsonObject whole, String list) {
        return whole.getAsJsonArray(list).get(0).getAsJsonObject();
    }

    @Test
    void aMilderThresholdReusesTheRunAndARarerOneDoesNot() throws IOException {
        Shell shell = new Shell(folder);
        shell.run("run", OU).succeeded();
        double queried =
                first(asked("--threshold", "2"), "estimates").get("probability").getAsDouble();
        assertTrue(shell.read("report.html").contains("The event beside the usual state")
                && shell.read("report.html").contains("Distinct routes"));
        for (int again = 0; again < 2; again++) {
            shell.run("run", OU.replace("[2.5]", "[2, 2.5]")).succeeded();
            assertEquals(List.of(), shell.redone());
            assertEquals(queried, shell.result().estimates().get(0).probability());
        }
        assertTrue(shell.read("config.yaml").contains("- 2.0"));
        shell.run("run", OU.replace("[2.5]", "[2.5, 2.6]")).succeeded();
        assertTrue(shell.redone().contains("estimate"));
    }

    @Test
    void whatARunCannotAnswerIsNamed() throws IOException {
        Shell shell = new Shell(folder);
        query("--threshold", "2").refused("holds no finished run");
        shell.run("run", OU).succeeded();
        query("--threshold", "9").refused("--threshold", "9.0 is beyond what the run can answer");
        query("--mean", "x3").refused("--mean", "there is no x3");
        assertTrue(query().succeeded().out().startsWith("threshold,probability,standard_error,lower,upper,reliable\n"));
        shell.run("run", OU + "keep: {paths: 0}").succeeded();
        query().refused("has no kept paths");
        assertFalse(Files.exists(shell.out().resolve("paths.nc")));
        shell.in("large")
                .run(
                        "run",
                        "system: {type: lorenz96, dimension: 1000000}\nevent: {thresholds: [1]}\nestimator: {type: monte-carlo}\nkeep: {paths: 100000, every: 1}")
                .refused("keep", "would not fit on the disk");
    }

    /** A jump process ends between the times that the paths have in common. */
    @Test
    void aPassageEndsWhereItReachesTheThreshold() throws IOException {
        new Shell(folder).run("run", """
                system: {type: equations, initial: {n: 1}, jumps: [{rate: 1, change: {n: 1}}, {rate: 2, change: {n: -1}}], observable: n}
                event: {of: any-time, before: 0, thresholds: [10]}
                estimator: {type: ams, particles: 200, replicates: 10, checks: false}
                """).succeeded();
        JsonObject mean = first(asked("--mean", "n"), "means");
        assertEquals(10, mean.getAsJsonObject("at_end").get("value").getAsDouble(), 1e-9);
        assertEquals(1, first(mean, "along").get("value").getAsDouble(), 1e-9);
        query("--threshold", "11").refused("beyond what the run can answer");
    }

    @Test
    void largeStatesComeBackFromTheDiskAfterEveryStop() throws IOException {
        String config = """
                system: {type: lorenz96, dimension: 600, forcing: 8, dt: 0.02, horizon: 2}
                event: {of: mean, thresholds: [15]}
                estimator: {type: population, particles: 100, tilt: 1, selections: 10, cloning: {noise: 0.1}, checks: false}
                keep: {paths: 30, every: 20}
                """;
        Shell whole = new Shell(folder).in("whole");
        whole.run("run", config).succeeded();
        Shell stopped = new Shell(folder);
        int stops = 0;
        while (stopped.runFor(4, config).code() == 3) {
            assertTrue(++stops < 50);
        }
        assertTrue(stops > 1);
        assertEquals(
                -1,
                Files.mismatch(whole.out().resolve("paths.nc"), stopped.out().resolve("paths.nc")));
        try (Stream<Path> files = Files.walk(stopped.out().resolve("states"))) {
            assertTrue(files.filter(Files::isRegularFile).count() <= 30 * 6);
        }
        String energy = IntStream.range(0, 600)
                .mapToObj(j -> "x" + j + "^2")
                .collect(Collectors.joining(" + ", "(", ") / 1200 - Q"));
        JsonObject level = first(asked(), "estimates");
        assertEquals(
                0,
                first(asked("--threshold", level.get("threshold").getAsString(), "--mean", energy), "means")
                        .getAsJsonObject("at_end")
                        .get("value")
                        .getAsDouble(),
                1e-4);
    }

    /** The tails are normal, at 2.5 and 2 over 0.7007 deviations. The interval is stretched so that a false alarm comes once in 10,000. */
    @Test
    void aSweepGivesTheRatioAndRefusesAKeyThatDoesNotExist() throws IOException {
        Shell shell = new Shell(folder);
        shell.run("run", OU + "sweep: {system.sgma: [1, 2]}").refused("sweep.system.sgma", "unknown key");
        shell.run("run", OU + "sweep: {system.forcing: [1, 2]}").refused("sweep.system.forcing");
        shell.run("run", OU + "sweep: {sigma: [1, 2]}").refused("there is no setting 'sigma'");
        shell.run("run", OU + "sweep: {system.sigma: [1, -2]}").refused("the value -2");
        assertFalse(Files.exists(shell.out()));
        shell.run("run", OU + "sweep: {system.sigma: [1, 1.25]}").succeeded();
        String result = shell.read("result.json");
        JsonObject ratio = first(
                JsonParser.parseString(result)
                        .getAsJsonObject()
                        .getAsJsonArray("sweep")
                        .get(1)
                        .getAsJsonObject(),
                "ratios");
        NormalDistribution end = NormalDistribution.of(0, Math.sqrt((1 - Math.exp(-4)) / 2));
        double width = Math.log(ratio.getAsJsonArray("interval").get(1).getAsDouble()
                / ratio.getAsJsonArray("interval").get(0).getAsDouble());
        assertEquals(
                Math.log(end.survivalProbability(2) / end.survivalProbability(2.5)),
                Math.log(ratio.get("ratio").getAsDouble()),
                Math.min(1.5, width));
        query().refused("holds a sweep");
        Shell again = shell.in("again");
        again.run("run", shell.read("config.yaml")).succeeded();
        assertEquals(shell.read("sweep/2/replicates.csv"), again.read("sweep/2/replicates.csv"));
    }

    @Test
    void aNearValueTakesWhatTheOneBeforeHasLearned() throws IOException {
        Shell shell = new Shell(folder);
        String said = shell.run("run", """
                system: {type: lorenz96, dimension: 20, dt: 0.02, horizon: 10}
                event: {of: mean, from: 4, thresholds: [11]}
                estimator: {budget: 200}
                sweep: {system.forcing: [8, 8.2, 16]}
                """).succeeded().err();
        assertEquals(1, StringUtils.countMatches(said, "parting: taken from an earlier value"), said);
    }
}
