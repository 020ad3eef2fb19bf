package dev.longshot.pipeline;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.pipeline.internal.store.Journal;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The unpacked archive, in a path with a space, on Spark's own master and workers. All of it stays on 127.0.0.1. */
@Timeout(value = 5, unit = TimeUnit.MINUTES)
class SparkTest {
    private static final String JAVA =
            Path.of(System.getProperty("java.home"), "bin", "java").toString();
    private static final List<Process> STARTED = new ArrayList<>();

    @TempDir
    static Path folder;

    private static Path home;

    @BeforeAll
    static void unpack() throws Exception {
        home = Files.createDirectories(folder.resolve("long shot"));
        finish("tar", start("tar", "tar", "xzf", System.getProperty("archive"), "--strip-components=1"));
    }

    @AfterAll
    static void endAll() {
        STARTED.forEach(SparkTest::kill);
    }

    @Test
    void aClusterThatLosesAWorkerGivesTheSameBytes() throws Exception {
        Files.writeString(home.resolve("ganisp.yaml"), """
                system: {type: kuramoto-sivashinsky, points: 32, length: 8pi}
                event: {thresholds: [1.8, 2.0]}
                estimator:
                  particles: 40
                  replicates: 600
                  selections: 30
                  pilot: 600
                  cloning: {type: gan, noise: 0.1, after: 60, swarm: {size: 2, iterations: 2}, calibration: 60}
                snapshots: {runs: 600, transient: 60, spacing: 30}
                gan: {blocks: 1, filters: 4, discriminator_filters: 1, steps: 40, conditions: 4, draws: 4, moment_steps: 20}
                """);
        finish("here", longshot("here", "ganisp.yaml"));
        String port = freePort();
        String url = "spark://127.0.0.1:" + port;
        Process master =
                spark("master", "deploy.master.Master", "--host", "127.0.0.1", "--port", port, "--webui-port", "0");
        await(master, () -> log("master").contains("ALIVE"));
        List<Process> workers = new ArrayList<>();
        for (String name : List.of("first", "second")) {
            workers.add(spark(
                    name,
                    "deploy.worker.Worker",
                    "--host",
                    "127.0.0.1",
                    "--webui-port",
                    "0",
                    "--cores",
                    "1",
                    "--memory",
                    "1g",
                    "--work-dir",
                    folder.resolve(name).toString(),
                    url));
        }
        Process run = longshot("there", "ganisp.yaml", "--spark", url);
        await(run, () -> log("there").contains("calibration: done") && journalSize("there") > 100_000);
        assertFalse(log("there").contains("estimate: done"));
        assertTrue(workers.get(0).descendants().findAny().isPresent(), "the worker has no executor");
        kill(workers.get(0));
        finish("there", run);
        assertSameFile("here", "there", "replicates.csv");
        kill(workers.get(1));
        kill(master);
    }

    @Test
    void sparkSubmitRunsInstantonsInSeveralProcesses() throws Exception {
        Files.writeString(home.resolve("burgers.yaml"), """
                system: {type: burgers, points: 16, steps: 24, horizon: 2}
                event: {tail: lower, thresholds: [-3]}
                estimator: {type: instanton, particles: 50, replicates: 10, range: [-6, 1], bin: 0.5, direct: 1000, hmc: 10000}
                """);
        finish("plain", longshot("plain", "burgers.yaml"));
        finish(
                "submitted",
                spark(
                        "submitted",
                        "deploy.SparkSubmit",
                        "--master",
                        "local-cluster[2,1,1024]",
                        "--jars",
                        "spark/longshot-spark.jar",
                        "longshot.jar",
                        "run",
                        "burgers.yaml",
                        "--out",
                        "submitted"));
        assertTrue(log("submitted").contains("Finished task"));
        assertSameFile("plain", "submitted", "replicates.csv");
        assertSameFile("plain", "submitted", "density.csv");
    }

