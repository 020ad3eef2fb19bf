package dev.longshot.sampling;

import dev.longshot.dynamics.Seed;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** Cuts a large population into parts that threads can share. Their size is fixed, so threads change no result. */
record Parts(int count, Workers workers) {
    private static final int SIZE = 8_192;

    /** What is made of the items from one index to before another. */
    interface Part<T> {
        T of(int from, int to);
    }

    /** What is done with them. */
    interface Action {
        void on(int from, int to);
    }

    /** The stream of the part that starts at an index. The first part has the whole's own. */
    static Seed stream(Seed whole, int from) {
        return from == 0 ? whole : whole.child("part").child(from);
    }

    <T> List<T> map(Part<T> part) {
        return workers.map(parts(), index -> part.of(index * SIZE, end(index)));
    }

    void forEach(Action action) {
        workers.forEach(parts(), index -> action.on(index * SIZE, end(index)));
    }

    /** Does something to each of a few arrays as long as the population; at the same time, if that is large. */
    List<double[]> each(List<double[]> arrays, UnaryOperator<double[]> work) {
        double[][] done = new double[arrays.size()][];
        IntConsumer one = i -> done[i] = work.apply(arrays.get(i));
        if (parts() > 1) {
            workers.forEach(done.length, one);
        } else {
            IntStream.range(0, done.length).forEach(one);
        }
        return List.of(done);
    }

    private int parts() {
        return Math.max(0, count - 1) / SIZE + 1;
    }

    private int end(int index) {
        return (int) Math.min(count, (index + 1L) * SIZE);
    }
}
