package dev.longshot.pipeline.internal.external;

import dev.longshot.dynamics.SimulatorException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.commons.lang3.exception.ExceptionUtils;

/** The children of one simulator: as many as threads ask for at once. A request that fails is tried again on a new one. */
public final class ChildPool implements AutoCloseable {
    /** A part of a request is worth a child of its own if it takes this long. */
    private static final double WORTH_SECONDS = 0.003;

    private final Program program;
    private final Path scratch;
    private final Protocol.Introduction introduction;
    private final Queue<Conversation> idle = new ConcurrentLinkedQueue<>();
    private final ExecutorService helpers = Executors.newCachedThreadPool(Child::daemon);

    /** By verb, the seconds that a line took in the last request. */
    private final Map<String, Double> pace = new ConcurrentHashMap<>();

    private volatile int threads = 1;
    private volatile Semaphore busy = new Semaphore(Integer.MAX_VALUE);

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
        int parts = (int) Math.max(
                1,
                Math.min(Math.min(threads, lines.size()), lines.size() * pace.getOrDefault(verb, 0.0) / WORTH_SECONDS));
        IntFunction<List<T>> part =
                k -> part(verb, settings, lines, k * lines.size() / parts, (k + 1) * lines.size() / parts, reply);
        List<CompletableFuture<List<T>>> others = IntStream.range(1, parts)
                .mapToObj(k -> CompletableFuture.supplyAsync(() -> part.apply(k), helpers))
                .toList();
        List<T> replies = new ArrayList<>(part.apply(0));
        try {
            others.forEach(other -> replies.addAll(other.join()));
        } catch (CompletionException e) {
            throw ExceptionUtils.asRuntimeException(Objects.requireNonNull(e.getCause()));
        }
        return replies;
    }

    /** Has a slow request shared among this many children. Each line has its own seed, so that changes no result. */
    void share(int count) {
        threads = count;
        busy = new Semaphore(count);
    }

    private <T> List<T> part(String verb, String settings, List<String> lines, int from, int to, Reply<T> reply) {
        Semaphore permits = busy;
        permits.acquireUninterruptibly();
        try {
            long began = System.nanoTime();
            List<T> replies = askOne(verb, settings, lines.subList(from, to), (i, line) -> reply.read(from + i, line));
            pace.put(verb, (double) (System.nanoTime() - began) / 1e9 / Math.max(1, to - from));
            return replies;
        } catch (SimulatorException e) {
            throw e.after(from);
        } finally {
            permits.release();
        }
    }

    private <T> List<T> askOne(String verb, String settings, List<String> lines, Reply<T> reply) {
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
        helpers.shutdown();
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
