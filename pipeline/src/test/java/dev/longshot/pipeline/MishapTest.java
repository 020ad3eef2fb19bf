package dev.longshot.pipeline;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.pipeline.internal.report.Page;
import java.io.File;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.zip.CRC32;
import org.apache.commons.io.FileUtils;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What shared machines do to a run folder. */
class MishapTest {
    private static final String OU = Shell.SMALL_OU
            + "estimator: {particles: 50, replicates: 12, selections: 20, weights: {type: fixed, c: 1}}\n";

    @TempDir
    Path folder;

    private Shell shell;
    private String expected;

    @BeforeEach
    void runUnbroken() throws IOException {
        Shell straight = new Shell(folder).in("straight");
        straight.run("run", OU).succeeded();
        expected = straight.read("replicates.csv");
        shell = new Shell(folder);
    }

    private static void damage(Path file, String how) throws IOException {
        byte[] bytes = Files.readAllBytes(file);
        switch (how) {
            case "truncated" -> bytes = Arrays.copyOf(bytes, bytes.length - 9);
            case "header" -> bytes[27] ^= 64;
            default -> bytes[bytes.length / 2] ^= 1;
        }
        Files.write(file, bytes);
    }

    @ParameterizedTest
    @ValueSource(strings = {"truncated", "header", "altered"})
    void aDamagedJournalCostsOneResult(String how) throws IOException {
        shell.run("run", OU, "--set", "estimator.replicates=11").succeeded();
        damage(shell.files(".log").get(0), how);
        String said = shell.runFor(2 * 21, OU).succeeded().err();
        assertTrue(said.contains("finished.log is truncated or damaged. Its 10 whole results are kept"), said);
        assertEquals(expected, shell.read("replicates.csv"));
        assertFalse(shell.run("run", OU, "--set", "estimator.replicates=13")
                .succeeded()
                .err()
                .contains("damaged"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"truncated", "header", "altered"})
    void aDamagedStateGivesWayToTheOneBefore(String how) throws IOException {
        assertEquals(
                3,
                shell.runFor(8, OU, "--threads", "1", "--checkpoint-every", "0").code());
        assertEquals(2, shell.files(".state").size());
        damage(shell.files(".state").get(1), how);
        String said = shell.runFor(12 * 21 - 6, OU).succeeded().err();
        assertTrue(said.contains("is truncated or damaged, so the checkpoint before it is used"), said);
        assertEquals(expected, shell.read("replicates.csv"));
    }

    @Test
    void aNewerFormatIsRefusedAndLeftAlone() throws IOException {
        shell.run("run", OU, "--set", "estimator.replicates=1").succeeded();
        Path journal = shell.files(".log").get(0);
        ByteBuffer bytes = ByteBuffer.wrap(Files.readAllBytes(journal)).putInt(4, 2);
        CRC32 checksum = new CRC32();
        checksum.update(bytes.array(), 0, 32);
        Files.write(journal, bytes.putInt(32, (int) checksum.getValue()).array());
        shell.run("run", OU).refused("it has format 2", "use a newer Longshot");
        assertArrayEquals(bytes.array(), Files.readAllBytes(journal));
    }

    @Test
    @EnabledOnOs(OS.LINUX)
    void aFullDiskIsNamedAndCostsNothingFinished() throws IOException {
        shell.run("run", OU, "--set", "estimator.replicates=11").succeeded();
        String before = shell.read("replicates.csv");
        Path journal = shell.files(".log").get(0);
        Path aside = Files.move(journal, folder.resolve("aside"));
        Files.createSymbolicLink(journal, Path.of("/dev/full"));
        Shell.Reply reply = shell.run("run", OU);
        assertEquals(1, reply.code());
        assertTrue(
                reply.err().contains("could not write " + journal)
                        && reply.err().contains("The finished work is kept"),
                reply.err());
        assertEquals(before, shell.read("replicates.csv"));
        Files.move(aside, journal, StandardCopyOption.REPLACE_EXISTING);
        shell.runFor(21, OU).succeeded();
        assertEquals(expected, shell.read("replicates.csv"));
    }

    @Test
    @EnabledOnOs(OS.LINUX)
    void aLockHoldsUntilItsRunIsKilledAndASignalStopsCleanly() throws Exception {
        for (boolean killed : List.of(true, false)) {
            Path config =
                    Files.writeString(folder.resolve("long.yaml"), OU.replace("replicates: 12", "replicates: 1000000"));
            Process other = new ProcessBuilder(
                            Path.of(System.getProperty("java.home"), "bin", "java")
                                    .toString(),
                            "-cp",
                            System.getProperty("java.class.path"),
                            Longshot.class.getName(),
                            "run",
                            config.toString(),
                            "--threads",
                            "1",
                            "--out",
                            shell.out().toString())
                    .redirectErrorStream(true)
                    .redirectOutput(folder.resolve("log").toFile())
                    .start();
            try {
                long before = journalSize();
                // The first replicates take about 25 kB each, with their paths.
                while (journalSize() < before + 600_000) {
                    assertFalse(other.waitFor(20, TimeUnit.MILLISECONDS));
                }
                shell.run("run", OU).refused("is locked by another run");
                if (killed) {
                    other.destroyForcibly().waitFor();
                } else {
                    other.destroy();
                    assertEquals(3, other.waitFor());
                    assertTrue(Files.readString(folder.resolve("log")).contains("stopped by SIGTERM"));
                    assertTrue(shell.read("replicates.csv").startsWith(expected));
                }
            } finally {
                other.destroyForcibly();
            }
            shell.runFor(0, OU).succeeded();
            assertEquals(expected, shell.read("replicates.csv"));
        }
    }

    private long journalSize() {
        File[] kept =
                shell.out().resolve("checkpoints").toFile().listFiles((parent, name) -> name.startsWith("estimate-"));
        return kept == null
                ? 0
                : Arrays.stream(kept).mapToLong(FileUtils::sizeOfDirectory).sum();
    }

    @Test
    void aReportIsDrawnAgainFromItsFolderAlone() throws IOException {
        shell.run("run", OU).succeeded();
        String page = shell.read("report.html");
        Path moved = Files.createDirectories(folder.resolve("moved"));
        Shell.call("report", moved.toString()).refused("no report to draw");
        Files.copy(Page.REPORT.content(shell.out()), Page.REPORT.content(moved));
        assertTrue(Shell.call("report", moved.toString()).succeeded().out().contains("P(Q(T) >= threshold)"));
        assertEquals(page, Files.readString(moved.resolve("report.html")));
        for (String figure : List.of("figures/tail.svg", "figures/tail.pdf")) {
            assertEquals(-1, Files.mismatch(shell.out().resolve(figure), moved.resolve(figure)), figure);
        }
        damage(Page.REPORT.content(moved), "truncated");
        Shell.call("report", moved.toString()).refused("truncated or damaged");
    }

    @Test
    void optionsAndSizesPastTheirLimitsAreRefusedAtOnce() throws IOException {
        shell.run("run", OU, "--max-time", "soon").refused("--max-time", "30m");
        shell.run("run", OU, "--spark", "somewhere").refused("--spark", "spark://host:7077");
        shell.run("run", OU, "--spark", "local[2]").refused("run 'longshot add spark'");
        shell.run(
                        "run",
                        "system: {type: lorenz96}\nevent: {thresholds: [1]}\nestimator: {particles: 1e7, replicates: 1, growth: 100}\n")
                .refused("estimator.particles", "the limit is 1e10", "fewer particles");
        shell.run("run", OU + "a: &a " + "x".repeat(500_000) + "\nb: [" + "*a, ".repeat(20) + "]\n")
                .refused("aliases expanded", "use fewer aliases");
        assertFalse(Files.exists(shell.out()));
    }
}
