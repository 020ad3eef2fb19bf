package dev.longshot.pipeline;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import dev.longshot.dynamics.Lorenz96;
import dev.longshot.dynamics.Seed;
import dev.longshot.pipeline.internal.support.Hashes;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The {@code emulator} section, for every type that is a system. */
class EmulatorConfigTest {
    private static final String JOB = GivenEmulator.JOB;
    private static final String COARSE = JOB + "emulator: {type: lorenz96, dimension: 4, forcing: 7, dt: 0.1}\n";

    /** It adds the number in a file to the first value at each step, and blows up from 100. */
    private static final String PROGRAM = """
            import os, sys
            open("children", "a").write(f"{os.getpid()}\\n")
            shift = float(open("shift").read())
            input()
            print("ready 1 state=array dimension=4 dt=0.1 stochastic=0 steps=" + sys.argv[1], flush=True)
            for line in sys.stdin:
                verb, count, *times = line.split()
                for _ in range(int(count)):
                    x = [float(word) for word in input().split()[-4:]]
                    if verb == "advance":
                        x[0] += shift * (int(times[1]) - int(times[0])) if x[0] < 100 else float("nan")
                    print(x[0], *(x if verb == "advance" else []), flush=True)
            """;

    @TempDir
    Path folder;

    private String program(int steps, String shift) throws IOException {
        Files.writeString(folder.resolve("cheap.py"), PROGRAM);
        Files.writeString(folder.resolve("shift"), shift);
        return JOB + "emulator: {type: process, command: [python3, cheap.py, '" + steps + "'], retries: 0}\n";
    }

