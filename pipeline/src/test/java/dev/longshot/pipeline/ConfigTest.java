package dev.longshot.pipeline;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.spi.ToolProvider;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class ConfigTest {
    @TempDir
    Path folder;

    static Stream<Path> shipped() throws IOException {
        try (Stream<Path> files = Files.list(Path.of("..", "training-configs"))) {
            return files.sorted().toList().stream();
        }
    }

    @ParameterizedTest
    @MethodSource("shipped")
    void everyShippedConfigurationIsValid(Path file) {
        assertTrue(Shell.call("check", file.toString()).succeeded().out().contains("Stages and expected cost"));
    }

    @Test
    void everyExampleIsValid(@TempDir Path built) throws Exception {
        Path examples = Path.of("..", "examples", "lorenz96");
        Shell.call("check", examples.resolve("equations.yaml").toString()).succeeded();
        String jar = built.resolve("model.jar").toString();
        String classes = built.resolve("classes").toString();
        assertEquals(
                0,
                ToolProvider.findFirst("javac")
                        .orElseThrow()
                        .run(
                                System.out,
                                System.err,
                                "-proc:none",
                                "-cp",
                                System.getProperty("java.class.path"),
                                "-d",
                                classes,
                                examples.resolve("Lorenz96Model.java").toString()));
        assertEquals(
                0,
                ToolProvider.findFirst("jar").orElseThrow().run(System.out, System.err, "cf", jar, "-C", classes, "."));
        Shell.call("check", examples.resolve("java.yaml").toString(), "--set", "system.jar=" + jar)
                .succeeded();
        Assumptions.assumeTrue(
                new ProcessBuilder("python3", "-c", "import numpy").start().waitFor() == 0, "the others need NumPy");
        Shell.call("check", examples.resolve("python.yaml").toString()).succeeded();
        Shell.call("check", examples.resolve("python-gan.yaml").toString()).succeeded();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '"',
            value = {
                "estimater: {particles: 5} | :3: estimater: unknown key (did you mean 'estimator'?",
                "estimator:/  particels: 5 | :4: estimator.particels: unknown key (did you mean 'particles'?",
                "estimator: {particles: many} | :3: estimator.particles: expected a whole number from 2",
                "estimator: {particles: 2.5} | found '2.5'",
                "estimator: {particles: [1]} | found a list",
                "estimator: {particles: 1e9} | GB of memory",
                "estimator: {selections: 32} | from 0 to 31",
                "estimator: {type: monte-carlo, selections: 3} | estimator.selections: this does not apply to an estimator of type monte-carlo",
                "estimator: {type: spliting} | one of auto, tilted-rates, mixture",
                "estimator: {weights: {type: fixed, c: -1}} | a number from 0, for an upper tail",
                "estimator: {weights: {type: fixed, c: 1, target: 2}} | estimator.weights.target: this does not apply",
                "estimator: {weights: {type: path, times: [0, 1], values: [1]}} | one value for each",
                "estimator: {budget: 1000, replicates: 5} | not both",
                "estimator: {budget: 1000, pilot: 900} | a budget of 1,000 trajectories is too small",
                "estimator: {interacting: false, resampling: {type: stratified}} | when the particles do not interact",
                "estimator: {weights: {type: fixed, c: .nan}} | expected a number",
                "estimator: {weights: {type: fixed, c: 1,5}} | write decimals with a point",
                "estimator: {weights: {type: rare-path, target: 9}} | only 0 of 5000 runs reached 9.0",
                "estimator: {cloning: {type: gan}} | needs no GAN",
                "estimator: splitting | expected keys and values",
                "gan: {blocks: 2} | gan: this does not apply unless estimator.cloning.type is gan",
                "event: {thresholds: [1]} | :3: event: this key is given twice",
                "estimator: {particles: 5 | not valid YAML",
                "seed: &a [*a] | may nest",
            })
    void aFaultIsNamedWithItsLine(String lines, String message) throws IOException {
        new Shell(folder).run("run", Shell.SMALL_OU + lines.replace('/', '\n')).refused("job.yaml", message);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "{type: kuramoto-sivashinsky, points: 127} | system.points: expected an even number",
                "{type: kuramoto-sivashinsky, forcing: 8} | system.forcing: this does not apply",
                "{type: lorenz96, dimension: 3} | system.dimension",
                "{type: lorenz96, dt: 0.003} | system.dt: horizon 1.27 is not a whole number of steps",
                "{type: lorenz96, dt: 0.0635} | system.dt: the simulation blew up",
                "{type: kuramoto-sivashinsky, dt: 15} | system.dt: the simulation blew up",
                "{type: lorenz96, initial_state: nowhere.npy} | nowhere.npy: there is no such file",
                "{dt: 1} | system.type: this is missing",
            })
    void aBadSystemIsRefusedByEveryCommand(String system, String message) throws IOException {
        for (String command : List.of("run", "check", "simulate")) {
            new Shell(folder)
                    .run(command, "system: " + system + "\nevent: {thresholds: 2}")
                    .refused("job.yaml:1", message);
        }
    }

    @Test
    void missingThingsAreNamed() throws IOException {
        Shell shell = new Shell(folder);
        Shell.call("run", folder.resolve("absent.yaml").toString()).refused("absent.yaml: there is no such file");
        shell.run("run", "").refused("a configuration is a set of keys");
        shell.run("run", "system: {type: lorenz96}").refused("event: this is missing");
        shell.run("train", Shell.SMALL_OU).refused("nothing to train");
        shell.run("run", Shell.SMALL_OU, "--set", "seed").refused("KEY=VALUE");
        shell.run("run", Shell.SMALL_OU, "--set", "system.rat=2").refused("--set system.rat", "'rate'");
        shell.run("run", Shell.SMALL_OU, "--threads", "0").refused("--threads");
        shell.run("run", "seed: " + "[".repeat(50_000)).refused("may nest");
    }

    @Test
    void aChoiceOnTheCommandLineSetsTheFilesOtherKeysAsideAloud() throws IOException {
        Shell shell = new Shell(folder);
        Shell.Reply reply = shell.run("check", Shell.SMALL_GANISP, "--set", "estimator.type=monte-carlo")
                .succeeded();
        assertTrue(
                reply.err().contains("estimator.cloning does not apply")
                        && reply.err().contains("gan does not apply"),
                reply.err());
        shell.run("check", Shell.SMALL_GANISP, "--set", "estimator.type=monte-carlo", "--set", "estimator.pilot=200")
                .refused("--set estimator.pilot");
    }

    @Test
    void aFileFromWindowsReadsLikeACleanOne() throws IOException {
        String clean =
                new Shell(folder).run("check", Shell.SMALL_GANISP).succeeded().out();
        Path saved = Files.write(
                folder.resolve("saved.yaml"),
                ("\ufeff# é\n" + Shell.SMALL_GANISP).replace("\n", " \t\r\n").getBytes(StandardCharsets.UTF_16LE));
        assertEquals(clean, Shell.call("check", saved.toString()).succeeded().out());
    }
}
