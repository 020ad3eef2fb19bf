package dev.longshot.pipeline;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.dynamics.Seed;
import dev.longshot.pipeline.internal.estimate.ResultJson;
import dev.longshot.pipeline.internal.estimate.TailJson;
import dev.longshot.pipeline.internal.external.ProcessSimulator;
import dev.longshot.pipeline.internal.external.Protocol;
import dev.longshot.sampling.internal.math.Numbers;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.statistics.distribution.NormalDistribution;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The templates, as a user would run them, and children that misbehave. */
class OwnSimulatorTest {
    /** The templates' double well, by iterating its transition density on a fine grid. */
    private static final double WELL = wellTail();

    private static final String SMALL =
            "estimator={particles: 20, replicates: 3, selections: 2, weights: {type: fixed, c: 1}}";

    @TempDir
    Path folder;

    @AfterEach
    void noChildIsLeft() {
        assertEquals(
                List.of(),
                ProcessHandle.current()
                        .descendants()
                        .filter(ProcessHandle::isAlive)
                        .toList());
    }

    private static double wellTail() {
        double[] x =
                IntStream.range(0, 800).mapToDouble(i -> -2.4975 + 0.005 * i).toArray();
        NormalDistribution kick = NormalDistribution.of(0, 0.25 * Math.sqrt(0.05));
        double[][] moves = Arrays.stream(x)
                .mapToObj(to -> Arrays.stream(x)
                        .map(from -> 0.005 * kick.density(to - from - 0.05 * (from - from * from * from)))
                        .toArray())
                .toArray(double[][]::new);
        double[] mass = Arrays.stream(x).map(to -> 0.005 * kick.density(to + 1)).toArray();
        for (int step = 1; step < 100; step++) {
            double[] before = mass;
            mass = Arrays.stream(moves)
                    .mapToDouble(row -> IntStream.range(0, 800)
                            .mapToDouble(i -> row[i] * before[i])
                            .sum())
                    .toArray();
        }
        return Arrays.stream(mass, 440, 800).sum();
    }

    private Shell.Reply call(String command, String template, String... options) {
        return Shell.call(Stream.concat(
                        Stream.of(
                                command,
                                folder.resolve(template + ".yaml").toString(),
                                "--out",
                                folder.resolve("out").toString()),
                        Arrays.stream(options))
                .toArray(String[]::new));
    }

    private void init(String template) {
        Shell.call("init", template, "--out", folder.toString()).succeeded();
    }

    private void edit(String file, String old, String replacement) throws IOException {
        String text = Files.readString(folder.resolve(file));
        assertTrue(text.contains(old), old);
        Files.writeString(folder.resolve(file), text.replace(old, replacement.replace("\\n", "\n")));
    }

    private void build(String... command) throws IOException, InterruptedException {
        assertEquals(
                0,
                new ProcessBuilder(command)
                        .directory(folder.toFile())
                        .inheritIO()
                        .start()
                        .waitFor());
    }

    /** Four standard errors: a false alarm once in 10,000 seeds. */
    @ParameterizedTest
    @ValueSource(strings = {"python", "c", "fortran", "java"})
    @Tag("long")
    void eachTemplatePassesItsCheckAndFindsTheExactTail(String template) throws IOException, InterruptedException {
        init(template);
        if (template.equals("c")) {
            build("cc", "-O2", "-Wall", "-Werror", "-o", "model", "model.c", "-lm");
        } else if (template.equals("fortran")) {
            build("gfortran", "-O2", "-Wall", "-Werror", "-fcheck=all", "-o", "model", "model.f90");
        } else if (template.equals("java")) {
            String jars = Files.readString(folder.resolve("java.yaml")).split("\"")[1];
            Path tools = Path.of(System.getProperty("java.home"), "bin");
            build(tools.resolve("javac").toString(), "-cp", jars, "-d", "classes", "DoubleWell.java");
            build(tools.resolve("jar").toString(), "cf", "model.jar", "-C", "classes", ".");
            call("check", template, "--set", "system.class=Missing").refused("has no class Missing");
        }
        assertTrue(call("check", template).succeeded().out().contains("repeats itself"));
        // This budget pays for trials, which replay the template's draws.
        call("run", template, "--set", "estimator.budget=50000").succeeded();
        ResultJson.Row row = new Shell(folder).result().estimates().get(0);
        assertEquals(WELL, row.probability(), 4 * row.standardError());
        assertTrue(row.reliable() && row.standardError() < 0.2 * WELL, row::toString);
        assertTrue(new Shell(folder)
                .result().trials().stream().anyMatch(trial -> trial.method().equals("subset")));
        Shell.call("init", template, "--out", folder.toString()).refused("exists already");
    }

