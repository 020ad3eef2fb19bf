package dev.longshot.sampling.internal.particles;

import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.internal.SimdBatch;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.along.PathRules;
import dev.longshot.sampling.internal.along.Propagator;
import dev.longshot.sampling.internal.along.Run;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** Starts and moves runs in parallel batches. Each batch has streams of its own, so no result depends on the threads. */
record Batches(PathRules rules, Optional<ControlRuns> starts, Workers workers) {
    private static final int PARTS = 16;

    /** @param traced whether the path of the run with an index is kept */
    List<Run> start(int count, IntPredicate traced, Seed seed) {
        int size = rules.simulator.batch();
        return workers
                .map((count - 1) / size + 1, batch -> {
                    int end = Math.min(count, (batch + 1) * size);
                    List<double[]> states = starts.map(control -> control.starts(batch * size, end, count, seed))
                            .orElseGet(() -> rules.simulator.startAll(IntStream.range(batch * size, end)
                                    .mapToObj(seed.child("start")::child)
                                    .toList()));
                    double[] observables = rules.simulator.observeAll(states);
                    return IntStream.range(0, observables.length)
                            .mapToObj(i -> rules.begin(
                                    states.get(i), observables[i], batch * size + i, traced.test(batch * size + i)))
                            .toList();
                })
                .stream()
                .flatMap(List::stream)
                .toList();
    }

    /** Gives each batch to some work with its own propagator, and returns the steps that they took. */
    <T> long move(List<T> all, BiConsumer<List<T>, Propagator> work, Seed seed) {
        List<List<T>> parts = parts(all);
        return workers
                .map(parts.size(), batch -> {
                    Propagator propagator = propagator(seed.child(batch));
                    work.accept(parts.get(batch), propagator);
                    return propagator.report();
                })
                .stream()
                .mapToLong(steps -> steps)
                .sum();
    }

    /** The batches of some runs. A built-in system's are cut smaller for a small population, as it has no noise that they would change. */
    <T> List<List<T>> parts(List<T> all) {
        int size = rules.simulator instanceof SimdBatch.Keeper
                ? Math.min(
                        rules.simulator.batch(), SimdBatch.ALIGNMENT * (1 + all.size() / SimdBatch.ALIGNMENT / PARTS))
                : rules.simulator.batch();
        return IntStream.range(0, Math.floorDiv(all.size() - 1, size) + 1)
                .mapToObj(batch -> all.subList(batch * size, Math.min(all.size(), (batch + 1) * size)))
                .toList();
    }

    Propagator propagator(Seed seed) {
        return new Propagator(rules, seed, Double.POSITIVE_INFINITY, workers);
    }
}
