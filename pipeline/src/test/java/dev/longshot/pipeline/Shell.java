package dev.longshot.pipeline;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.pipeline.internal.estimate.TailJson;
import dev.longshot.pipeline.internal.store.StageStore;
import dev.longshot.pipeline.internal.support.Json;
import dev.longshot.pipeline.internal.support.Stop;
import dev.longshot.pipeline.internal.support.Terminal;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;

/** The command line, run in this process on files in a folder. */
record Shell(Path folder) {
    /** A whole GANISP run that takes seconds. */
    static final String SMALL_GANISP = """
            seed: 1
            system: {type: kuramoto-sivashinsky, points: 32, length: 8pi, horizon: 150}
            event: {thresholds: [1.8, 2.0]}
            estimator:
              particles: 40
              replicates: 30
              selections: 30
              pilot: 600
              cloning: {type: gan, noise: 0.1, after: 60, swarm: {size: 2, iterations: 2}, calibration: 60}
            snapshots: {runs: 100, transient: 60, spacing: 10}
            gan: {blocks: 1, filters: 4, discriminator_filters: 1, steps: 40, conditions: 4, draws: 4, moment_steps: 20}
            """;

    static final String SMALL_OU = """
            system: {type: ornstein-uhlenbeck}
            event: {thresholds: [1.5, 2]}
            """;

    record Reply(int code, String out, String err) {
        Reply succeeded() {
            assertEquals(0, code, err);
            return this;
        }

        /** Bad input: exit 2, and one message that holds all these parts. */
        void refused(String... parts) {
            assertEquals(2, code, err);
            assertEquals(
                    1, err.lines().filter(line -> line.startsWith("error: ")).count(), err);
            assertFalse(err.contains("Exception") || err.contains("\tat "), err);
            Arrays.stream(parts).forEach(part -> assertTrue(err.contains(part), () -> "no '" + part + "' in " + err));
        }
    }

    static Reply call(String... args) {
        return call(Stop.fromNow(), args);
    }

    static Reply call(Stop stop, String... args) {
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        int code = Longshot.execute(new Terminal(new PrintWriter(out), new PrintWriter(err), false), stop, args);
        return new Reply(code, out.toString(), err.toString());
    }

    /** Runs a command on a configuration with this text, into {@link #out}. */
    Reply run(String command, String config, String... options) throws IOException {
        Path file = Files.writeString(folder.resolve("job.yaml"), config);
        return call(
                Stream.concat(Stream.of(command, file.toString(), "--out", out().toString()), Arrays.stream(options))
                        .toArray(String[]::new));
    }

    /** Runs until the work has looked this often at whether it should stop, which it does wherever it could go on from. */
    Reply runFor(int looks, String config, String... options) throws IOException {
        Path file = Files.writeString(folder.resolve("job.yaml"), config);
        AtomicInteger count = new AtomicInteger();
        Thread waiting = Thread.currentThread();
        Stop stop = new Stop(
                () -> (Thread.currentThread() == waiting ? count.get() : count.incrementAndGet()) > looks ? 1 : 0);
        return call(
                stop,
                Stream.concat(
                                Stream.of("run", file.toString(), "--out", out().toString(), "--max-time", "1"),
                                Arrays.stream(options))
                        .toArray(String[]::new));
    }

    Shell in(String name) throws IOException {
        return new Shell(Files.createDirectories(folder.resolve(name)));
    }

    /** The files under the run folder whose names end so. */
    List<Path> files(String ending) throws IOException {
        try (Stream<Path> all = Files.walk(out())) {
            return all.filter(file -> file.toString().endsWith(ending)).sorted().toList();
        }
    }

    Path out() {
        return folder.resolve("out");
    }

    String read(String name) throws IOException {
        return Files.readString(out().resolve(name));
    }

    TailJson result() throws IOException {
        return Json.read(read("result.json"), TailJson.class);
    }

    List<String> redone() throws IOException {
        return result().stages().stream()
                .filter(stage -> !stage.reused())
                .map(StageStore.Entry::name)
                .toList();
    }
}
