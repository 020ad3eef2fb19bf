package dev.longshot.pipeline;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.datasets.Npz;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import org.apache.commons.io.FileUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Run folders as format 1 left them, each stopped partway. They must open in every later version; never make them again. */
class StoredRunTest {
    @TempDir
    Path folder;

    private Shell unpacked(String name) throws IOException {
        Shell shell = new Shell(folder);
        try (ZipInputStream zip =
                new ZipInputStream(StoredRunTest.class.getResourceAsStream("/format-1/" + name + ".zip"))) {
            for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
                FileUtils.writeByteArrayToFile(folder.resolve(entry.getName()).toFile(), zip.readAllBytes());
            }
        }
        return shell;
    }

    @ParameterizedTest
    @CsvSource({
        "splitting,estimate",
        "monte-carlo,estimate",
        "instantons,instantons",
        "sampling,estimate",
        "hmc,estimate",
        "design,design",
        "moments,moments",
        "gan,gan"
    })
    void itGoesOnToTheAnswerOfAnUnbrokenRun(String name, String stage) throws IOException {
        Shell shell = unpacked(name);
        String config = Files.readString(folder.resolve("job.yaml"));
        String command = config.contains("gan:") ? "train" : "run";
        String said = shell.run(command, config).succeeded().err();
        // The GAN's checkpoint is of other kernels, so its training starts again.
        assertEquals(!name.equals("gan"), said.contains(stage + ": going on from the work that was kept"), said);
        assertEquals(name.equals("gan"), said.contains("of other kernels"), said);
        assertFalse(said.contains("damaged"), said);

        // Monte Carlo stops its runs for their paths, which changes its draws; a run that a release began keeps none.
        Shell fresh = shell.in("fresh");
        fresh.run(
                        command,
                        config,
                        said.contains("0.1.0 began")
                                ? new String[] {"--set", "estimator.defaults=original"}
                                : name.equals("monte-carlo") ? new String[] {"--set", "keep.paths=0"} : new String[0])
                .succeeded();
        // The bits of networks and fits depend on the processor.
        if (command.equals("train")) {
            assertArrayEquals(
                    Npz.read(fresh.out().resolve("gan.npz")).values("loss_content"),
                    Npz.read(shell.out().resolve("gan.npz")).values("loss_content"),
                    1e-3);
        } else if (name.equals("design")) {
            assertEquals(
                    fresh.read("samples.csv").lines().limit(5).toList(),
                    shell.read("samples.csv").lines().limit(5).toList());
        } else {
            assertEquals(fresh.read("replicates.csv"), shell.read("replicates.csv"));
        }
    }

    @Test
    void itsReportIsDrawn() throws IOException {
        Shell shell = unpacked("splitting");
        assertTrue(
                Shell.call("report", shell.out().toString()).succeeded().err().contains("the run was stopped"));
        assertTrue(shell.read("report.html").contains("Genealogy"));
    }
}
