package dev.longshot.pipeline;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import dev.longshot.pipeline.internal.support.Stop;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each attempt gets too little time for any long stage, so a stage that started again would never end. */
class ResumeTest {
    private static final Pattern STAGE = Pattern.compile("of the stage '([a-z-]*[a-z])");
    private static final String OU = Shell.SMALL_OU
            + "estimator: {particles: 50, replicates: 12, selections: 20, weights: {type: fixed, c: 1}}\n";

    @TempDir
    Path folder;

    /** Stops a run again and again, holds its files against those of an unbroken one, and names the stages that it stopped in. */
    private List<String> interrupted(String config, int looks, String... files) throws IOException {
        Shell straight = new Shell(folder).in("straight");
        straight.run("run", config, "--threads", "2").succeeded();
        Shell shell = new Shell(folder).in("broken");
        List<String> stages = new ArrayList<>();
        Shell.Reply reply = shell.runFor(looks, config, "--threads", "1");
        while (reply.code() == 3 && stages.size() < 150) {
            assertFalse(reply.err().contains("damaged"), reply.err());
            stages.add(STAGE.matcher(reply.err())
                    .results()
                    .findFirst()
                    .orElseThrow()
                    .group(1));
            reply = shell.runFor(looks, config, "--threads", stages.size() % 2 == 0 ? "1" : "3");
        }
        reply.succeeded();
        for (String file : files) {
            assertArrayEquals(
                    Files.readAllBytes(straight.out().resolve(file)),
                    Files.readAllBytes(shell.out().resolve(file)),
                    file);
        }
        assertEquals(numbers(straight), numbers(shell));
        assertEquals(List.of(), shell.files(".state"));
        return stages;
    }

    private static JsonObject numbers(Shell shell) throws IOException {
        JsonObject result = JsonParser.parseString(shell.read("result.json")).getAsJsonObject();
        result.getAsJsonObject("cost").remove("seconds");
        result.remove("stages");
        result.remove("inputs");
        return result;
    }

    private static void assertStoppedIn(List<String> stages, String... names) {
        assertTrue(stages.containsAll(List.of(names)), stages::toString);
    }

    @Test
    void ganisp() throws IOException {
        String config = Shell.SMALL_GANISP
                .replace("replicates: 30", "replicates: 3")
                .replace("calibration: 60", "calibration: 8")
                .replace("steps: 40,", "steps: 60, batch_norm: true,")
                .replace("moment_steps: 20", "moment_steps: 40");
        assertStoppedIn(
                interrupted(config, 25, "replicates.csv", "gan.npz", "mean-paths.csv"),
                "weights",
                "moments",
                "gan",
                "calibration",
                "estimate",
                "unselected-clones");
    }

    @Test
    void scoresAndTailRounds() throws IOException {
        String config = PredictiveTest.FULL
                .replace("replicates: 20", "replicates: 3")
                .replace("tail_runs: 500", "tail_runs: 2500")
                .replace("steps: 20, conditions", "steps: 4, conditions")
                .replace("moment_steps: 20", "moment_steps: 2")
                .replace("pilot: 600", "pilot: 600\n  compare: false");
        assertStoppedIn(
                interrupted(config, 4, "replicates.csv", "gan.npz", "score.npz"),
                "score",
                "tail",
                "estimate",
                "doubled-clones");
    }

    @Test
    @Tag("long")
    void restoredClones() throws IOException {
        assertStoppedIn(
                interrupted(
                        RestoredTest.FULL
                                .replace("tail_runs: 500", "tail_runs: 1500")
                                .replace("check_runs: 700", "check_runs: 2500"),
                        6,
                        "replicates.csv",
                        "restorer.npz",
                        "score.npz"),
                "restorer",
                "score",
                "corrections",
                "paired-test",
                "estimate");
    }

