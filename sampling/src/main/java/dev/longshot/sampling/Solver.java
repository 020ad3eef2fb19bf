package dev.longshot.sampling;

import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.Simulator;
import dev.longshot.dynamics.SimulatorException;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;

/** Runs a simulator on batches: in parallel, checked for blow-ups, and with every step reported. */
record Solver<S>(Simulator<S> simulator, Workers workers) {
    /** What is done with each batch of fresh trajectories. */
    interface Batch<S> {
        void run(int first, List<S> states, Seed seed);
    }

    /** Runs an action on each batch's range of particles, and adds its place to a failure's. */
    private void inBatches(int count, Range action) {
        int size = simulator.batch();
        workers.forEach(Math.floorDiv(count - 1, size) + 1, batch -> {
            try {
                action.run(batch, batch * size, (int) Math.min(count, (batch + 1L) * size));
            } catch (SimulatorException e) {
                throw e.after(batch * size);
            }
        });
    }

    private interface Range {
        void run(int batch, int first, int end);
    }

    List<S> start(int count, Seed seed) {
        Seed starts = seed.child("start");
        Map<Integer, List<S>> batches = new ConcurrentHashMap<>();
        inBatches(
                count,
                (batch, first, end) -> batches.put(
                        batch,
                        simulator.startAll(IntStream.range(first, end)
                                .mapToObj(starts::child)
                                .toList())));
        return new TreeMap<>(batches).values().stream().flatMap(List::stream).toList();
    }

    /** Advances the states in place, and returns their observables. */
    double[] advance(List<S> states, int from, int to, Seed seed) {
        double[] observables = new double[states.size()];
        Seed noise = seed.child("noise").child(from);
        inBatches(states.size(), (batch, first, end) -> {
            if (to > from) {
                simulator.advance(states.subList(first, end), from, to, i -> noise.child(first + i));
            }
            System.arraycopy(simulator.observeAll(states.subList(first, end)), 0, observables, first, end - first);
            for (int i = first; i < end; i++) {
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
        inBatches(count, (batch, first, end) -> {
            List<S> states = start(end - first, seed.child(batch));
            try {
                action.run(first, states, seed.child(batch));
            } finally {
                states.forEach(simulator::release);
            }
        });
    }
}
