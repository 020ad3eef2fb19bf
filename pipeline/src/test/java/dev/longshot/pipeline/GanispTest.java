package dev.longshot.pipeline;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.datasets.Npz;
import dev.longshot.dynamics.KuramotoSivashinsky;
import dev.longshot.dynamics.Seed;
import dev.longshot.models.gan.Gan;
import dev.longshot.pipeline.internal.estimate.ResultJson;
import dev.longshot.sampling.Trajectories;
import dev.longshot.sampling.Workers;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class GanispTest {
    private static final List<String> FIGURES =
            List.of("tail", "pruning", "losses", "asked-and-generated", "spectra", "clones", "clone-distance");

    @TempDir
    Path folder;

    @Test
    void aRerunRedoesOnlyWhatChanged() throws IOException {
        Shell shell = new Shell(folder);
        shell.run("run", Shell.SMALL_GANISP).succeeded();
        assertEquals(
                List.of(
                        "pilot",
                        "weights",
                        "snapshots",
                        "moments",
                        "gan",
                        "calibration",
                        "estimate",
                        "unselected-clones",
                        "comparison"),
                shell.redone());
        assertTrue(shell.result().clones().generated() > 0);
        String page = shell.read("report.html");
        for (String figure : FIGURES) {
            assertTrue(page.contains(shell.read("figures/" + figure + ".svg")), figure);
        }
        assertFalse(page.replace("xmlns=\"http", "").contains("http"));
        assertTrue(page.length() < 300_000, "the page has " + page.length() + " characters");
        String replicates = shell.read("replicates.csv");

        shell.run("run", Shell.SMALL_GANISP).succeeded();
        assertEquals(List.of(), shell.redone());
        shell.run("run", Shell.SMALL_GANISP, "--set", "estimator.replicates=31").succeeded();
        assertEquals(List.of("estimate", "unselected-clones", "comparison"), shell.redone());
        assertTrue(shell.read("replicates.csv").startsWith(replicates));
        shell.run("run", Shell.SMALL_GANISP, "--set", "gan.steps=41").succeeded();
        assertEquals(List.of("gan", "calibration", "estimate", "unselected-clones"), shell.redone());

        try (Stream<Path> stages = Files.list(shell.out().resolve("stages"))) {
            for (Path file : stages.filter(path -> path.getFileName().toString().startsWith("gan-"))
                    .toList()) {
                Files.write(file, Arrays.copyOf(Files.readAllBytes(file), 1_000));
            }
        }
        assertTrue(shell.run("run", Shell.SMALL_GANISP).succeeded().err().contains("damaged"));
        assertEquals(List.of("gan"), shell.redone());
        assertEquals(replicates, shell.read("replicates.csv"));
    }

    @Test
    void aModelFromTrainGivesTheSameRunElsewhereOnOtherThreads() throws IOException {
        Shell box = new Shell(Files.createDirectory(folder.resolve("box")));
        box.run("train", Shell.SMALL_GANISP, "--threads", "1").succeeded();
        assertFalse(Files.exists(box.out().resolve("result.json")));
        box.run("run", Shell.SMALL_GANISP, "--threads", "1").succeeded();
        assertEquals(
                List.of("pilot", "weights", "calibration", "estimate", "unselected-clones", "comparison"),
                box.redone());

        Shell desk = new Shell(folder);
        String model = "gan.model=" + box.out().resolve("gan.npz");
        desk.run("run", Shell.SMALL_GANISP, "--set", model, "--threads", "8").succeeded();
        assertEquals(box.read("replicates.csv"), desk.read("replicates.csv"));

        desk.run("run", Shell.SMALL_GANISP, "--set", model, "--set", "system.points=64")
                .refused("gan.model", "dimension 32", "dimension 64");
        desk.run("check", Shell.SMALL_GANISP, "--set", model, "--set", "system.length=30")
                .refused("gan.model", "was trained on");
        Path cut = Files.write(
                folder.resolve("cut.npz"),
                Arrays.copyOf(Files.readAllBytes(box.out().resolve("gan.npz")), 5_000));
        desk.run("run", Shell.SMALL_GANISP, "--set", "gan.model=" + cut).refused("cut.npz", "truncated");
        assertEquals(box.read("replicates.csv"), desk.read("replicates.csv"));
    }

    @Test
    void uncalibratedClonesAreNeverCalledReliable() throws IOException {
        Shell shell = new Shell(folder);
        shell.run(
                        "run",
                        Shell.SMALL_GANISP,
                        "--set",
                        "estimator.cloning.search=false",
                        "--set",
                        "estimator.cloning.calibration=0",
                        "--set",
                        "estimator.weights={c: 1}")
                .succeeded();
        assertTrue(shell.result().estimates().stream().noneMatch(ResultJson.Row::reliable));
        assertTrue(shell.result().clones().noiseBeforeStationary() > 0);
    }

    @Test
    void trainsOnTheUsersSnapshots() throws IOException {
        double[][][] runs = Trajectories.sample(
                KuramotoSivashinsky.of(32, 8 * Math.PI, 0.25, 100),
                100,
                new int[] {300, 400},
                Seed.of(1),
                Workers.of(1));
        Files.write(
                folder.resolve("states.csv"),
                Arrays.stream(runs)
                        .flatMap(Arrays::stream)
                        .map(state ->
                                Arrays.stream(state).mapToObj(Double::toString).collect(Collectors.joining(",")))
                        .toList());
        Shell shell = new Shell(folder);
        String config = Shell.SMALL_GANISP.replaceAll("snapshots: .*", "snapshots: {file: states.csv}");
        shell.run("train", config).succeeded();
        assertEquals(32, Gan.from(Npz.read(shell.out().resolve("gan.npz"))).dimension());
        shell.run("train", config, "--set", "system.points=16").refused("snapshots.file", "hold 32 values");
    }
}
