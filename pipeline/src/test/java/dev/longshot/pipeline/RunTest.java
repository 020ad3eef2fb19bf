package dev.longshot.pipeline;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import dev.longshot.datasets.Npy;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RunTest {
    @TempDir
    Path folder;

    /** Four standard errors: a false alarm in about 1 of 10,000 seeds. */
    @Test
    void aSystemAndAnEventAreEnough() throws IOException {
        Shell shell = new Shell(folder);
        assertTrue(shell.run("run", Shell.SMALL_OU).succeeded().out().contains("95% interval"));

        JsonObject result = JsonParser.parseString(shell.read("result.json")).getAsJsonObject();
        JsonObject estimate = result.getAsJsonArray("estimates").get(1).getAsJsonObject();
        assertEquals(1, result.get("format").getAsInt());
        assertEquals(
                2.1539e-3,
                estimate.get("probability").getAsDouble(),
                4 * estimate.get("standard_error").getAsDouble());
        assertEquals(2, estimate.getAsJsonArray("interval").size());
        assertTrue(estimate.get("reliable").getAsBoolean());
        JsonObject cost = result.getAsJsonObject("cost");
        assertEquals(32, cost.get("steps_per_trajectory").getAsInt());
        assertEquals(
                99_500,
                (cost.get("estimator_steps").getAsInt()
                                + cost.get("setup_steps").getAsInt())
                        / 32.0,
                500);
        assertTrue(cost.getAsJsonObject("seconds").has("estimate"));

        List<String> rows = shell.read("replicates.csv").lines().toList();
        assertEquals("replicate,1.5,2.0", rows.get(0));
        assertEquals(
                estimate.get("probability").getAsDouble(),
                rows.stream()
                        .skip(1)
                        .mapToDouble(row -> Double.parseDouble(row.split(",")[2]))
                        .average()
                        .orElseThrow(),
                1e-15);
    }

    @Test
    void theResolvedConfigurationRepeatsTheRunInAnyLocale() throws IOException {
        Shell first = new Shell(folder);
        first.run(
                        "run",
                        "system: {type: lorenz96, dimension: 8}\nevent: {tail: lower, thresholds: [600]}\nestimator: {replicates: 10, cloning: {type: random}}",
                        "--threads",
                        "1")
                .succeeded();
        assertTrue(first.read("config.yaml").contains("estimator.cloning.noise was chosen"));

        Shell second = new Shell(Files.createDirectory(folder.resolve("again")));
        Locale before = Locale.getDefault();
        Locale.setDefault(Locale.FRANCE);
        try {
            second.run("run", first.read("config.yaml"), "--threads", "8").succeeded();
        } finally {
            Locale.setDefault(before);
        }
        assertEquals(first.read("replicates.csv"), second.read("replicates.csv"));
        assertEquals(first.read("figures/pruning.svg"), second.read("figures/pruning.svg"));
    }

    @Test
    void aFailedRunLeavesTheEarlierResult() throws IOException {
        Shell shell = new Shell(folder);
        String config =
                "system: {type: lorenz96}\nevent: {thresholds: [1200]}\nestimator: {type: monte-carlo, particles: 100, replicates: 2}";
        shell.run("run", config).succeeded();
        String before = shell.read("result.json") + shell.read("config.yaml") + shell.read("report.html");

        shell.run("run", config, "--set", "system.dt=0.0635").refused("--set system.dt", "blew up");
        Files.delete(shell.out().resolve("replicates.csv"));
        Files.createDirectory(shell.out().resolve("replicates.csv"));
        assertEquals(1, shell.run("run", config, "--set", "seed=2").code());

        assertEquals(before, shell.read("result.json") + shell.read("config.yaml") + shell.read("report.html"));
        try (Stream<Path> files = Files.walk(shell.out())) {
            assertTrue(files.noneMatch(file -> file.toString().endsWith(".part")));
        }
    }

    @Test
    void anUnreachedLevelIsSaidSo() throws IOException {
        Shell shell = new Shell(folder);
        Shell.Reply reply = shell.run("run", Shell.SMALL_OU, "--set", "event.thresholds=[40]")
                .succeeded();
        assertTrue(
                reply.out().contains("not reached") && reply.err().contains("warning: threshold 40.0"),
                reply::toString);
        assertFalse(shell.result().estimates().get(0).reliable());
        assertFalse(shell.read("result.json").contains("NaN"));
    }

    @Test
    void cloneNoiseThatChangesTheSystemIsCaught() throws IOException {
        Shell shell = new Shell(folder);
        shell.run(
                        "run",
                        "system: {type: lorenz96}\nevent: {thresholds: [1400]}\nestimator: {pilot: 20000, replicates: 20, cloning: {noise: 6, check: false}, weights: {type: rare-path, target: 1300}}")
                .succeeded();
        assertFalse(shell.result().estimates().get(0).reliable());
        assertTrue(
                shell.result().warnings().stream().anyMatch(warning -> warning.contains("disagrees with the pilot")));
    }

    @Test
    void simulateStartsFromTheUsersStateAndNeedsNoEvent() throws IOException {
        Shell shell = new Shell(folder);
        Files.writeString(folder.resolve("start.csv"), "1;2;3;4\n");
        shell.run(
                        "simulate",
                        "system: {type: lorenz96, dimension: 4, forcing: 8, dt: 0.5, horizon: 0.5, initial_noise: 0, initial_state: start.csv}")
                .succeeded();
        assertArrayEquals(
                new double[][] {{1, 2, 3, 4}, {-1.1875, 5.6875, 8.1875, 1.5625}},
                Npy.read(shell.out().resolve("trajectory.npy")).rows());
        assertTrue(shell.read("trajectory.svg").contains("<path"));

        shell.run("simulate", "system: {type: lorenz96}").succeeded();
        assertFalse(shell.read("trajectory.svg").contains("width=\"0\""), "the map has cells of no size");
    }

    @Test
    void theUsersTextStaysTextInTheReport() throws IOException {
        Path config = Files.writeString(folder.resolve("a&b 'c'.yaml"), Shell.SMALL_OU);
        Shell.call("run", config.toString(), "--out", folder.resolve("out").toString())
                .succeeded();
        assertTrue(new Shell(folder).read("report.html").contains("<h1>a&amp;b 'c'</h1>"));
    }

    @Test
    void aJavaWithoutTheVectorModuleUsesThePlainKernels() throws IOException, InterruptedException {
        Shell shell = new Shell(folder);
        for (String system : List.of("{type: kuramoto-sivashinsky, horizon: 5}", "{type: lorenz96, horizon: 0.05}")) {
            shell.run("simulate", "system: " + system).succeeded();
            Process plain = new ProcessBuilder(
                            Path.of(System.getProperty("java.home"), "bin", "java")
                                    .toString(),
                            "-cp",
                            System.getProperty("java.class.path"),
                            Longshot.class.getName(),
                            "simulate",
                            folder.resolve("job.yaml").toString(),
                            "--out",
                            folder.resolve("plain").toString())
                    .redirectErrorStream(true)
                    .start();
            String said = new String(plain.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
            assertEquals(0, plain.waitFor(), said);
            assertArrayEquals(
                    Npy.read(shell.out().resolve("trajectory.npy")).values(),
                    Npy.read(folder.resolve("plain/trajectory.npy")).values(),
                    1e-11);
        }
    }
}