    @Test
    void theChoiceAndEveryMethodThatItTriesBecomeTasks() throws Exception {
        Files.writeString(home.resolve("routes.yaml"), """
                system: {type: equations, initial: {x: 4, y: 0}, drift: {x: "0", y: "0"}, diffusion: {x: "1/5.7", y: "1"}, observable: "max(x, y)", dt: 0.1, horizon: 1}
                event: {thresholds: [5]}
                estimator: {budget: 200000}
                """);
        Files.writeString(
                home.resolve("chaos.yaml"),
                "system: {type: lorenz96, dimension: 8}\nevent: {thresholds: [2500]}\nestimator: {type: splitting, budget: 5000}\n");
        for (String name : List.of("routes", "chaos")) {
            finish(name, longshot(name, name + ".yaml"));
            finish("spark-" + name, longshot("spark-" + name, name + ".yaml", "--spark", "local[2]"));
            assertSameFile(name, "spark-" + name, "replicates.csv");
        }
        assertTrue(
                log("spark-routes").contains("subset-trial: done")
                        && log("spark-routes").contains("committor-trial: done"),
                log("spark-routes"));
    }

    @Test
    void onePopulationIsMovedByTheWorkersOfTheScriptForSlurm() throws Exception {
        Files.writeString(home.resolve("population.yaml"), """
         system: {type: ornstein-uhlenbeck, horizon: 0.5}
         event: {of: any-time, thresholds: [1.5, 2]}
         estimator: {budget: 1000}
         """);
        finish("population", longshot("population", "population.yaml"));
        // The archive has Spark's jars, but not its scripts.
        Files.writeString(
                        Files.createDirectories(home.resolve("spark/bin")).resolve("spark-class"),
                        "#!/bin/sh\nexec '" + JAVA
                                + "' -Dspark.authenticate=true $(sed 's/^/-D/' \"$SPARK_CONF_DIR/spark-defaults.conf\") -cp \"$SPARK_HOME/jars/*\" \"$@\"\n")
                .toFile()
                .setExecutable(true);
        Path script = Files.copy(Path.of("..", "..", "examples", "slurm", "spark.sh"), home.resolve("spark.sh"));
        try (OwnSlurm slurm = new OwnSlurm(folder, "'" + home.resolve("longshot") + "'")) {
            slurm.runToEnd(
                    home,
                    "--nodes=1",
                    "--cpus-per-task=2",
                    "--export=ALL,SPARK_SCALA_VERSION=2.13,SPARK_LOCAL_IP=127.0.0.1,SPARK_EXECUTOR_MEMORY=1g,TMPDIR="
                            + folder + ",SPARK_HOME=" + home.resolve("spark"),
                    script.toString(),
                    "population.yaml",
                    "--out",
                    "queued");
            assertTrue(
                    slurm.log().contains("Report: queued") && slurm.log().contains("Asked to launch executor"),
                    slurm.log());
        }
        for (String name : List.of("replicates.csv", "event-paths.csv", "paths.nc")) {
            assertEquals(
                    -1,
                    Files.mismatch(
                            home.resolve("population").resolve(name),
                            home.resolve("queued").resolve(name)),
                    name);
        }
    }

    @Test
    void eventsAlongThePathBecomeTasks() throws Exception {
        Files.writeString(
                home.resolve("along.yaml"),
                "system: {type: ornstein-uhlenbeck}\nevent: {thresholds: [2]}\nestimator: {budget: 10000}\n");
        // Each run has the other methods for its event as trials, whose estimates are compared too.
        for (String[] way : new String[][] {{"any-time", "ams", "2"}, {"mean", "subset", "1.2"}}) {
            for (String place : List.of("", "spark-")) {
                Stream<String> options = Stream.of(
                        "along.yaml",
                        "--set",
                        "event.of=" + way[0],
                        "--set",
                        "estimator.type=" + way[1],
                        "--set",
                        "event.thresholds=" + way[2]);
                finish(
                        place + way[0],
                        longshot(
                                place + way[0],
                                Stream.concat(
                                                options,
                                                place.isEmpty() ? Stream.empty() : Stream.of("--spark", "local[2]"))
                                        .toArray(String[]::new)));
            }
            assertSameFile(way[0], "spark-" + way[0], "replicates.csv");
            assertSameFile(way[0], "spark-" + way[0], "event-paths.csv");
            assertEquals(trials(way[0]), trials("spark-" + way[0]));
        }
    }