    @Test
    void restartFilesAreBoundedByThePopulationAndThenRemoved() throws IOException {
        init("restart");
        Path scratch = Files.createDirectory(folder.resolve("disk with spaces"));
        edit(
                "restart.py",
                "        save(x, folder",
                "        assert len(list(folder.iterdir())) <= 210\\n        save(x, folder");
        String[] options = {"--set", "system.scratch=" + scratch, "--set", "system.retries=0", "--threads", "1"};
        call("check", "restart", options).succeeded();
        call("run", "restart", options).succeeded();
        TailJson result = new Shell(folder).result();
        long hits = IntStream.range(0, 1_000_000)
                .mapToDouble(i -> 0.1 + 0.8 * (i + 0.5) / 1e6)
                .map(start -> DoubleStream.iterate(start, x -> 3.99 * x * (1 - x))
                        .skip(12)
                        .findFirst()
                        .orElseThrow())
                .filter(x -> x >= 0.98)
                .count();
        assertEquals(
                hits / 1e6,
                result.estimates().get(0).probability(),
                4 * result.estimates().get(0).standardError());
        assertTrue(result.clones().noise() > 0);
        assertEquals(0, scratch.toFile().list().length);
        call("check", "restart", "--set", "estimator.cloning={type: gan}").refused("cannot look into restart files");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "sys.exit('the mesh is tangled') | exit code 1; its last lines:\\n  the mesh is tangled",
                "__import__('subprocess').run(['sleep', '60']) | no answer for 1.50 s",
                "print('converged!') | it said 'converged!'",
                "x = [math.nan] | it said 'nan nan'",
                "[print('x' * 999, file=sys.stderr) for _ in iter(int, 1)] | no answer for 1.50 s",
            })
    void aChildThatAlwaysFailsOnOneParticleIsNamed(String fault, String message) throws IOException {
        init("python");
        long seed = Long.parseLong(ProcessSimulator.text(
                Seed.of(42).child("estimate").child(0).child("start").child(7)));
        edit(
                "model.py",
                "        x = start(rng)",
                "        x = start(rng)\\n        if words[0] == '" + seed + "':\\n            " + fault);
        Shell.Reply reply =
                call("run", "python", "--set", SMALL, "--set", "system.timeout=1.5", "--set", "system.retries=1");
        assertEquals(1, reply.code(), reply.err());
        assertTrue(
                reply.err().contains("stage 'estimate', particle 7: 'start' failed 2 times")
                        && reply.err().contains(message.replace("\\n", "\n")),
                reply.err());
        assertTrue(reply.err().length() < 6_000);
    }

    @Test
    void aPassingFailureAndThreadsChangeNothing() throws IOException {
        init("python");
        call("run", "python", "--set", SMALL, "--set", "event.thresholds=[-0.9]", "--threads", "1")
                .succeeded();
        String clean = new Shell(folder).read("replicates.csv");
        edit(
                "model.py",
                "        for n in range(",
                "        if random.random() < 0.02:\\n            sys.exit(3)\\n        for n in range(");
        call(
                        "run",
                        "python",
                        "--set",
                        SMALL,
                        "--set",
                        "event.thresholds=[-0.9]",
                        "--threads",
                        "4",
                        "--set",
                        "system.retries=8")
                .succeeded();
        assertEquals(List.of("estimate"), new Shell(folder).redone());
        assertEquals(clean, new Shell(folder).read("replicates.csv"));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "random.Random(int(words[0])) | random.Random() | the same seeds gave different results",
                "100, 0.05, 1 | 100, 0.05, 0 | if, and only if, stochastic=1",
                "stochastic={STOCHASTIC} {draws} | stochastic=0 | its steps depend on the seed",
                "float(next(self.words)) | random.gauss(0, 1) | the same draws gave different results",
                "int(settings[1])): | int(settings[1]) + 1): | an advance of no steps changed the state",
                "range(int(settings[0]), int | range(int(settings[0]) + 1, int | takes too few",
                "range(int(settings[0]), int | range(0, int | an advance of no steps changed the state",
                "random.Random(int(words[0])) | random.Random(7) | its steps ignore the seed",
                "random.Random(int(words[0])) | random.Random(int(__import__('time').time())) | seed",
                "ready 1 | ready 2 | version 1 of the protocol",
                "import math | import moth | No module named 'moth'",
            })
    void checkFindsWhatAnEstimatorCannotLiveWith(String old, String replacement, String message) throws IOException {
        init("python");
        edit("model.py", old, replacement);
        call("check", "python").refused(message);
        call("check", "python", "--set", "system.command=python3 model.py; echo")
                .refused("no shell reads the command");
    }

    @Test
    void aStepTooManyIsRefusedByRunAsWellButALoopThatAlwaysTakesOneIsNot() throws IOException {
        init("python");
        edit("model.py", "int(settings[1])):", "int(settings[1]) + 1):");
        call("run", "python").refused("up to, but not including, TO");
        edit("model.py", "int(settings[1]) + 1):", "max(int(settings[1]), int(settings[0]) + 1)):");
        call("check", "python").succeeded();
    }

    @Test
    void fortranThatNeverFlushesAndPrintsAsItLikesIsUnderstood() throws IOException, InterruptedException {
        init("fortran");
        edit("model.f90", "flush (output_unit)", "");
        edit("model.f90", "write (*, one_line)", "print *,");
        edit("model.f90", "write (*, '(a, i0, a, i0, a, es23.17, a, i0, a, i0, a, i0)')", "print *,");
        build("gfortran", "-o", "model", "model.f90");
        call("check", "fortran", "--set", "system.timeout=20").succeeded();
        edit("model.f90", "integer(int64) :: seed, state", "integer :: seed\\n  integer(int64) :: state");
        edit("model.f90", "call restart(seed)", "call restart(int(seed, int64))");
        build("gfortran", "-o", "model", "model.f90");
        assertTrue(call("check", "fortran", "--set", "system.retries=0").err().contains("read it into an integer(8)"));
    }

    @Test
    void fortransNumbersAreReadOrTheirMendIsNamed() throws Protocol.Fault {
        assertArrayEquals(new double[] {1e-120, 0.5, 0.5, -2e100}, Protocol.numbers("  1.0-120, 2*5.0D-1 -0.2+101", 4));
        assertTrue(assertThrows(Protocol.Fault.class, () -> Protocol.numbers("1.0 *******", 2))
                .getMessage()
                .contains("does not fit its format"));
        assertTrue(assertThrows(Protocol.Fault.class, () -> Protocol.numbers("1.0 2.0 3.0", 5))
                .getMessage()
                .contains("a reply is one line"));
        assertThrows(Protocol.Fault.class, () -> Protocol.numbers("1,5", 2));
    }

    @Test
    void anyLineIsReadExactlyOrRefused() {
        UniformRandomProvider random = Seed.of(1).random();
        String[] pieces = {
            " ",
            " ",
            "1",
            "-2.5",
            "e",
            "D",
            "3",
            "nan",
            "inf",
            "\t",
            "0x1p3",
            "f",
            ",",
            "é",
            "ready 1 ",
            "state=array ",
            "=",
            "steps=",
            "dt="
        };
        for (int trial = 0; trial < 20_000; trial++) {
            String line = random.ints(random.nextInt(7), 0, pieces.length)
                    .mapToObj(i -> pieces[i])
                    .collect(Collectors.joining());
            boolean valid = line.strip().matches("(-?(\\d+(\\.\\d+)?)([eD]-?\\d{1,2})?(\\s+|$)){2}");
            try {
                assertTrue(
                        Arrays.stream(Protocol.numbers(line, 2)).allMatch(Double::isFinite)
                                && line.matches("[-.,\\deD\\s]+"),
                        line);
            } catch (Protocol.Fault fault) {
                assertFalse(valid, line);
            }
            assertThrows(Protocol.Fault.class, () -> Protocol.introduction(line));
            double value = Double.longBitsToDouble(random.nextLong());
            assertEquals(Double.isFinite(value) ? value : Double.NaN, Protocol.number(Numbers.exact(value)));
        }
    }
}
