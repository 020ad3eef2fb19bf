package dev.longshot.pipeline.internal.store;

import dev.longshot.dynamics.Seed;
import dev.longshot.pipeline.internal.support.Progress;
import dev.longshot.pipeline.internal.support.Stopped;
import dev.longshot.sampling.Checkpoints;
import dev.longshot.sampling.Ledger;
import dev.longshot.sampling.Packet;
import dev.longshot.sampling.Packing;
import dev.longshot.sampling.Tasks;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.plan.Relay;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.concurrent.atomic.DoubleAccumulator;
import java.util.function.BiConsumer;
import java.util.function.IntSupplier;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** Keeps one stage's work in its folder of checkpoints, and ends that work when the run is to stop. */
public final class StageLedger implements Ledger, Relay, AutoCloseable {
    private static final double USUAL_SECONDS = 30;

    /** Unless the user says how often, a loop works at least this many times as long as its last save took. */
    private static final double WORK_PER_SAVE = 20;

    /** The same for one population, all of whose work is in one loop. */
    private static final double EAGER_SECONDS = 0.1;

    private static final double EAGER_WORK_PER_SAVE = 5;

    private final double leastSeconds;
    private final double workPerSave;
    private final Place place;
    private final Execution execution;
    private final Journal journal;
    private final StateFiles states;
    private final Progress progress;
    private final Optional<Remote> remote;
    private final boolean training;
    private final long opened = System.nanoTime();

    /** Loops that have ended. Their states stay until the task around them, which is on the same thread, is kept. */
    private final Map<Thread, List<Long>> ended = new ConcurrentHashMap<>();

    private final DoubleAccumulator earlierSeconds = new DoubleAccumulator(Math::max, 0);
    private final AtomicBoolean resumed = new AtomicBoolean();
    private volatile IntSupplier replicates = () -> 0;
    private volatile boolean closed;
    private boolean afterOthers;

    /**
     * Where a stage keeps its work.
     *
     * @param family the hash of the stage's inputs, which goes into every key so that no other stage's record can pass for its own
     */
    public record Place(Path folder, String family) {
        public long key(Seed seed) {
            return seed.child(HexFormat.fromHexDigitsToLong(family, 0, 16)).value();
        }
    }

    /** Other machines. */
    public interface Remote {
        /**
         * Does some tasks, and hands over each result on the caller's thread.
         *
         * @param afterOthers whether other tasks came first in the stage, whose results lead to these
         */
        void run(Seed key, boolean afterOthers, List<Integer> indices, BiConsumer<Integer, Packet> results);

        /** The results of the work under a key, for some inputs. */
        List<Packet> apply(Seed key, List<Packet> inputs);
    }

    /** @param training whether the stage is one loop that trains a network, so that any saved state which it does not find is of other kernels */
    StageLedger(
            Place place,
            Execution execution,
            Progress progress,
            Optional<Remote> remote,
            boolean training,
            boolean eager) {
        leastSeconds = eager ? EAGER_SECONDS : USUAL_SECONDS;
        workPerSave = eager ? EAGER_WORK_PER_SAVE : WORK_PER_SAVE;
        this.training = training;
        this.place = place;
        this.execution = execution;
        this.progress = progress;
        this.remote = remote;
        journal = new Journal(place.folder().resolve(Journal.NAME), execution.terminal());
        states = new StateFiles(place.folder(), execution.restarts(), execution.terminal());
        earlierSeconds.accumulate(journal.seconds());
    }

    @Override
    public <T> List<T> results(Tasks<T> tasks, Workers workers) {
        AtomicReferenceArray<T> results = new AtomicReferenceArray<>(tasks.count());
        List<Integer> missing = new ArrayList<>();
        for (int index = 0; index < tasks.count(); index++) {
            Optional<T> kept = recalled(tasks.key().child(index), tasks.packing());
            if (kept.isPresent()) {
                results.set(index, kept.get());
            } else {
                missing.add(index);
            }
        }
        // Replicates may come in waves, each of which ends before the next begins.
        int earlier = replicates.getAsInt();
        // Only an unbroken run from the first counts, since the replicates that finish sooner may not be a fair sample.
        replicates = () -> tasks.perReplicate() == 0
                ? earlier
                : earlier
                        + (int) IntStream.range(0, tasks.count())
                                        .takeWhile(index -> results.get(index) != null)
                                        .count()
                                / tasks.perReplicate();
        if (remote.isPresent() && !missing.isEmpty()) {
            remote.get().run(tasks.key(), afterOthers, missing, (index, packet) -> {
                keep(tasks.key().child(index), packet);
                results.set(index, tasks.packing().read().apply(packet));
                workers.done(tasks.packing().work().applyAsLong(results.get(index)));
            });
        } else {
            workers.forEach(missing.size(), i -> {
                int index = missing.get(i);
                Supplier<T> task = () -> tasks.task().apply(index);
                results.set(index, computed(tasks.key().child(index), tasks.packing(), task));
            });
        }
        afterOthers = true;
        return IntStream.range(0, tasks.count()).mapToObj(results::get).toList();
    }

