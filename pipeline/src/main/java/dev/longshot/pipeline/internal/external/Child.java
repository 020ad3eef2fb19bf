package dev.longshot.pipeline.internal.external;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.commons.lang3.exception.ExceptionUtils;

/** A child process, whose error stream is always drained, and which does not outlive this JVM. */
public final class Child implements AutoCloseable {
    private static final int KEPT_LINES = 12;
    private static final int KEPT_LENGTH = 300;
    private static final Set<Child> LIVING = ConcurrentHashMap.newKeySet();

    /** Linux can kill a child when its parent dies, even of SIGKILL. It watches the thread that started it, so that one stays. */
    private static final ExecutorService STARTER = Executors.newSingleThreadExecutor(Child::daemon);

    /** What a Fortran run-time library says, and the mend. */
    private static final Map<String, String> FORTRAN_FAULTS = Map.of(
            "Integer overflow while reading", "a seed has 63 bits, so read it into an integer(8)",
            "End of file", "end the program when its input ends, with iostat= on the read");

    private static final List<String> TIED = tied();

    static {
        Runtime.getRuntime().addShutdownHook(new Thread(() -> LIVING.forEach(Child::close)));
    }

    private final Process process;
    private final Deque<String> lastLines = new ArrayDeque<>();
    private final Thread errors;

    /** Starts a command, which no shell sees. */
    public Child(ProcessBuilder command) throws IOException {
        // On a pipe, gfortran holds its output back until a buffer is full, so a reply would never come.
        command.environment().putIfAbsent("GFORTRAN_UNBUFFERED_PRECONNECTED", "y");
        // A backtrace would push the error itself out of the last lines.
        command.environment().putIfAbsent("GFORTRAN_ERROR_BACKTRACE", "n");
        command.command(Stream.concat(TIED.stream(), command.command().stream()).toList());
        try {
            process = STARTER.submit(command::start).get();
        } catch (ExecutionException | InterruptedException e) {
            throw new IOException(ExceptionUtils.getRootCauseMessage(e), e);
        }
        LIVING.add(this);
        errors =
                daemon(() -> Lines.inGroups(process.getErrorStream(), KEPT_LENGTH, lines -> lines.forEach(this::keep)));
        errors.start();
    }

    static Thread daemon(Runnable work) {
        Thread thread = new Thread(work, "child");
        thread.setDaemon(true);
        return thread;
    }

    public Process process() {
        return process;
    }

    /** Whether it ends within this time. */
    public boolean ends(double seconds) {
        try {
            return process.waitFor((long) (1_000 * seconds), TimeUnit.MILLISECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return false;
        }
    }

    /** Ends it, and says how it ended and what it last wrote to its error stream. */
    public String postMortem() {
        String ending = ends(0.2) ? "exit code " + process.exitValue() : "it was stopped, so it has no exit code";
        close();
        try {
            errors.join(200);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        synchronized (lastLines) {
            String said = String.join("\n  ", lastLines);
            String mend = FORTRAN_FAULTS.keySet().stream()
                    .filter(said::contains)
                    .map(fault -> FORTRAN_FAULTS.get(fault) + "; ")
                    .findFirst()
                    .orElse("");
            return mend + ending + (said.isEmpty() ? "; it wrote no errors" : "; its last lines:\n  " + said);
        }
    }

    @Override
    public void close() {
        List<ProcessHandle> descendants = process.descendants().toList();
        // By its handle, so that the streams stay open for what it has already written.
        process.toHandle().destroyForcibly();
        descendants.forEach(ProcessHandle::destroyForcibly);
        ends(2);
        LIVING.remove(this);
    }

    private void keep(String line) {
        synchronized (lastLines) {
            lastLines.addLast(line);
            if (lastLines.size() > KEPT_LINES) {
                lastLines.removeFirst();
            }
        }
    }

    private static List<String> tied() {
        List<String> prefix = List.of("/usr/bin/setpriv", "--pdeathsig", "KILL", "--");
        try {
            ProcessBuilder probe = new ProcessBuilder(
                    Stream.concat(prefix.stream(), Stream.of("true")).toList());
            int exitCode =
                    probe.redirectError(ProcessBuilder.Redirect.DISCARD).start().waitFor();
            return exitCode == 0 ? prefix : List.of();
        } catch (IOException | InterruptedException unavailable) {
            return List.of();
        }
    }

    /** Reads a stream that may never end a line, without holding more than a limit of it. */
    static final class Lines {
        private Lines() {}

        /** Passes on the lines that are not blank, cut to a length and as many at once as have come, until the stream ends or breaks. */
        static void inGroups(InputStream stream, int maxLength, Consumer<List<String>> action) {
            byte[] buffer = new byte[1 << 16];
            ByteArrayOutputStream line = new ByteArrayOutputStream();
            List<String> group = new ArrayList<>();
            try (stream) {
                for (int count = stream.read(buffer); count >= 0; count = stream.read(buffer)) {
                    // One character for each byte, so that the search for line ends is the JDK's own.
                    String bytes = new String(buffer, 0, count, StandardCharsets.ISO_8859_1);
                    int from = 0;
                    for (int end = bytes.indexOf('\n'); end >= 0; end = bytes.indexOf('\n', from)) {
                        line.write(buffer, from, Math.min(end - from, maxLength - line.size()));
                        finish(line, group);
                        from = end + 1;
                    }
                    line.write(buffer, from, Math.min(count - from, maxLength - line.size()));
                    pass(group, action);
                }
                finish(line, group);
            } catch (IOException broken) {
                finish(line, group);
            }
            pass(group, action);
        }

        private static void finish(ByteArrayOutputStream line, List<String> group) {
            String text = line.toString(StandardCharsets.UTF_8).strip();
            line.reset();
            if (!text.isEmpty()) {
                group.add(text);
            }
        }

        private static void pass(List<String> group, Consumer<List<String>> action) {
            if (!group.isEmpty()) {
                action.accept(List.copyOf(group));
                group.clear();
            }
        }
    }
}
