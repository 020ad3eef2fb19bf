package dev.longshot.pipeline;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Jobs, and the manual's script for one node, on a real Slurm of the test's own. */
@Tag("long")
@Timeout(value = 6, unit = TimeUnit.MINUTES)
class SlurmTest {
    @TempDir
    Path folder;

    private Process start(OwnSlurm slurm, Shell shell) throws IOException {
        return slurm.start(
                shell.folder(), "longshot", "run", "job.yaml", "--out", "out", "--set", "system.scheduler=slurm");
    }

    private static void awaitCalls(Shell shell, int count) throws Exception {
        while (Files.notExists(shell.folder().resolve("calls"))
                || JobsTest.calls(shell).size() < count) {
            Thread.sleep(20);
        }
    }

    /** It takes one array for the pilot and one for each round, and one more for the jobs that are cancelled. */
    @Test
    void jobsThatAreCancelledAndARunThatIsKilledGiveTheBitsOfLocalJobs() throws Exception {
        Shell local = JobsTest.shell(folder, "local");
        local.run("run", JobsTest.CONFIG).succeeded();
        Shell queued = JobsTest.shell(folder, "queued");
        Files.writeString(queued.folder().resolve("job.yaml"), JobsTest.CONFIG);
        try (OwnSlurm slurm = new OwnSlurm(folder)) {
            Process first = start(slurm, queued);
            awaitCalls(queued, 20);
            slurm.call("scancel", "--state=PENDING");
            awaitCalls(queued, 90);
            first.destroyForcibly().waitFor();
            assertEquals(0, start(slurm, queued).waitFor(), slurm.log());
            assertEquals(1 + 3 + 1, slurm.submissions());
        }
        JobsTest.assertSameRun(local, queued);
        assertEquals(JobsTest.calls(local).size(), JobsTest.calls(queued).size());
    }

    /** The copy of the script has a time limit that the first attempt is sure to meet, and the second is not. */
    @Test
    void theScriptForOneNodeGoesBackIntoTheQueueAndFinishes() throws Exception {
        Files.writeString(
                folder.resolve("one-node.sh"),
                Files.readString(Path.of("..", "examples", "slurm", "one-node.sh"))
                        .replace("--max-time 11:50:00", "--max-time $((${SLURM_RESTART_COUNT:-0} * 100))"));
        Files.writeString(folder.resolve("my job.yaml"), Shell.SMALL_OU + "estimator: {budget: 1000}");
        try (OwnSlurm slurm = new OwnSlurm(folder)) {
            slurm.runToEnd(folder, "--cpus-per-task=2", "one-node.sh", "my job.yaml");
            assertTrue(
                    slurm.log().contains("stopped by --max-time")
                            && Files.exists(folder.resolve("runs/my job/result.json")),
                    slurm.log());
        }
    }
}
