package dev.longshot.pipeline;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.apache.commons.lang3.exception.ExceptionUtils;

/** A child process, whose error stream is always drained, and which does not outlive this JVM. */
final class Child implements AutoCloseable {
    private static final int KEPT_LINES = 12;
    private static final int KEPT_LENGTH = 300;
    private static final Set<Child> LIVING = ConcurrentHashMap.newKeySet();

    /** Linux can kill a child when its parent dies, even of SIGKILL. It watches the thread that started it, so that one stays. */
    private static final ExecutorService STARTER = Executors.newSingleThreadExecutor(Child::daemon);

    private static final List<String> TIED = tied();

    static {
        Runtime.getRuntime().addShutdownHook(new Thread(() -> LIVING.forEach(Child::close)));
    }

    private final Process process;
    private final Deque<String> lastLines = new ArrayDeque<>();
    private final Thread errors;

    /** Starts a command, which no shell sees. */
    Child(ProcessBuilder command) throws IOException {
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

    Process process() {
        return process;
    }

    /** Whether it ends within this time. */
    boolean ends(double seconds) {
        try {
            return process.waitFor((long) (1_000 * seconds), TimeUnit.MILLISECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return false;
        }
    }

    /** Ends it, and says how it ended and what it last wrote to its error stream. */
    String postMortem() {
        String ending = ends(0.2) ? "exit code " + process.exitValue() : "it was stopped, so it has no exit code";
        close();
        try {
            errors.join(200);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        synchronized (lastLines) {
            return ending
                    + (lastLines.isEmpty()
                            ? "; it wrote no errors"
                            : "; its last lines:\n  " + String.join("\n  ", lastLines));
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
            return new ProcessBuilder(Stream.concat(prefix.stream(), Stream.of("true"))
                                            .toList())
                                    .redirectError(ProcessBuilder.Redirect.DISCARD)
                                    .start()
                                    .waitFor()
                            == 0
                    ? prefix
                    : List.of();
        } catch (IOException | InterruptedException unavailable) {
            return List.of();
        }
    }
}
