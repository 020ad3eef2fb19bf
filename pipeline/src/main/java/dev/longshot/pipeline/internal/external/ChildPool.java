package dev.longshot.pipeline.internal.external;

import dev.longshot.dynamics.SimulatorException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;

/** The children of one simulator: as many as threads ask for at once. A request that fails is tried again on a new one. */
public final class ChildPool implements AutoCloseable {
    private final Program program;
    private final Path scratch;
    private final Protocol.Introduction introduction;
    private final Queue<Conversation> idle = new ConcurrentLinkedQueue<>();

    /** Turns one particle's reply into a value, or refuses it. */
    interface Reply<T> {
        T read(int particle, String line) throws Protocol.Fault;
    }

    /**
     * Asks one child what it is, and ends it.
     *
     * @param scratch where restart files go
     */
    public ChildPool(Program program, Path scratch) {
        this.program = program;
        this.scratch = scratch;
        Conversation first = start();
        try {
            introduction = greet(first);
            first.close();
        } catch (Protocol.Fault fault) {
            throw program.key().error("the simulator did not start: " + first.abandon(fault));
        }
    }

    public Protocol.Greeting greeting() {
        return introduction.greeting();
    }

    Protocol.Introduction introduction() {
        return introduction;
    }

    /**
     * One reply for each line of a request.
     *
     * @param settings what follows the count in the request's first line
     * @throws SimulatorException for the first particle that fails every attempt
     */
    <T> List<T> ask(String verb, String settings, List<String> lines, Reply<T> reply) {
        List<T> replies = new ArrayList<>();
        int failures = 0;
        boolean failed = false;
        while (replies.size() < lines.size()) {
            // After a failure they go one at a time, which finds the particle that is to blame.
            int count = failed ? 1 : lines.size();
            Conversation waiting = idle.poll();
            Conversation child = waiting == null ? start() : waiting;
            int before = replies.size();
            try {
                if (waiting == null && !greet(child).equals(introduction)) {
                    throw new Protocol.Fault("it greeted differently from the first child");
                }
                child.send((verb + " " + count + " " + settings).strip() + "\n"
                        + String.join("\n", lines.subList(before, before + count)) + "\n");
                for (int i = before; i < before + count; i++) {
                    replies.add(reply.read(i, child.receive()));
                }
                idle.add(child);
                failures = 0;
            } catch (Protocol.Fault fault) {
                // A stray line would have shifted the answers before it, so none from this request is kept.
                replies.subList(before, replies.size()).clear();
                String account = child.abandon(fault);
                failures += count == 1 ? 1 : 0;
                failed = true;
                if (failures > program.retries()) {
                    throw new SimulatorException(
                            before,
                            "'" + (verb + " " + settings).strip() + "' failed " + failures + " times: " + account);
                }
            }
        }
        return replies;
    }

    @Override
    public void close() {
        for (Conversation child = idle.poll(); child != null; child = idle.poll()) {
            child.close();
        }
    }

    private Protocol.Introduction greet(Conversation child) throws Protocol.Fault {
        child.write("hello " + Protocol.VERSION + " " + scratch + "\n");
        return Protocol.introduction(child.receive());
    }

    private Conversation start() {
        try {
            return new Conversation(program);
        } catch (IOException e) {
            throw new UncheckedIOException("the simulator could not be started: " + e.getMessage(), e);
        }
    }
}
