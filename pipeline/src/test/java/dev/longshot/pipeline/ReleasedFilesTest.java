package dev.longshot.pipeline;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.datasets.Npy;
import dev.longshot.datasets.Npz;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The files of 0.1.0 that are not stages or checkpoints, each opened as a user would. */
class ReleasedFilesTest {
    @TempDir
    Path folder;

    @Test
    void theSettingsInForceRepeatTheReplicates() throws IOException {
        ReleasedFolder run = ReleasedFolder.unpack("finished/budget-only", folder);
        Shell fresh = run.shell().in("fresh");
        fresh.run("run", run.shell().read("config.yaml")).succeeded();
        assertEquals(run.shell().read("replicates.csv"), fresh.read("replicates.csv"));
    }

    @Test
    void aGanIsTakenForItsSystem() throws IOException {
        ReleasedFolder run = ReleasedFolder.unpack("finished/controlled-clones", folder);
        Files.move(run.file("gan.npz"), folder.resolve("model.npz"));
        String config = run.config().replaceFirst("(?s)snapshots:.*", "gan: {model: model.npz}\n");
        run.shell().run("run", config).succeeded();
        assertTrue(run.result().getAsJsonObject("clones").get("generated").getAsLong() > 0);
    }

    /** The release trained on ND4J's operations, so this holds the kernels, the losses and Adam to an independent implementation. */
    @Test
    void aGanTrainsToTheLossesOfTheRelease() throws IOException {
        ReleasedFolder run = ReleasedFolder.unpack("finished/controlled-clones", folder);
        Shell fresh = run.shell().in("fresh");
        fresh.run("train", run.config()).succeeded();
        Npz released = Npz.read(run.file("gan.npz"));
        Npz trained = Npz.read(fresh.out().resolve("gan.npz"));
        for (String loss : List.of("loss_content", "loss_adversarial", "loss_diversity", "loss_discriminator")) {
            assertArrayEquals(released.values(loss), trained.values(loss), 1e-4, loss);
        }
    }

    @Test
    void aScoreGivesTheReplicatesThatItGaveWhenTrained() throws IOException {
        ReleasedFolder run = ReleasedFolder.unpack("finished/look-ahead", folder);
        Files.move(run.file("score.npz"), folder.resolve("model.npz"));
        double released = probability(run);
        String config = run.config().replace("c: 1, target: 5, lead: 0.2, points: 20", "lead: 0.2, model: model.npz");
        run.shell().run("run", config).succeeded();
        assertEquals(released, probability(run), 1e-9 * released);
    }

    @Test
    void aSurrogatePredictsWhatItDid() throws IOException {
        ReleasedFolder run = ReleasedFolder.unpack("finished/design", folder);
        Path points = Files.writeString(folder.resolve("points.csv"), "a\n0.5\n");
        String table = Shell.call("predict", run.file("surrogate.npz").toString(), "--data", points.toString())
                .succeeded()
                .out();
        String[] row = table.lines().toList().get(1).split(",");
        assertEquals(1.0412398521, Double.parseDouble(row[1]), 1e-6);
        assertEquals(0.0291808896, Double.parseDouble(row[2]), 1e-6);
    }

    @Test
    void aDesignsSamplesCountAsItsRuns() throws IOException {
        ReleasedFolder run = ReleasedFolder.unpack("finished/design", folder);
        String next = Shell.call(
                        "suggest",
                        folder.resolve("job.yaml").toString(),
                        "--data",
                        run.file("samples.csv").toString(),
                        "--set",
                        "design.initial=6")
                .succeeded()
                .out();
        assertEquals(1 + 2, next.lines().count(), "a header, and the two initial runs that are left");
    }

    @Test
    void aCommandIsNotRunAgainAtItsPoints() throws IOException {
        ReleasedFolder run = ReleasedFolder.unpack("evaluations", folder);
        String samples = run.take("samples.csv");
        // A new attempt would write these again.
        for (Path printed : run.shell().files("stdout.txt")) {
            Files.delete(printed);
        }
        run.rerun();
        assertEquals(List.of(), run.shell().files("stdout.txt"));
        assertEquals(samples, run.shell().read("samples.csv"));
    }

    @Test
    void meanPathsKeepTheirTable() throws IOException {
        ReleasedFolder run = ReleasedFolder.unpack("finished/fixed-weights", folder);
        String paths = run.take("mean-paths.csv");
        run.rerun();
        assertEquals(paths, run.shell().read("mean-paths.csv"));
    }

    @Test
    void everyKindOfPageIsDrawn() throws IOException {
        ReleasedFolder.unpack("pages", folder);
        Path density = ReleasedFolder.unpack("finished/hmc", folder).shell().out();
        for (Path page : List.of(
                folder.resolve("training.html"), folder.resolve("paths.html"), density.resolve("report.html"))) {
            if (Files.notExists(page)) {
                String said = Shell.call("report", page.getParent().toString())
                        .succeeded()
                        .err();
                assertFalse(said.contains("could not be drawn"), said);
            }
            assertTrue(Files.readString(page).contains("<svg "), page.toString());
        }
    }

    @Test
    void aDensityKeepsItsTable() throws IOException {
        ReleasedFolder run = ReleasedFolder.unpack("finished/hmc", folder);
        String density = run.take("density.csv");
        run.rerun();
        assertEquals(density, run.shell().read("density.csv"));
    }

    @Test
    void aTrajectoryIsRead() throws IOException {
        ReleasedFolder.unpack("pages", folder);
        assertEquals(List.of(9, 1), Npy.read(folder.resolve("trajectory.npy")).shape());
    }

    private static double probability(ReleasedFolder run) throws IOException {
        return run.result()
                .getAsJsonArray("estimates")
                .get(0)
                .getAsJsonObject()
                .get("probability")
                .getAsDouble();
    }
}
