package dev.longshot.sampling;

import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.Simulator;
import java.util.List;
import java.util.stream.IntStream;

/** Runs a simulator on batches: in parallel, checked for blow-ups, and with every step reported. */
record Solver<S>(Simulator<S> simulator, Workers workers) {
    /** Particles per task: a multiple of every SIMD width, and few enough to stay in cache. */
    static final int BATCH = 256;

    /** What is done with each batch of fresh trajectories. */
    interface Batch<S> {
        void run(int first, List<S> states, Seed seed);
    }

    static int batches(int count) {
        return Math.floorDiv(count - 1, BATCH) + 1;
    }

    List<S> start(int count, Seed seed) {
        Seed starts = seed.child("start");
        return workers
                .map(
                        batches(count),
                        batch -> IntStream.range(batch * BATCH, Math.min(count, (batch + 1) * BATCH))
                                .mapToObj(i -> simulator.start(starts.child(i)))
                                .toList())
                .stream()
                .flatMap(List::stream)
                .toList();
    }

    /** Advances the states in place, and returns their observables. */
    double[] advance(List<S> states, int from, int to, Seed seed) {
        double[] observables = new double[states.size()];
        Seed noise = seed.child("noise").child(from);
        workers.forEach(batches(states.size()), batch -> {
            int first = batch * BATCH;
            int end = Math.min(states.size(), first + BATCH);
            if (to > from) {
                simulator.advance(states.subList(first, end), from, to, i -> noise.child(first + i));
            }
            for (int i = first; i < end; i++) {
                observables[i] = simulator.observe(states.get(i));
                if (!Double.isFinite(observables[i])) {
                    throw new BlowUpException(observables[i], to * simulator.timeStep());
                }
            }
            workers.done((long) (end - first) * (to - from));
        });
        return observables;
    }

    /** Starts independent trajectories a batch at a time, so that memory does not grow with their number. */
    void stream(int count, Seed seed, Batch<S> action) {
        workers.forEach(batches(count), batch -> {
            int first = batch * BATCH;
            List<S> states = start(Math.min(BATCH, count - first), seed.child(batch));
            try {
                action.run(first, states, seed.child(batch));
            } finally {
                states.forEach(simulator::release);
            }
        });
    }
}
