package dev.longshot.pipeline.internal.run;

import dev.longshot.dynamics.Seed;
import dev.longshot.pipeline.internal.external.Evaluations;
import dev.longshot.pipeline.internal.external.Protocol;
import dev.longshot.pipeline.internal.settings.InputFile;
import dev.longshot.pipeline.internal.settings.Source;
import dev.longshot.pipeline.internal.store.Execution;
import dev.longshot.pipeline.internal.store.StageLedger;
import dev.longshot.pipeline.internal.store.StageStore;
import dev.longshot.pipeline.internal.support.BadInputException;
import dev.longshot.pipeline.internal.support.Stop;
import dev.longshot.pipeline.internal.support.Stopped;
import dev.longshot.pipeline.internal.support.Terminal;
import dev.longshot.sampling.Packet;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.IntStream;

/** Hands a run's tasks to a cluster, and takes each result as it comes. */
public final class Dispatcher implements Execution.Remotes, AutoCloseable {
    /** Tasks go out in shares of at least this many seconds, which hides a share's overhead and risks little. */
    private static final double SHARE_SECONDS = 1;

    /** Shares are longer on a large cluster, so that the driver never has more than this many a second to deal with. */
    private static final double SHARES_PER_SECOND = 50;

    /** More go out when fewer than this many for each core are under way. */
    private static final int SHARES_PER_CORE = 4;

    private static final long POLL_MILLIS = 100;
    private static final int PATIENT_POLLS = 300;

    private final Cluster cluster;
    private final TaskRequest.Run run;
    private final Stop stop;
    private final Terminal terminal;

    public Dispatcher(Cluster cluster, Source source, TaskRequest.Model model, Stop stop, Terminal terminal) {
        this.cluster = cluster;
        this.stop = stop;
        this.terminal = terminal;
        Map<String, String> copies = new HashMap<>();
        for (InputFile file : source.named().all()) {
            String name = "inputs/" + file.sha256() + "/" + file.path().getFileName();
            cluster.broadcast(name, file.path());
            copies.put(file.key().name(), name);
        }
        String file = source.file().path().toAbsolutePath().toString();
        run = new TaskRequest.Run(UUID.randomUUID().toString(), file, source.text(), source.overrides(), copies, model);
    }

    @Override
    public StageLedger.Remote remote(String stageHash, List<Path> earlier, Path journal) {
        return new StageLedger.Remote() {
            @Override
            public void run(Seed key, boolean afterOthers, List<Integer> indices, BiConsumer<Integer, Packet> results) {
                dispatch(order(key, afterOthers), indices, TaskRequest.Share.Indices::new, results);
            }

            @Override
            public List<Packet> apply(Seed key, List<Packet> inputs) {
                Packet[] results = new Packet[inputs.size()];
                dispatch(
                        order(key, false),
                        IntStream.range(0, results.length).boxed().toList(),
                        some -> new TaskRequest.Share.Inputs(
                                some,
                                some.stream()
                                        .map(index -> inputs.get(index).arrays().toArray(double[][]::new))
                                        .toList()),
                        (index, packet) -> results[index] = packet);
                return List.of(results);
            }

            private TaskRequest order(Seed key, boolean afterOthers) {
                List<String> stages = earlier.stream()
                        .map(file -> sent(StageStore.FOLDER + "/" + file.getFileName(), file))
                        .toList();
                String kept = afterOthers ? sent("journals/" + stageHash + key.value(), journal) : null;
                return new TaskRequest(run, new TaskRequest.Goal(stageHash, key.value(), stages, kept));
            }
        };
    }

