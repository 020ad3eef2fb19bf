package dev.longshot.sampling;

import dev.longshot.sampling.internal.math.Counts;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ForkJoinTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.BinaryOperator;
import java.util.function.IntConsumer;
import java.util.function.IntFunction;
import java.util.function.LongConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The threads that an estimator may use, who hears of its progress, and who keeps its work. None affects a result. */
public final class Workers {
    private final ForkJoinPool pool;
    private final LongConsumer progress;
    private final Ledger ledger;

    private Workers(ForkJoinPool pool, LongConsumer progress, Ledger ledger) {
        this.pool = pool;
        this.progress = progress;
        this.ledger = ledger;
    }

    /**
     * At most this many threads. They end by themselves when idle. One thread is the caller's own.
     *
     * @param threads from 1
     * @throws IllegalArgumentException if there are fewer
     */
    public static Workers of(int threads) {
        Counts.atLeast(1, "threads", threads);
        ForkJoinPool pool = new ForkJoinPool(
                threads,
                ForkJoinPool.defaultForkJoinWorkerThreadFactory,
                null,
                false,
                0,
                threads,
                1,
                saturated -> true,
                60,
                TimeUnit.SECONDS);
        return new Workers(pool, amount -> {}, Ledger.NONE);
    }

    /** One thread per core. */
    public static Workers allCores() {
        return of(Runtime.getRuntime().availableProcessors());
    }

    /** The same threads, with a listener that is called from any of them with each amount of work done. */
    public Workers reportingTo(LongConsumer listener) {
        return new Workers(pool, listener, ledger);
    }

    /** The same threads, with a ledger of their work. */
    public Workers keeping(Ledger kept) {
        return new Workers(pool, progress, kept);
    }

    /** What keeps their work. */
    public Ledger ledger() {
        return ledger;
    }

    /** The result of each task: from the ledger, or by whatever means it has. */
    public <T> List<T> results(Tasks<T> tasks) {
        return ledger.results(tasks, this);
    }

    private int threads() {
        return pool.getParallelism();
    }

    /** Tells the listener of finished work. Estimators count particle-steps. */
    public void done(long amount) {
        progress.accept(amount);
    }

    /** Runs tasks 0 to count − 1. Tasks may call this again. Of several failures, the lowest task's is thrown. */
    public void forEach(int count, IntConsumer task) {
        if (count == 1 || threads() == 1) {
            for (int index = 0; index < count; index++) {
                task.accept(index);
            }
            return;
        }
        AtomicInteger next = new AtomicInteger();
        Map<Integer, Throwable> failures = new ConcurrentSkipListMap<>();
        Runnable drain = () -> {
            for (int index = next.getAndIncrement(); index < count; index = next.getAndIncrement()) {
                try {
                    task.accept(index);
                } catch (RuntimeException | Error failure) {
                    failures.put(index, failure);
                    next.set(count);
                }
            }
        };
        List<ForkJoinTask<?>> drains = Stream.<ForkJoinTask<?>>generate(() -> ForkJoinTask.adapt(drain))
                .limit(Math.min(count, threads()))
                .toList();
        if (pool.equals(ForkJoinTask.getPool())) {
            ForkJoinTask.invokeAll(drains);
        } else {
            drains.forEach(pool::execute);
            drains.forEach(ForkJoinTask::quietlyJoin);
        }
        for (Throwable failure : failures.values()) {
            if (failure instanceof Error error) {
                throw error;
            }
            throw (RuntimeException) failure;
        }
    }

    /** The results of tasks 0 to count − 1, in that order. */
    public <T> List<T> map(int count, IntFunction<T> task) {
        if (count == 1) {
            return Collections.singletonList(task.apply(0));
        }
        AtomicReferenceArray<T> results = new AtomicReferenceArray<>(count);
        forEach(count, index -> results.set(index, task.apply(index)));
        return IntStream.range(0, count).mapToObj(results::get).toList();
    }

    /**
     * The sum of the tasks' results, in their order. They are done in rounds, between which the sum is offered as a checkpoint. The
     * packing's work is that of one task.
     *
     * @param perThread each thread's tasks in a round
     */
    <T> T sumInRounds(Tasks<T> tasks, int perThread, T zero, BinaryOperator<T> plus) {
        Packing<T> packing = tasks.packing();
        Checkpoints checkpoints = ledger.checkpoints(tasks.key());
        Optional<Packet> saved = checkpoints.latest().map(Checkpoints.Saved::values);
        T sum = saved.map(packing.read()).orElse(zero);
        int next = saved.map(packet -> (int) packet.next()[0]).orElse(0);
        while (next < tasks.count()) {
            int first = next;
            T before = sum;
            if (first > 0) {
                long work = first * packing.work().applyAsLong(before);
                checkpoints.offer(
                        () -> new Checkpoints.Saved(work, packing.pack(before).add(first)));
            }
            int count = Math.min(tasks.count() - first, perThread * threads());
            sum = map(count, i -> tasks.task().apply(first + i)).stream().reduce(sum, plus);
            next += count;
        }
        checkpoints.finish();
        return sum;
    }
}
