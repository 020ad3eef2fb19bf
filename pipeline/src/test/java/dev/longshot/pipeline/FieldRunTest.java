package dev.longshot.pipeline;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.dynamics.Model;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.random.RandomGenerator;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** States that are fields on a grid, on the command line. */
public class FieldRunTest {
    private static final String FLOW =
            "system: {type: kolmogorov, points: 16, reynolds: 30, dt: 0.05, horizon: 60}\nevent: {thresholds: [0.2]}\n";

    @TempDir
    Path folder;

    @Test
    void thePathsAndThePicturesShowTheField() throws IOException {
        Shell shell = new Shell(folder);

        shell.run("run", FLOW + "estimator: {type: monte-carlo, budget: 500}\n").succeeded();

        assertTrue(shell.read("report.html").contains("One event, and what comes before it"));
        assertFalse(shell.read("report.html").contains("could not be drawn"));
        assertTrue(shell.read("tail.json").replaceAll("\\s", "").contains("\"dimensions\":[\"time\",\"y\",\"x\"]"));
        assertTrue(Shell.call("query", shell.out().toString(), "--mean", "x255")
                .succeeded()
                .out()
                .contains("The mean of x255"));
    }

    @Test
    @Tag("long")
    void theGanTheRestorerAndTheScoreLearnAField() throws IOException {
        Shell shell = new Shell(folder);
        Shell again = new Shell(folder).in("again");
        String config = FLOW + """
      estimator:
        {type: splitting, particles: 20, replicates: 4, selections: 3, window: [40, 55], pilot: 200, compare: false,
         cloning: {type: gan, mode: restored, noise: 0.1, check: false}, weights: {type: committor, target: 0.2, runs: 200}}
      snapshots: {runs: 60, transient: 30, spacing: 3}
      gan: {blocks: 1, filters: 4, discriminator_filters: 1, steps: 10, conditions: 4, draws: 4, moment_steps: 10}
      restorer: {steps: 10, tail_rounds: 0}
      """;

        shell.run("run", config).succeeded();
        again.run(
                        "run",
                        config,
                        "--set",
                        "gan={model: '" + shell.out().resolve("gan.npz") + "'}",
                        "--set",
                        "restorer={model: '" + shell.out().resolve("restorer.npz") + "'}",
                        "--set",
                        "snapshots=null")
                .succeeded();

        assertEquals(shell.read("replicates.csv"), again.read("replicates.csv"));
    }

    @Test
    void aNetworkTooLargeForMemoryIsRefusedBeforeAnyRun() throws IOException {
        Shell shell = new Shell(folder);

        shell.run(
                        "run",
                        FLOW + "estimator: {budget: 300}\nemulator: {type: learned, points: 65536}",
                        "--set",
                        "system.points=256")
                .refused("too large for memory", "emulator.points");

        assertFalse(Files.exists(shell.out()));
    }

    @Test
    void aShapeThatDoesNotMatchTheStateIsRefused() throws IOException {
        String program =
                "system: {type: process, command: [sh, -c, 'read hello; echo ready 1 state=array dimension=48 steps=10 dt=1 stochastic=1'], shape: [2, 4, 5]}\nevent: {thresholds: [1]}";

        new Shell(folder)
                .run("run", program)
                .refused("system.shape", "holds 40 values, but a state of this system has 48");
    }

    /** Noisy values that decay, of which the first two are observed. */
    public static final class Line implements Model {
        @Override
        public int steps() {
            return 10;
        }

        @Override
        public double timeStep() {
            return 1;
        }

        @Override
        public double[] start(RandomGenerator random) {
            return DoubleStream.generate(random::nextGaussian).limit(16).toArray();
        }

        @Override
        public void step(double[] state, int step, RandomGenerator random) {
            Arrays.setAll(state, j -> 0.5 * state[j] + random.nextGaussian());
        }

        @Override
        public double observe(double[] state) {
            return state[0] + state[1];
        }
    }

    @Test
    void aClassTakesAShapeFromTheConfigurationAndItsSymmetryIsTested() throws IOException {
        Shell shell = new Shell(folder);
        Files.writeString(folder.resolve("empty.jar"), "");
        String config = "system: {type: java, jar: empty.jar, class: " + Line.class.getName()
                + ", shape: [8, 2], dims: [y, x], periodic: [y, x], shifts: [x]}\nevent: {thresholds: [4]}\nestimator: {budget: 500}";

        shell.run("run", config).succeeded();

        assertTrue(shell.read("report.html").contains("One event, and what comes before it"));
        shell.run("run", config, "--set", "system.shifts=[y]").refused("a shift along y changes its observable");
    }

    @Test
    void aGridThatTheFlowCannotTakeIsRefused() throws IOException {
        new Shell(folder)
                .run("check", FLOW + "estimator: {budget: 100}", "--set", "system.points=48")
                .refused("system.points", "a power of two");
    }
}
