package dev.longshot.pipeline;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.File;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The scripts, with stand-ins for Slurm, Spark and Longshot that note how they were called. */
class SlurmScriptsTest {
    @TempDir
    Path folder;

    private void standIn(String name, String body) throws IOException {
        Path file = Files.createDirectories(folder.resolve("bin")).resolve(name);
        assertTrue(Files.writeString(file, "#!/bin/bash\necho \"" + name + " $*\" >>calls\n" + body + "\n")
                .toFile()
                .setExecutable(true));
    }

    @ParameterizedTest
    @ValueSource(strings = {"one-node.sh", "spark.sh"})
    void aStoppedRunIsRequeuedAndLeavesNothingRunning(String name) throws Exception {
        standIn("hostname", "echo 127.0.0.1");
        standIn("scontrol", "");
        standIn("srun", "shift; exec \"$@\"");
        standIn("spark-class", "cat \"$SPARK_CONF_DIR/spark-defaults.conf\" >>calls; echo $$ >>pids; exec sleep 60");
        standIn(
                "longshot",
                "while [[ -n ${SPARK_CONF_DIR:-} && $(cat pids | wc -l) -lt 2 ]]; do sleep 0.1; done; exit 3");
        Path script = Path.of("..", "examples", "slurm", name).toAbsolutePath();
        try (ServerSocket master = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            ProcessBuilder command = new ProcessBuilder("bash", script.toString(), "my job.yaml")
                    .directory(folder.toFile())
                    .redirectErrorStream(true)
                    .redirectOutput(folder.resolve("log").toFile());
            command.environment()
                    .merge("PATH", folder.resolve("bin").toString(), (path, own) -> own + File.pathSeparator + path);
            command.environment()
                    .putAll(Map.of(
                            "SLURM_JOB_ID",
                            "7",
                            "SLURM_CPUS_PER_TASK",
                            "4",
                            "SPARK_HOME",
                            folder.toString(),
                            "SPARK_MASTER_PORT",
                            String.valueOf(master.getLocalPort())));
            assertEquals(3, command.start().waitFor(), Files.readString(folder.resolve("log")));
        }
        String calls = Files.readString(folder.resolve("calls"));
        assertTrue(calls.contains("longshot run my job.yaml") && calls.contains("scontrol requeue 7"), calls);
        assertTrue(Files.readString(script).contains("#SBATCH --open-mode=append"));
        if (name.equals("spark.sh")) {
            assertTrue(
                    calls.contains("srun --cpus-per-task=4")
                            && calls.contains("spark.master.rest.enabled=false")
                            && calls.contains("spark.authenticate=true"),
                    calls);
            Files.readAllLines(folder.resolve("pids"))
                    .forEach(pid ->
                            assertTrue(ProcessHandle.of(Long.parseLong(pid)).isEmpty()));
            assertFalse(Arrays.toString(folder.toFile().list()).contains(".spark-"));
        }
    }
}