    private static String trials(String run) throws IOException {
        String result = Files.readString(home.resolve(run).resolve("result.json"));
        return result.substring(result.indexOf("\"trials\""), result.indexOf("\"inputs\""));
    }

    @Test
    void aWorkerGetsTheJarsOnAClassPathAndIsRefusedIfItsModelDiffers() throws Exception {
        Files.writeString(
                home.resolve("Start.java"),
                "public class Start { public static double x() { return Boolean.getBoolean(\"other\") ? 1 : -1; } }");
        finish("init-java", start("init-java", "./longshot", "init", "java"));
        Path source = home.resolve("DoubleWell.java");
        Files.writeString(source, Files.readString(source).replace("new double[] {-1}", "new double[] {Start.x()}"));
        Files.writeString(home.resolve("manifest"), "Class-Path: start.jar\n");
        String tools = Path.of(System.getProperty("java.home"), "bin").toString();
        finish(
                "javac",
                start(
                        "javac",
                        tools + "/javac",
                        "-proc:none",
                        "-cp",
                        "lib/*",
                        "-d",
                        "classes",
                        "DoubleWell.java",
                        "Start.java"));
        finish("jar", start("jar", tools + "/jar", "cf", "start.jar", "-C", "classes", "Start.class"));
        finish(
                "jar",
                start("jar", tools + "/jar", "cfm", "model.jar", "manifest", "-C", "classes", "DoubleWell.class"));
        String small = "estimator={type: monte-carlo, particles: 100, replicates: 4}";
        finish("class", longshot("class", "java.yaml", "--set", small));
        finish("spark-class", longshot("spark-class", "java.yaml", "--set", small, "--spark", "local[2]"));
        assertSameFile("class", "spark-class", "replicates.csv");
        Process other = spark(
                "other",
                "deploy.SparkSubmit",
                "--master",
                "local-cluster[1,1,1024]",
                "--conf",
                "spark.executor.extraJavaOptions=-Dother=true",
                "--jars",
                "spark/longshot-spark.jar",
                "longshot.jar",
                "run",
                "java.yaml",
                "--set",
                small,
                "--out",
                "other");
        assertEquals(1, other.waitFor());
        assertTrue(log("other").contains("its copy of your model differs from the driver's"), log("other"));
    }

    @Test
    void blackBoxesAndCorrectionsBecomeTasks() throws Exception {
        finish("init", start("init", "./longshot", "init", "command"));
        Files.writeString(
                home.resolve("steered.yaml"),
                "inputs: [{name: x, distribution: normal, mean: 0, sd: 1}]\nblackbox: {type: formula, expression: x + sin(x)}\nevent: {thresholds: [3]}\ndesign: {iterations: 4}\nestimator: {particles: 20, replicates: 6}\n");
        for (String name : List.of("command", "steered")) {
            finish(name, longshot(name, name + ".yaml", "--set", "design.iterations=4"));
            finish(
                    "spark-" + name,
                    longshot("spark-" + name, name + ".yaml", "--set", "design.iterations=4", "--spark", "local[2]"));
            assertSameFile(name, "spark-" + name, name.equals("command") ? "samples.csv" : "replicates.csv");
        }
    }

    @Test
    void aBlackBoxsTrueRunsBecomeTasks() throws Exception {
        Files.writeString(
                home.resolve("inputs.yaml"),
                "inputs: [{name: x, distribution: gumbel, mean: 0, sd: 1}]\nblackbox: {type: formula, expression: x}\nevent: {thresholds: [5]}\nestimator: {type: auto, budget: 20000}\n");
        finish("true-runs", longshot("true-runs", "inputs.yaml"));
        finish("spark-true-runs", longshot("spark-true-runs", "inputs.yaml", "--spark", "local[2]"));
        assertSameFile("true-runs", "spark-true-runs", "replicates.csv");
    }