    @Test
    void aBuiltInSystemGetsTheHorizonRoundedUpToItsOwnStep() {
        GivenEmulator given = GivenEmulator.use(folder, COARSE, emulator -> emulator);
        assertEquals(List.of(2, 21), List.of(given.stride(), given.model().steps()));
        List<double[]> expected = GivenEmulator.states(3);
        Lorenz96.of(4, 7, 0.1, 2.1).advance(expected, 0, 5, Seed.of(1)::child);
        assertArrayEquals(
                expected.toArray(), given.advanced(GivenEmulator.states(3), 5).toArray());
        assertNotEquals(
                given.hash(),
                GivenEmulator.of(folder, "{type: lorenz96, dimension: 4, forcing: 6, dt: 0.1}")
                        .hash());
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "{type: equations, initial: {a: 0, b: 0, c: 0, d: 0}, drift: {a: -a, b: 0, c: 0, d: 0}, observable: a, dt: 0.15} | 14",
                "{type: equations, initial: {a: 1, b: 0, c: 0, d: 0}, jumps: {rate: a, change: {b: 1}}, observable: b, dt: 0.5} | 5",
                "{type: kuramoto-sivashinsky, points: 4, dt: 0.05} | 41",
            })
    void soDoesEveryOtherTypeThatHasAHorizon(String section, int steps) {
        assertEquals(steps, GivenEmulator.of(folder, section).model().steps());
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "{type: lorenz96, dimension: 4, dt: 0.1, horizon: 2} | emulator.horizon: an emulator takes the system's horizon",
                "{type: lorenz96, dimension: 5, dt: 0.1} | emulator: its states must have the system's 4 values, but they have 5",
                "{type: lorenz96, dimension: 4, dt: 0.07} | must be a whole number of the system's steps",
                "{type: lorenz96, dimension: 4, dt: 1} | at most a quarter of the horizon",
                "{type: lorenz96, dimension: 4, dt: 0.1, file: a} | emulator.file: this does not apply to an emulator of type lorenz96",
                "{type: lorenz96, dimensoin: 4} | did you mean 'dimension'",
                "{dt: 0.1} | emulator.type: this is missing",
                "learned | emulator: expected keys and values",
                "{type: learned, model: none.npz} | emulator.model",
                "{type: python} | a system that is a Python model",
                "{type: onnx, dt: 0.1} | emulator.file: this is missing",
                "{type: onnx, file: job.yaml} | emulator.dt: this is missing",
                "{type: dl4j, file: job.yaml, dt: 0.07} | emulator.dt: its step of 0.07",
                "{type: onnx, file: job.yaml, dt: 0.1} | needs ONNX Runtime",
            })
    void aBadSectionIsNamed(String section, String message) throws IOException {
        // A checkout in which an ONNX file has been used has the library.
        assumeFalse(message.startsWith("needs ONNX") && Files.exists(Path.of("target", "onnx")));
        new Shell(folder).run("check", JOB + "emulator: " + section).refused(message);
    }

    @Test
    void itSteersOnePopulationWithAPilot() throws IOException {
        Shell shell = new Shell(folder);
        shell.run("check", COARSE, "--set", "estimator.type=subset")
                .refused("emulator: an emulator steers one population, and not subset");
        String complete = "estimator={particles: 100, tilt: 1, selections: 3, cloning: {type: none}, checks: false}";
        String plan = shell.run("check", COARSE, "--set", complete).succeeded().out();
        assertTrue(plan.contains("type: population") && plan.contains("first-states"), plan);
        shell.run("check", COARSE, "--set", complete, "--set", "estimator.pilot=0")
                .refused("estimator.pilot: an emulator");
        shell.run("check", COARSE, "--set", "estimator.budget=5").refused("estimator.budget");
    }

    @Test
    void aProgramIsRecordedAndClosedAndItsRunRepeats() throws IOException {
        Shell shell = new Shell(folder);
        shell.run("run", program(21, "0.5"), "--set", "estimator.type=population")
                .succeeded();
        Schemas.assertDescribe(shell);
        assertTrue(shell.read("result.json").contains(Hashes.ofFile(folder.resolve("cheap.py"))));
        assertFalse(Files.readAllLines(folder.resolve("children")).stream()
                .anyMatch(pid -> ProcessHandle.of(Long.parseLong(pid)).isPresent()));
        Shell again = shell.in("again");
        again.run("run", shell.read("config.yaml")).succeeded();
        assertTrue(again.read("config.yaml").contains("cheap.py"));
        assertEquals(
                shell.result().estimates().get(0).probability(),
                again.result().estimates().get(0).probability());
    }

    @Test
    void aProgramMayBlowUp() throws IOException {
        List<double[]> states = List.of(new double[] {1, 2, 3, 4}, new double[] {100, 0, 0, 0});
        double[] seen = GivenEmulator.use(
                folder,
                program(30, "0.5"),
                given -> given.model().observeAll(given.advanced(given.advanced(states, 2), 1)));
        assertArrayEquals(new double[] {2.5, Double.NaN}, seen);
    }

    @Test
    void aChangeToWhatAProgramLoadsIsNoticed() throws IOException {
        String first = GivenEmulator.use(folder, program(21, "0.5"), GivenEmulator::hash);
        assertEquals(first, GivenEmulator.use(folder, program(21, "0.50"), GivenEmulator::hash));
        assertNotEquals(first, GivenEmulator.use(folder, program(21, "0.6"), GivenEmulator::hash));
    }

    @Test
    void aProgramThatDoesNotFitIsRefused() throws IOException {
        Shell shell = new Shell(folder);
        shell.run("check", program(10, "0.5")).refused("emulator: its horizon must be at least the system's, 2.05");
        String job = program(21, "0.5");
        Files.writeString(folder.resolve("cheap.py"), PROGRAM.replace("print(x[0], ", "print("));
        shell.run("run", job).refused("emulator: its first step failed");
        assertFalse(Files.exists(shell.out()));
        String restarts =
                "{type: process, command: [sh, -c, 'read hello; echo ready 1 state=file steps=40 dt=0.1 stochastic=0']}\n";
        shell.run("check", JOB + "emulator: " + restarts).refused("they are restart files");
        shell.run("check", "system: " + restarts + "emulator: {type: learned}")
                .refused("keeps its own in restart files");
    }
}