    @Override
    public <T> T once(Seed key, Packing<T> packing, Supplier<T> work) {
        return recalled(key, packing).orElseGet(() -> computed(key, packing, work));
    }

    @Override
    public Checkpoints checkpoints(Seed key) {
        return new Loop(place.key(key));
    }

    @Override
    public Optional<UnaryOperator<List<Packet>>> elsewhere(Seed key, UnaryOperator<Packet> work) {
        return remote.filter(any -> execution.restarts().isEmpty())
                .map(cluster -> inputs -> cluster.apply(key, inputs));
    }

    /** How many of the answer's replicates are finished. */
    int replicates() {
        return replicates.getAsInt();
    }

    /** The time that earlier runs spent on what was kept. */
    double earlierSeconds() {
        return earlierSeconds.get();
    }

    /** Ends a thread that is still at work after the stage was given up. */
    void requireOpen() {
        if (closed) {
            throw new Stopped("the stage was given up");
        }
    }

    @Override
    public void close() {
        closed = true;
        journal.close();
    }

    private <T> Optional<T> recalled(Seed key, Packing<T> packing) {
        Optional<T> kept =
                journal.recall(place.key(key)).map(record -> packing.read().apply(new Packet(record.arrays())));
        kept.ifPresent(value -> skip(packing.work().applyAsLong(value)));
        return kept;
    }

    private <T> T computed(Seed key, Packing<T> packing, Supplier<T> work) {
        execution.stop().check();
        // A thread that waits may take up another task, whose end says nothing of the loops around it.
        List<Long> own = new ArrayList<>();
        List<Long> outer = ended.put(Thread.currentThread(), own);
        try {
            T value = work.get();
            keep(key, packing.pack(value));
            own.forEach(states::forget);
            return value;
        } finally {
            ended.compute(Thread.currentThread(), (thread, inner) -> outer);
        }
    }

    private void keep(Seed key, Packet packet) {
        journal.append(new KeptRecord(place.key(key), seconds(), packet.arrays()));
    }

    private void skip(long work) {
        if (!resumed.getAndSet(true)) {
            progress.note("going on from the work that was kept");
        }
        progress.skip(work);
    }

    private double seconds() {
        return earlierSeconds() + (System.nanoTime() - opened) / 1e9;
    }

    private final class Loop implements Checkpoints {
        private final long key;
        private long last = System.nanoTime();
        private double interval = execution.checkpointSeconds().orElse(leastSeconds);

        Loop(long key) {
            this.key = key;
        }

        @Override
        public Optional<Saved> latest() {
            Optional<StateFiles.Found> found = states.latest(key);
            found.ifPresent(present -> {
                earlierSeconds.accumulate(present.seconds());
                skip(present.saved().work());
            });
            if (found.isEmpty() && training && !states.isEmpty()) {
                progress.note(
                        "the checkpoint that was kept is of other kernels, which round differently, so the training starts again");
            }
            return found.map(StateFiles.Found::saved);
        }

        @Override
        public void offer(Supplier<Saved> state) {
            long now = System.nanoTime();
            boolean stopping = execution.stop().requested();
            if ((stopping || now - last >= interval * 1e9)
                    && execution
                            .restarts()
                            .filter(Execution.RestartFiles::keepsWork)
                            .isEmpty()) {
                requireOpen();
                states.save(key, seconds(), state.get());
                last = System.nanoTime();
                double took = (last - now) / 1e9;
                double affordable = Math.max(
                        Math.max(leastSeconds, workPerSave * took), Math.min(USUAL_SECONDS, WORK_PER_SAVE * took));
                interval = execution.checkpointSeconds().orElse(affordable);
            }
            if (stopping) {
                execution.stop().check();
            }
        }

        @Override
        public void finish() {
            List<Long> own = ended.get(Thread.currentThread());
            if (own != null && states.holds(key)) {
                own.add(key);
            }
        }
    }
}