    @Test
    void aWorkersBlowUpIsBlamedAsItIsAtHome() throws Exception {
        Files.writeString(home.resolve("start.csv"), "1\n2\n3\n4\n");
        assertEquals(
                2,
                longshot(
                                "blown",
                                "training-configs/l96-monte-carlo.yaml",
                                "--set",
                                "system={type: lorenz96, dimension: 4, dt: 0.127, initial_state: start.csv}",
                                "--spark",
                                "local[2]")
                        .waitFor());
        assertTrue(
                log("blown").contains("on a Spark worker") && log("blown").contains("make the time step smaller"),
                log("blown"));
    }

    @Test
    void aMasterThatIsNotThereIsNamed() throws Exception {
        assertEquals(
                1,
                longshot("alone", "training-configs/ou-auto.yaml", "--spark", "spark://127.0.0.1:" + freePort())
                        .waitFor());
        assertTrue(log("alone").contains("is that master running?"), log("alone"));
    }

    private static Process longshot(String name, String... arguments) throws IOException {
        return start(
                name,
                Stream.concat(Stream.of("./longshot", "run", "--out", name), Stream.of(arguments))
                        .toArray(String[]::new));
    }

    private static Process spark(String name, String main, String... arguments) throws IOException {
        return start(
                name,
                Stream.concat(
                                Stream.of(
                                        JAVA,
                                        "--add-modules=jdk.incubator.vector",
                                        "--add-opens=java.base/sun.nio.ch=ALL-UNNAMED",
                                        "--add-opens=java.base/java.nio=ALL-UNNAMED",
                                        "-Dspark.master.rest.enabled=false",
                                        "-cp",
                                        "spark/jars/*",
                                        "org.apache.spark." + main),
                                Stream.of(arguments))
                        .toArray(String[]::new));
    }

    private static Process start(String name, String... command) throws IOException {
        ProcessBuilder builder = new ProcessBuilder(command)
                .directory(home.toFile())
                .redirectErrorStream(true)
                .redirectOutput(folder.resolve(name + ".log").toFile());
        builder.environment().put("SPARK_HOME", home.resolve("spark").toString());
        builder.environment().put("SPARK_SCALA_VERSION", "2.13");
        builder.environment().put("SPARK_LOCAL_IP", "127.0.0.1");
        builder.environment().put("SPARK_LOCAL_DIRS", folder.toString());
        Process process = builder.start();
        STARTED.add(process);
        return process;
    }

    private static void finish(String name, Process process) throws Exception {
        assertEquals(0, process.waitFor(), log(name));
    }

    private static void await(Process living, Callable<Boolean> condition) throws Exception {
        while (!condition.call()) {
            assertFalse(living.waitFor(20, TimeUnit.MILLISECONDS), "it ended too early");
        }
    }

    private static void kill(Process process) {
        List<ProcessHandle> executors = process.descendants().toList();
        process.destroyForcibly().onExit().join();
        executors.forEach(ProcessHandle::destroyForcibly);
    }

    private static long journalSize(String run) {
        return Stream.ofNullable(home.resolve(run)
                        .resolve("checkpoints")
                        .toFile()
                        .listFiles((parent, name) -> name.startsWith("estimate")))
                .flatMap(Stream::of)
                .mapToLong(
                        stage -> stage.toPath().resolve(Journal.NAME).toFile().length())
                .sum();
    }

    private static String log(String name) throws IOException {
        return Files.readString(folder.resolve(name + ".log"));
    }

    private static void assertSameFile(String one, String other, String name) throws IOException {
        assertEquals(
                Files.readString(home.resolve(one).resolve(name)),
                Files.readString(home.resolve(other).resolve(name)));
    }

    private static String freePort() throws IOException {
        try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return String.valueOf(socket.getLocalPort());
        }
    }
}