    @ParameterizedTest
    @Tag("long")
    @CsvSource({
        "any-time, ams, coordinate",
        "any-time, splitting, splitting-depths",
        "mean, splitting, tilts",
        "mean, subset, mixture-trial",
        "any-time, monte-carlo, plain-runs"
    })
    void eventsAlongThePath(String of, String method, String stage) throws IOException {
        assertStoppedIn(
                interrupted(
                        PathEventTest.WALK + "event: {of: " + of + ", thresholds: [9]}\nestimator: {type: " + method
                                + ", budget: 10000}",
                        4,
                        "replicates.csv",
                        "event-paths.csv"),
                stage,
                "estimate");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "system: {type: lorenz96, dimension: 8, forcing: 8, dt: 0.05, horizon: 12}\nevent: {of: mean, from: 3, thresholds: [11]}",
                "system: {type: ornstein-uhlenbeck, horizon: 4}\nevent: {of: any-time, window: 0.5, thresholds: [2.2]}",
                "system: {type: ornstein-uhlenbeck, horizon: 4}\nevent: {of: any-time, before: -0.2, thresholds: [2.2]}"
            })
    void onePopulation(String problem) throws IOException {
        assertStoppedIn(
                interrupted(problem + "\nestimator: {budget: 300}", 25, "replicates.csv", "event-paths.csv"),
                "first-runs",
                "estimate");
    }

    @Test
    @Tag("long")
    void aSteeredPopulation() throws IOException {
        String ring = "{type: lorenz96, dimension: 16, forcing: 8, dt: ";
        String config = "system: " + ring + "0.01, horizon: 12}\nemulator: " + ring
                + "0.02}\nevent: {of: mean, from: 4, thresholds: [10.6]}\nestimator: {budget: 200}";
        assertStoppedIn(interrupted(config, 10, "replicates.csv"), "first-states", "estimate");
        assertTrue(new Shell(folder).in("broken").result().reason().contains("kicks of each particle"));
    }

    @Test
    void automaticSettings() throws IOException {
        String config =
                "system: {type: lorenz96, dimension: 8, forcing: 8, dt: 0.01, horizon: 6}\nevent: {thresholds: [11, 14]}\n"
                        + "estimator: {particles: 50, replicates: 1, pilot: 3000, weights: {type: ladder, c: [0.1, 0.2]}, cloning: {type: random}}\n";
        assertStoppedIn(interrupted(config, 10, "replicates.csv"), "pilot", "lyapunov", "noise", "estimate");
    }

    @Test
    @Tag("long")
    void theAutomaticChoice() throws IOException {
        assertStoppedIn(
                interrupted(ChoiceTest.TWO_ROUTES + "estimator: {budget: 10000}", 7, "replicates.csv"),
                "routes",
                "mixture-trial",
                "levels",
                "estimate");
    }

    @Test
    @Tag("long")
    void subsetSimulation() throws IOException {
        assertStoppedIn(
                interrupted(
                        Shell.SMALL_OU + "estimator: {type: subset, particles: 50, replicates: 30}",
                        5,
                        "replicates.csv"),
                "levels",
                "estimate");
    }

    @ParameterizedTest
    @Tag("long")
    @CsvSource({"ranks,1", "committor,1"})
    void learnedScores(String score, int looks) throws IOException {
        assertStoppedIn(
                interrupted(
                        Shell.SMALL_OU
                                + "estimator: {particles: 50, replicates: 2, selections: 4, pilot: 200, weights: {type: "
                                + score + "}}",
                        looks,
                        "replicates.csv"),
                score,
                "estimate");
    }

    @Test
    @Tag("long")
    void shapedClones() throws IOException {
        assertStoppedIn(
                interrupted(
                        "system: {type: lorenz96, dimension: 8}\nevent: {thresholds: [2500]}\nestimator: {type: splitting, budget: 5000}",
                        20,
                        "replicates.csv"),
                "tripled-clones",
                "estimate");
    }

    @Test
    void oneLongReplicate() throws IOException {
        assertTrue(interrupted(OU.replace("replicates: 12", "replicates: 1"), 5, "replicates.csv", "mean-paths.csv")
                        .size()
                >= 3);
    }

    @Test
    void oneLongReplicateOfMonteCarlo() throws IOException {
        assertTrue(interrupted(
                                Shell.SMALL_OU + "estimator: {type: monte-carlo, particles: 200000, replicates: 1}\n",
                                3,
                                "replicates.csv")
                        .size()
                >= 3);
    }

    @ParameterizedTest
    @CsvSource({"100000,1", "1000,12"})
    void monteCarloAveragedOverTime(int particles, int replicates) throws IOException {
        String config = "system: {type: ornstein-uhlenbeck, dt: 1, horizon: 12}\nevent: {thresholds: [2]}\n"
                + "estimator: {type: monte-carlo, average: time, from: 6, pilot: 100, particles: " + particles
                + ", replicates: " + replicates + "}\n";
        List<String> stages = interrupted(config, 3, "replicates.csv");
        assertTrue(stages.stream().filter("estimate"::equals).count() >= 2, stages::toString);
    }

    @Test
    void instantons() throws IOException {
        String config =
                "system: {type: burgers, points: 16, steps: 24, horizon: 2}\nevent: {tail: lower, thresholds: [-3]}\n"
                        + "estimator: {type: instanton, particles: 50, replicates: 2, range: [-6, 1], bin: 0.25, direct: 200000, refine: false}\n";
        assertStoppedIn(interrupted(config, 12, "replicates.csv", "density.csv"), "instantons", "direct", "estimate");
    }

    @Test
    void hybridMonteCarlo() throws IOException {
        String config = Shell.SMALL_OU
                + "estimator: {type: hmc, particles: 100, replicates: 3, range: [0, 2], bin: 0.5, direct: 0}\n";
        assertStoppedIn(interrupted(config, 200, "replicates.csv", "density.csv"), "estimate");
    }

    @Test
    @Tag("long")
    void trueRunsOfABlackBox() throws IOException {
        String config =
                "inputs: [{name: x, distribution: gumbel, mean: 0, sd: 1}]\nblackbox: {type: formula, expression: x}\nevent: {thresholds: [5]}\nestimator: {type: auto, budget: 20000}\n";
        assertStoppedIn(interrupted(config, 8, "replicates.csv"), "levels", "design-points", "estimate");
    }

    @Test
    @Tag("long")
    void designs() throws IOException {
        String config =
                "inputs: [{name: x, distribution: normal, mean: 0, sd: 1}]\nblackbox: {type: formula, expression: x + sin(x)}\nevent: {thresholds: [3]}\ndesign: {iterations: 6}\nestimator: {particles: 20, replicates: 6}\n";
        assertStoppedIn(interrupted(config, 4, "samples.csv", "replicates.csv"), "design", "estimate");
    }

    @Test
    void restartFiles() throws IOException {
        Shell.call("init", "restart", "--out", folder.toString()).succeeded();
        String config = "system: {type: process, command: [python3, '" + folder.resolve("restart.py")
                + "']}\nevent: {thresholds: [0.5]}\n"
                + "estimator: {particles: 12, replicates: 1, selections: 5, weights: {type: fixed, c: 1}, cloning: {type: random, noise: 0.001, check: false}}\n";
        assertTrue(interrupted(config, 2, "replicates.csv").size() >= 2);
    }

    @Test
    void moreReplicatesAddToThoseThatAreThere() throws IOException {
        Shell shell = new Shell(folder);
        shell.run("run", OU).succeeded();
        String before = shell.read("replicates.csv");
        // One replicate looks once as it starts, and once at each selection.
        shell.runFor(21, OU, "--set", "estimator.replicates=13").succeeded();
        assertTrue(shell.read("replicates.csv").startsWith(before));
        assertEquals(14, shell.read("replicates.csv").lines().count());
    }

    @Test
    void aStoppedRunReportsItsFirstReplicatesAndVouchesForNothingUnchecked() throws IOException {
        Shell shell = new Shell(folder);
        Shell.Reply reply = shell.runFor(70, OU, "--threads", "1");
        assertEquals(3, reply.code());
        assertTrue(
                reply.err().contains("stopped by --max-time") && reply.err().contains("3 of 12 replicates"),
                reply.err());
        assertFalse(shell.result().complete());
        assertEquals(3 * 50 * 32, shell.result().cost().estimatorSteps());
        assertTrue(shell.read("report.html").contains("the run was stopped"));

        String checked = OU.replace("c: 1}", "c: 1}, cloning: {type: random, noise: 0.01}")
                .replace("{type: fixed, c: 1}", "{type: look-ahead, points: 20}");
        while (!shell.runFor(40, checked).err().contains("replicates.")) {
            assertFalse(shell.result().complete());
        }
        assertTrue(shell.result().estimates().stream()
                .allMatch(row ->
                        !row.reliable() && row.doubts().toString().contains("before the clones' bias was checked")));
    }

    @ParameterizedTest
    @CsvSource({"90,90", "1.5h,5400", "30m,1800", "2d,172800", "11:50:00,42600", "1-00:00:30,86430"})
    void timesAreReadAsSchedulersWriteThem(String text, double seconds) {
        assertEquals(seconds, Stop.seconds("--max-time", text));
    }
}
