package dev.longshot.pipeline;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Optional;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;

/** One long-lived child, and the exchange of lines with it. Writing and reading have their own threads, so neither can hang the caller. */
final class Conversation implements AutoCloseable {
    private static final int MAX_LINE = 40 << 20;

    /** Lines that are read ahead. A child that floods its output is held up by its pipe after these. */
    private static final int AHEAD = 64;

    private final Child child;
    private final double timeout;
    private final BlockingQueue<Optional<String>> replies = new ArrayBlockingQueue<>(AHEAD);
    private final ExecutorService writer = Executors.newSingleThreadExecutor(Child::daemon);
    private final Thread reader;

    Conversation(Program program) throws IOException {
        child = new Child(new ProcessBuilder(program.arguments())
                .directory(program.directory().toFile()));
        timeout = program.timeout();
        reader = Child.daemon(() -> {
            Lines.forEach(child.process().getInputStream(), MAX_LINE, line -> offer(Optional.of(line)));
            offer(Optional.empty());
        });
        reader.start();
    }

    /** Sends a request. It fails if the child has said something that nobody asked for. */
    void send(String text) throws Protocol.Fault {
        if (!replies.isEmpty() && replies.element().isPresent()) {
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
        try {
            Optional<String> line = replies.poll((long) (1_000 * timeout), TimeUnit.MILLISECONDS);
            if (line == null) {
                throw new Protocol.Fault("it gave no answer for " + Numbers.brief(timeout)
                        + " s (does it flush its output? system.timeout sets the limit)");
            }
            return line.orElseThrow(() -> new Protocol.Fault("it ended without an answer"));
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

    private void offer(Optional<String> line) {
        try {
            replies.put(line);
        } catch (InterruptedException abandoned) {
            Thread.currentThread().interrupt();
        }
    }
}
