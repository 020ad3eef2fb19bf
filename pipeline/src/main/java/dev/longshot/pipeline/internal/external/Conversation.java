package dev.longshot.pipeline.internal.external;

import dev.longshot.sampling.internal.math.Numbers;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;

/** One long-lived child, and the exchange of lines with it. Writing and reading have their own threads, so neither can hang the caller. */
final class Conversation implements AutoCloseable {
    private static final int MAX_LINE = 40 << 20;

    /** Groups of lines that are read ahead. A child that floods its output is held up by its pipe after these. */
    private static final int AHEAD = 16;

    private final Child child;
    private final double timeout;
    private final BlockingQueue<List<String>> replies = new ArrayBlockingQueue<>(AHEAD);
    private final Deque<String> received = new ArrayDeque<>();
    private final ExecutorService writer = Executors.newSingleThreadExecutor(Child::daemon);
    private final Thread reader;

    Conversation(Program program) throws IOException {
        child = new Child(new ProcessBuilder(program.arguments())
                .directory(program.directory().toFile()));
        timeout = program.timeout();
        reader = Child.daemon(() -> {
            Child.Lines.inGroups(child.process().getInputStream(), MAX_LINE, this::offer);
            // An empty group marks the end.
            offer(List.of());
        });
        reader.start();
    }

    /** Sends a request. It fails if the child has said something that nobody asked for. */
    void send(String text) throws Protocol.Fault {
        if (!received.isEmpty() || (!replies.isEmpty() && !replies.element().isEmpty())) {
            throw new Protocol.Fault(
                    "it wrote more lines than were asked for; other output belongs on the error stream");
        }
        write(text);
    }

    /** Sends the first line, whose answer may have come before it. */
    void write(String text) {
        writer.execute(() -> {
            try {
                child.process().getOutputStream().write(text.getBytes(StandardCharsets.UTF_8));
                child.process().getOutputStream().flush();
            } catch (IOException closed) {
                // The child has stopped reading, which shows as the end of its replies or as a timeout.
                child.ends(0);
            }
        });
    }

    String receive() throws Protocol.Fault {
        if (received.isEmpty()) {
            received.addAll(await());
        }
        if (received.isEmpty()) {
            throw new Protocol.Fault("it ended without an answer");
        }
        return received.remove();
    }

    private List<String> await() throws Protocol.Fault {
        try {
            List<String> lines = replies.poll((long) (1_000 * timeout), TimeUnit.MILLISECONDS);
            if (lines == null) {
                throw new Protocol.Fault(
                        "it gave no answer for " + Numbers.brief(timeout)
                                + " s (does it flush its output after each reply, as by flush(output_unit) in Fortran or flush=True in Python? system.timeout sets the limit)");
            }
            return lines;
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new Protocol.Fault("Longshot was interrupted");
        }
    }

    /** Ends a child that has failed, and says what is known. */
    String abandon(Protocol.Fault fault) {
        String ending = child.postMortem();
        stopThreads();
        return fault.getMessage() + "; " + ending;
    }

    /** The end of its input asks it to finish, and it has a moment to. */
    @Override
    public void close() {
        try {
            child.process().getOutputStream().close();
            child.ends(1);
        } catch (IOException gone) {
            child.ends(0);
        }
        child.close();
        stopThreads();
    }

    private void stopThreads() {
        writer.shutdownNow();
        reader.interrupt();
    }

    private void offer(List<String> lines) {
        try {
            replies.put(lines);
        } catch (InterruptedException abandoned) {
            Thread.currentThread().interrupt();
        }
    }
}
