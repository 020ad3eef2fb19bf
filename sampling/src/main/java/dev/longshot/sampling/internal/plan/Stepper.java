package dev.longshot.sampling.internal.plan;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Workers;
import java.util.List;
import java.util.stream.IntStream;

/** Starts and advances a simulator's states in parallel batches, and reports every step. A state that blows up is left so. */
public record Stepper(ArraySimulator simulator, Workers workers) {
    public List<double[]> start(int count, Seed seed) {
        List<List<double[]>> started = workers.map(batches(count), batch -> {
            IntStream indices = IntStream.range(batch * simulator.batch(), end(batch, count));
            return simulator.startAll(indices.mapToObj(seed::child).toList());
        });
        return started.stream().flatMap(List::stream).toList();
    }

    /** Advances the states in place, and returns their observables. */
    public double[] advance(List<double[]> states, int from, int to, Seed seed) {
        double[] observables = new double[states.size()];
        workers.forEach(batches(states.size()), batch -> {
            int first = batch * simulator.batch();
            List<double[]> part = states.subList(first, end(batch, states.size()));
            if (to > from) {
                simulator.advance(part, from, to, i -> seed.child(first + i));
            }
            System.arraycopy(simulator.observeAll(part), 0, observables, first, part.size());
            workers.done((long) part.size() * (to - from));
        });
        return observables;
    }

    private int batches(int count) {
        return Math.floorDiv(count - 1, simulator.batch()) + 1;
    }

    private int end(int batch, int count) {
        return Math.min(count, (batch + 1) * simulator.batch());
    }
}
