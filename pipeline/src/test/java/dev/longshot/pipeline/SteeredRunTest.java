package dev.longshot.pipeline;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.pipeline.internal.estimate.ResultJson;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A population with an emulator, on the command line. */
class SteeredRunTest {
    private static final String RING =
            "system: {type: lorenz96, dimension: 16, forcing: 8, dt: 0.01, horizon: 12}\nevent: {thresholds: [13]}\nestimator: {budget: 300}\n";
    private static final String COARSE = RING + "emulator: {type: lorenz96, dimension: 16, forcing: 8, dt: 0.02}\n";

    @TempDir
    Path folder;

    @Test
    void theReportShowsTheSkillAndBothCostsAndTheConfigurationRepeatsTheRun() throws IOException {
        Shell shell = new Shell(folder);
        Shell again = new Shell(folder).in("again");

        shell.run("run", COARSE).succeeded();
        again.run("run", shell.read("config.yaml")).succeeded();

        ResultJson.Cost cost = shell.result().cost();
        assertTrue(cost.estimatorSteps() + cost.setupSteps() <= 300 * 1_200);
        assertTrue(cost.emulatorSteps() > cost.estimatorSteps());
        String report = shell.read("report.html");
        Stream.of("How far the emulator sees", "kicks of each particle", "steps of the emulator")
                .forEach(text -> assertTrue(report.contains(text), text));
        assertEquals(shell.read("replicates.csv"), again.read("replicates.csv"));
    }

    @Test
    @Tag("long")
    void kicksAndAScoreAreLearnedOnTheEmulatorAtNoCostToTheBudget() throws IOException {
        Shell shell = new Shell(folder);
        Shell again = new Shell(folder).in("again");
        String config = COARSE.replace(
                        "budget: 300",
                        "budget: 300, cloning: {type: gan, mode: restored, noise: 0.2}, weights: {runs: 400}")
                + "snapshots: {runs: 300}\nrestorer: {steps: 30, tail_runs: 100}\ngan: {blocks: 1, filters: 4, steps: 20, moment_steps: 20}\n";

        shell.run("train", config).succeeded();
        shell.run("run", config).succeeded();
        again.run("run", shell.read("config.yaml")).succeeded();

        ResultJson.Cost cost = shell.result().cost();
        assertTrue(cost.estimatorSteps() + cost.setupSteps() <= 300 * 1_200);
        assertTrue(cost.seconds()
                .keySet()
                .containsAll(List.of("snapshots", "gan", "restorer", "score", "tail-1", "paired-test")));
        assertTrue(shell.read("report.html").contains("Clones over their parent"));
        assertEquals(shell.read("replicates.csv"), again.read("replicates.csv"));
    }

    @Test
    void anEmulatorWithNoSkillLeavesThePlainClones() throws IOException {
        Shell shell = new Shell(folder);
        Shell plain = new Shell(folder).in("plain");
        String blind = COARSE.replace("dt: 0.02", "dt: 3");

        shell.run("run", blind, "--set", "estimator.cloning={type: restored, noise: 2}")
                .succeeded();
        plain.run("run", blind).succeeded();

        assertTrue(shell.read("report.html").contains("no kicks and no score were learned"));
        assertEquals(plain.read("replicates.csv"), shell.read("replicates.csv"));
    }

    @Test
    void learnedKicksAreRefusedWhereTheyCannotServe() throws IOException {
        Shell shell = new Shell(folder);
        String kicks = "estimator={type: population, budget: 300, cloning: {type: restored}}";

        shell.run("check", RING, "--set", kicks).refused("learns its kicks on an emulator");
        shell.run("check", COARSE, "--set", kicks, "--set", "event.of=mean")
                .refused("only for an event at the horizon");
    }

    @Test
    @Tag("long")
    void aTrainedEmulatorServesANearbyParameter() throws IOException {
        Shell shell = new Shell(folder);
        Shell nearby = new Shell(folder).in("nearby");
        String learned = RING + "emulator: {type: learned}\n";

        Shell.Reply trained = shell.run("train", learned).succeeded();
        String file = trained.out()
                .lines()
                .filter(line -> line.startsWith("Model, for emulator.model: "))
                .findFirst()
                .orElseThrow()
                .split(": ", 2)[1];
        nearby.run("run", learned, "--set", "emulator.model=" + file, "--set", "system.forcing=8.02")
                .succeeded();

        assertTrue(
                nearby.result().reason().contains("kicks of each particle"),
                nearby.result().reason());
        nearby.run("check", learned, "--set", "emulator.model=" + file, "--set", "system.dimension=20")
                .refused("was trained for");
    }
}