    /** Makes each attempt at a black box a task. */
    public Evaluations.Attempt attempts() {
        return (inputs, seed, folder) -> {
            BlockingQueue<TaskRequest.Reply> replies = new LinkedBlockingQueue<>();
            TaskRequest.Share point = new TaskRequest.Share.Point(inputs, seed.value(), folder.toString());
            Runnable cancel = cluster.submit(new TaskRequest(run, null), List.of(point), replies::add);
            try {
                // A run that has begun may still end within the stage's grace, so a stop does not cut this wait short.
                TaskRequest.Reply reply = next(replies, () -> {});
                if (reply instanceof TaskRequest.Reply.Failed failed && failed.fault() == TaskRequest.Fault.BLACK_BOX) {
                    throw new Protocol.Fault(failed.message());
                }
                if (reply instanceof TaskRequest.Reply.Failed failed
                        && failed.fault() == TaskRequest.Fault.UNREACHABLE) {
                    throw new IOException(failed.message());
                }
                return done(reply).packets().get(0)[0];
            } finally {
                cancel.run();
            }
        };
    }

    @Override
    public void close() {
        cluster.close();
    }

    private double shareSeconds() {
        String given = System.getProperty("longshot.shareSeconds");
        return given == null
                ? Math.max(SHARE_SECONDS, cluster.cores() / SHARES_PER_SECOND)
                : Stop.seconds("longshot.shareSeconds", given);
    }

    private String sent(String name, Path file) {
        cluster.broadcast(name, file);
        return name;
    }

    private void dispatch(
            TaskRequest order,
            List<Integer> indices,
            Function<List<Integer>, TaskRequest.Share> sharing,
            BiConsumer<Integer, Packet> results) {
        BlockingQueue<TaskRequest.Reply> replies = new LinkedBlockingQueue<>();
        List<Runnable> cancels = new ArrayList<>();
        try {
            int sent = 0;
            int underWay = 0;
            double quickest = Double.POSITIVE_INFINITY;
            while (sent < indices.size() || underWay > 0) {
                int wanted = SHARES_PER_CORE * Math.max(1, cluster.cores());
                if (sent < indices.size() && underWay < wanted) {
                    // The first go singly, and show how long one takes.
                    // The last are small, so that all cores end together.
                    double evenShare = (double) (indices.size() - sent) / wanted;
                    int size = (int) Math.max(1, Math.min(shareSeconds() / quickest, evenShare));
                    List<TaskRequest.Share> shares = new ArrayList<>();
                    while (shares.size() < wanted && sent < indices.size()) {
                        int end = Math.min(indices.size(), sent + size);
                        shares.add(sharing.apply(List.copyOf(indices.subList(sent, end))));
                        sent = end;
                    }
                    cancels.add(cluster.submit(order, shares, replies::add));
                    underWay += shares.size();
                }
                TaskRequest.Reply.Done done = done(next(replies, stop::check));
                for (int i = 0; i < done.indices().size(); i++) {
                    Packet packet = new Packet(Arrays.asList(done.packets().get(i)));
                    results.accept(done.indices().get(i), packet);
                }
                underWay--;
                quickest = Math.min(quickest, done.seconds() / done.indices().size());
            }
        } finally {
            cancels.forEach(Runnable::run);
        }
    }

    private TaskRequest.Reply next(BlockingQueue<TaskRequest.Reply> replies, Runnable meanwhile) {
        try {
            for (int polls = 1; ; polls++) {
                meanwhile.run();
                TaskRequest.Reply reply = replies.poll(POLL_MILLIS, TimeUnit.MILLISECONDS);
                if (reply != null) {
                    return reply;
                }
                if (polls % PATIENT_POLLS == 0 && cluster.cores() == 0) {
                    terminal.warn(
                            "Spark has given this run no workers yet; are any running, with free cores and spark.executor.memory?");
                }
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new Stopped("interrupted");
        }
    }

    private static TaskRequest.Reply.Done done(TaskRequest.Reply reply) {
        if (reply instanceof TaskRequest.Reply.Failed failed) {
            String message = "on a Spark worker, " + failed.message();
            throw switch (failed.fault()) {
                case BAD_INPUT -> new BadInputException(message);
                case REFUSED -> new IllegalArgumentException(message);
                default ->
                    new IllegalStateException(
                            message + "\nThe finished work is kept, and the same command goes on from it.");
            };
        }
        return (TaskRequest.Reply.Done) reply;
    }
}
