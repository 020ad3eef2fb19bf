package dev.longshot.sampling.internal.plan;

import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Checkpoints;
import dev.longshot.sampling.Ledger;
import dev.longshot.sampling.Packet;
import dev.longshot.sampling.Packing;
import dev.longshot.sampling.Tasks;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.paths.Keeping;
import dev.longshot.sampling.internal.paths.PathPoint;
import dev.longshot.sampling.internal.paths.PathSample;
import dev.longshot.sampling.internal.paths.PathSink;
import dev.longshot.sampling.internal.paths.StateStore;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/** A ledger that has the answer's replicates record their paths, and keeps each sample with its replicate's result. */
final class PathLedger implements Ledger, PathSink, Relay {
    private final Ledger ledger;
    private final Keeping keeping;
    private final StateStore store;
    private final Map<Integer, PathSample> samples = new ConcurrentSkipListMap<>();

    /** Where the samples of the task that a thread is at go. */
    private final Map<Thread, Map<Integer, PathSample>> open = new ConcurrentHashMap<>();

    private record Result<T>(T value, Map<Integer, PathSample> samples) {}

    PathLedger(Ledger ledger, Keeping keeping, StateStore store) {
        this.ledger = ledger;
        this.keeping = keeping;
        this.store = store;
    }

    @Override
    public Keeping keeping() {
        return keeping;
    }

    @Override
    public StateStore store() {
        return store;
    }

    @Override
    public void accept(int replicate, PathSample sample) {
        open.getOrDefault(Thread.currentThread(), samples).put(replicate, sample);
    }

    /** A sample follows its result, whose own layout is unchanged. */
    @Override
    public <T> List<T> results(Tasks<T> tasks, Workers workers) {
        Packing<T> own = tasks.packing();
        Packing<Result<T>> packing = new Packing<>(
                (packet, result) -> {
                    own.write().accept(packet, result.value);
                    result.samples.forEach((replicate, sample) -> sample.write(packet.add(replicate)::add));
                },
                packet -> {
                    Result<T> result = new Result<>(own.read().apply(packet), new TreeMap<>());
                    while (packet.hasNext()) {
                        result.samples.put((int) packet.next()[0], PathSample.read(packet::next));
                    }
                    return result;
                },
                result -> own.work().applyAsLong(result.value));
        List<Result<T>> results = ledger.results(
                new Tasks<>(
                        tasks.key(),
                        tasks.count(),
                        tasks.perReplicate(),
                        packing,
                        index -> recorded(tasks.task(), index)),
                workers);
        results.forEach(result -> samples.putAll(result.samples));
        return results.stream().map(Result::value).toList();
    }

    @Override
    public <T> T once(Seed key, Packing<T> packing, Supplier<T> work) {
        return ledger.once(key, packing, work);
    }

    @Override
    public Checkpoints checkpoints(Seed key) {
        return ledger.checkpoints(key);
    }

    @Override
    public Optional<UnaryOperator<List<Packet>>> elsewhere(Seed key, UnaryOperator<Packet> work) {
        return store.outsideHeap() ? Optional.empty() : Relay.of(ledger, key, work);
    }

    /** The stage's result with the pooled sample. Replicates that were begun and then dropped are left out. */
    <T> Stage.Done<T> finish(Stage.Done<T> done, Seed seed) {
        PathSample all = PathSample.joined(samples.values());
        if (store.outsideHeap()) {
            store.retain(PathPoint.handles(all.ends()));
        }
        if (done.value() instanceof Summary summary) {
            samples.keySet().removeIf(replicate -> replicate >= summary.tail().replicates().length);
        }
        PathSample pooled = PathSample.joined(samples.values()).scaled(1.0 / Math.max(1, samples.size()));
        int most = keeping.paths(store.stateBytes().orElse(keeping.stateBytes()));
        return new Stage.Done<>(
                done.value(),
                done.steps() + all.steps(),
                pooled.thinned(
                        most, keeping.heights(), seed.child("kept").random().nextDouble()));
    }

    /** A thread that waits may take up another task meanwhile. */
    private <T> Result<T> recorded(IntFunction<T> task, int index) {
        Map<Integer, PathSample> own = new TreeMap<>();
        Map<Integer, PathSample> outer = open.put(Thread.currentThread(), own);
        try {
            return new Result<>(task.apply(index), own);
        } finally {
            open.compute(Thread.currentThread(), (thread, inner) -> outer);
        }
    }
}
