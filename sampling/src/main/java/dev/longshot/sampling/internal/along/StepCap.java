package dev.longshot.sampling.internal.along;

import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Packing;
import dev.longshot.sampling.Tasks;
import dev.longshot.sampling.Workers;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * The steps that one stage may still take. Its tasks run in waves, and each task of a wave gets an equal share of what is left. One that
 * its share stops is run again with more, so no task is left out for being long while there is room for it.
 *
 * <p>The task that the cap itself stops is dropped. Those before it are exchangeable, so their mean is unbiased (Glynn and Heidelberger,
 * 1990). The waves follow from the tasks' steps alone, and so are the same on any threads. It is for one thread.
 */
final class StepCap {
    /** A share exceeds the longest task so far by a tenth, and by this multiple of their range, so that it hardly ever stops one. */
    private static final double RANGES = 3;

    /** Fewer tasks than this tell nothing of their range. */
    private static final int TELLING = 5;

    private final double cap;
    private long spent;

    /** A task that takes no more than some steps. */
    interface Capped<T> {
        T run(int index, double steps);
    }

    /**
     * Some tasks.
     *
     * @param answer whether they are the replicates of the answer
     * @param ample the steps that one is unlikely to need
     * @param limit the steps at which one gives up by itself
     * @param stopped whether a result is that of a task which its share stopped
     */
    record Work<T>(
            Seed key,
            int count,
            boolean answer,
            Packing<T> packing,
            double ample,
            double limit,
            Capped<T> capped,
            Predicate<T> stopped) {}

    /** @param cap infinite for none, which makes one wave of all the tasks */
    StepCap(double cap) {
        this.cap = cap;
    }

    /** The steps so far, with those of the tasks that were dropped. */
    long spent() {
        return spent;
    }

    /** Counts steps that were taken outside it. */
    void charge(long steps) {
        spent += steps;
    }

    /** The results of the first tasks, as many as there is room for. Where not even one fits, it is what that one had come to. */
    <T> List<T> results(Work<T> work, Workers workers) {
        List<T> found = new ArrayList<>();
        NavigableMap<Integer, Double> stopped = new TreeMap<>();
        double ample = work.ample;
        DoubleSummaryStatistics seen = new DoubleSummaryStatistics();
        for (int wave = 0;
                stopped.isEmpty()
                        ? found.size() < work.count
                        : left() > stopped.firstEntry().getValue();
                wave++) {
            boolean fresh = stopped.isEmpty();
            List<Integer> indices = (fresh
                            ? IntStream.range(found.size(), work.count).boxed()
                            : stopped.keySet().stream())
                    .limit(Double.isInfinite(cap) ? work.count : (long) Math.max(1, left() / Math.max(1, ample)))
                    .toList();
            double share = Math.floor(left() / indices.size());
            List<T> results = workers.results(new Tasks<>(
                    wave == 0 ? work.key : work.key.child("wave").child(wave),
                    indices.size(),
                    fresh && work.answer ? 1 : 0,
                    work.packing,
                    i -> work.capped.run(indices.get(i), share)));
            for (int i = 0; i < results.size(); i++) {
                T one = results.get(i);
                long steps = work.packing.work().applyAsLong(one);
                spent += steps;
                seen.accept((double) steps);
                if (fresh) {
                    found.add(one);
                } else {
                    found.set(indices.get(i), one);
                }
                stopped.remove(indices.get(i));
                if (work.stopped.test(one)) {
                    stopped.put(indices.get(i), share);
                }
            }
            if (!stopped.isEmpty()) {
                ample = Math.max(ample, 2 * share + 1);
            } else if (found.size() >= TELLING) {
                ample = Math.min(work.limit, 1.1 * seen.getMax() + RANGES * (seen.getMax() - seen.getMin()));
            }
        }
        return List.copyOf(stopped.isEmpty() ? found : found.subList(0, Math.max(1, stopped.firstKey())));
    }

    private double left() {
        return Math.max(0, cap - (double) spent);
    }
}
