package dev.longshot.sampling.internal.math;

import dev.longshot.dynamics.Seed;
import java.util.List;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;

/** Cuts a large population into parts that threads can share. Their size is fixed, so threads change no result. */
public record Parts(int count, Loop loop) {
    private static final int SIZE = 8_192;

    /** Runs tasks 0 to count − 1, on any threads. */
    public interface Loop {
        void forEach(int count, IntConsumer task);
    }

    /** What is made of the items from one index to before another. */
    public interface Part<T> {
        T of(int from, int to);
    }

    /** What is done with them. */
    public interface Action {
        void on(int from, int to);
    }

    /** The stream of the part that starts at an index. The first part has the whole's own. */
    public static Seed stream(Seed whole, int from) {
        return from == 0 ? whole : whole.child("part").child(from);
    }

    public <T> List<T> map(Part<T> part) {
        if (parts() == 1) {
            return List.of(part.of(0, count));
        }
        AtomicReferenceArray<T> results = new AtomicReferenceArray<>(parts());
        loop.forEach(parts(), index -> results.set(index, part.of(index * SIZE, end(index))));
        return IntStream.range(0, parts()).mapToObj(results::get).toList();
    }

    public void forEach(Action action) {
        loop.forEach(parts(), index -> action.on(index * SIZE, end(index)));
    }

    /** Does a few tasks that each go over the whole population; at the same time, if that is large. */
    public void together(List<Runnable> tasks) {
        if (parts() > 1) {
            loop.forEach(tasks.size(), index -> tasks.get(index).run());
        } else {
            tasks.forEach(Runnable::run);
        }
    }

    private int parts() {
        return Math.max(0, count - 1) / SIZE + 1;
    }

    private int end(int index) {
        return (int) Math.min(count, (index + 1L) * SIZE);
    }
}
