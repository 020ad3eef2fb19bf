package dev.longshot.pipeline;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.spi.ToolProvider;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A model that changes while its configuration, and the files that it names, do not. */
@Tag("long")
class ChangedModelTest {
    private static final String EVENT =
            "event: {thresholds: [-0.9]}\nestimator: {type: monte-carlo, particles: 100, replicates: 2}\n";
    private static final String INPUT =
            "inputs: [{name: x, distribution: normal, mean: 0, sd: 1}]\ndesign: {initial: 4, iterations: 0}\n";

    @TempDir
    Path folder;

    private double probability(String config) throws IOException {
        Shell shell = new Shell(folder);
        shell.run("run", config).succeeded();
        return shell.result().estimates().get(0).probability();
    }

    private void tool(String name, String... arguments) {
        assertEquals(0, ToolProvider.findFirst(name).orElseThrow().run(System.out, System.err, arguments));
    }

    @Test
    void aModuleThatAProgramImports() throws IOException {
        Shell.call("init", "python", "--out", folder.toString()).succeeded();
        Path model = folder.resolve("model.py");
        Files.writeString(
                model,
                Files.readString(model)
                        .replace("import sys", "import sys\nfrom constants import START")
                        .replace("return [-1.0]", "return [START]"));
        String config = "system: {type: process, command: [python3, -B, model.py]}\n" + EVENT;
        Shell shell = new Shell(folder);
        Files.writeString(folder.resolve("constants.py"), "START = -1.0");
        double before = probability(config);
        Files.writeString(folder.resolve("constants.py"), "START = 1.0");
        assertTrue(shell.run("run", config).succeeded().err().contains("your model has changed"));
        assertTrue(before < 0.5 && shell.result().estimates().get(0).probability() > 0.99);
        Files.writeString(folder.resolve("constants.py"), "START = -1.0");
        assertEquals(before, probability(config));
        assertEquals(List.of(), shell.redone());
    }

    @Test
    void aJarOnTheClassPathAndAListedFile() throws IOException {
        Shell.call("init", "java", "--out", folder.toString()).succeeded();
        Path source = folder.resolve("DoubleWell.java");
        Files.writeString(source, Files.readString(source).replace("new double[] {-1}", "new double[] {Start.x()}"));
        Files.writeString(folder.resolve("data.txt"), "1");
        String config =
                "system: {type: java, jar: model.jar, class: DoubleWell, parameters: {sigma: 0.25}, files: [data.txt], replay: false}\n"
                        + EVENT;
        List<Double> found = new ArrayList<>();
        for (int start : new int[] {-1, 1}) {
            String classes = folder.resolve("classes").toString();
            tool(
                    "javac",
                    "-proc:none",
                    "-cp",
                    System.getProperty("java.class.path"),
                    "-d",
                    classes,
                    source.toString(),
                    Files.writeString(
                                    folder.resolve("Start.java"),
                                    "public class Start { public static double x() { return " + start + "; } }")
                            .toString());
            Files.deleteIfExists(folder.resolve("start.jar"));
            tool("jar", "cf", folder.resolve("start.jar").toString(), "-C", classes, "Start.class");
            if (found.isEmpty()) {
                tool(
                        "jar",
                        "cfm",
                        folder.resolve("model.jar").toString(),
                        Files.writeString(folder.resolve("manifest"), "Class-Path: start.jar absent.jar\n")
                                .toString(),
                        "-C",
                        classes,
                        "DoubleWell.class");
            }
            // The first class loader keeps the old jar open, so each run gets a JVM of its own.
            found.add(inItsOwnJvm(config));
        }
        assertTrue(found.get(0) < 0.5 && found.get(1) > 0.99, found::toString);
        Files.writeString(folder.resolve("data.txt"), "2");
        inItsOwnJvm(config);
        assertEquals(List.of("estimate"), new Shell(folder).redone());
    }

    @Test
    void aProgramOnThePath() throws IOException {
        Shell.call("init", "python", "--out", folder.toString()).succeeded();
        String text = "#!/usr/bin/env python3\n" + Files.readString(folder.resolve("model.py"));
        Path program = Files.createDirectories(folder.resolve("bin")).resolve("well");
        String config = "system: {type: process, command: [well], replay: false}\n" + EVENT;
        assertTrue(Files.writeString(program, text).toFile().setExecutable(true));
        assertTrue(inItsOwnJvm(config) < 0.5);
        Files.writeString(program, text.replace("return [-1.0]", "return [1.0]"));
        assertTrue(inItsOwnJvm(config) > 0.99);
    }

    @Test
    void aModuleThatABlackBoxImports() throws IOException {
        Shell shell = new Shell(folder);
        Files.writeString(
                folder.resolve("box.py"),
                "import sys\nfrom constants import SHIFT\nprint(float(sys.argv[1]) + SHIFT)\n");
        String config = INPUT + "blackbox: {type: process, command: [python3, -B, box.py, '{x}']}\n";
        for (int shift : new int[] {0, 100}) {
            Files.writeString(folder.resolve("constants.py"), "SHIFT = " + shift);
            assertEquals(shift > 0, shell.run("run", config).succeeded().err().contains("your model has changed"));
            String[] row = shell.read("samples.csv").lines().toList().get(1).split(",");
            assertEquals(shift, Double.parseDouble(row[1]) - Double.parseDouble(row[0]), 1e-9);
        }
    }

    @Test
    void aBlackBoxThatNeverRepeatsItselfKeepsItsRunsAloud() throws IOException {
        Shell shell = new Shell(folder);
        Files.writeString(
                folder.resolve("box.py"), "import sys, random\nprint(float(sys.argv[1]) + random.random() / 100)\n");
        String config = INPUT + "blackbox: {type: process, command: [python3, box.py, '{x}']}\n";
        shell.run("run", config).succeeded();
        String samples = shell.read("samples.csv");
        assertTrue(shell.run("run", config).succeeded().err().contains("cannot tell whether it has changed"));
        assertFalse(shell.run("run", config, "--set", "blackbox.replay=0")
                .succeeded()
                .err()
                .contains("made again"));
        assertEquals(samples, shell.read("samples.csv"));
    }

    private double inItsOwnJvm(String config) throws IOException {
        Shell shell = new Shell(folder);
        ProcessBuilder command = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-XX:TieredStopAtLevel=1",
                        "-cp",
                        System.getProperty("java.class.path"),
                        Longshot.class.getName(),
                        "run",
                        Files.writeString(folder.resolve("job.yaml"), config).toString(),
                        "--out",
                        shell.out().toString())
                .redirectErrorStream(true);
        command.environment()
                .merge("PATH", folder.resolve("bin").toString(), (path, own) -> own + File.pathSeparator + path);
        Process run = command.start();
        String said = new String(run.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        assertEquals(0, run.onExit().join().exitValue(), said);
        return shell.result().estimates().get(0).probability();
    }
}
