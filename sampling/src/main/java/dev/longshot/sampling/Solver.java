package dev.longshot.sampling;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.Simulator;
import dev.longshot.dynamics.SimulatorException;
import dev.longshot.dynamics.internal.Diagnosed;
import dev.longshot.sampling.internal.math.Parts;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** Runs a simulator on batches: in parallel, checked for blow-ups, and with every step reported. */
record Solver<S>(Simulator<S> simulator, Workers workers) {
    /** What is made of each batch of fresh trajectories. */
    interface Batch<S, T> {
        T run(List<S> states, Seed seed);
    }

    /** How many batches this many particles make. */
    int batches(int count) {
        return Math.floorDiv(count - 1, simulator.batch()) + 1;
    }

    /** Runs an action on one batch's range of particles, and adds its place to a failure's. */
    private <T> T inBatch(int batch, int count, Parts.Part<T> action) {
        int first = batch * simulator.batch();
        try {
            return action.of(first, (int) Math.min(count, (long) first + simulator.batch()));
        } catch (SimulatorException e) {
            throw e.after(first);
        }
    }

    List<S> start(int count, Seed seed) {
        return workers.map(batches(count), batch -> startBatch(batch, count, seed)).stream()
                .flatMap(List::stream)
                .toList();
    }

    /** One batch of the states that {@link #start} makes. */
    List<S> startBatch(int batch, int count, Seed seed) {
        Seed starts = seed.child("start");
        return inBatch(batch, count, (first, end) -> {
            List<Seed> seeds =
                    IntStream.range(first, end).mapToObj(starts::child).toList();
            return simulator.startAll(seeds);
        });
    }

    /** Advances the states in place, and returns their observables. */
    double[] advance(List<S> states, int from, int to, Seed seed) {
        return advance(states, from, to, seed, particle -> false);
    }

    /** The same, where some particles may blow up. */
    double[] advance(List<S> states, int from, int to, Seed seed, IntPredicate excused) {
        double[] observables = new double[states.size()];
        Seed noise = seed.child("noise").child(from);
        workers.forEach(batches(states.size()), batch -> {
            double[] observed = inBatch(
                    batch,
                    states.size(),
                    (first, end) -> advanceBatch(
                            states.subList(first, end),
                            from,
                            to,
                            i -> noise.child(first + i),
                            i -> excused.test(first + i)));
            System.arraycopy(observed, 0, observables, batch * simulator.batch(), observed.length);
        });
        return observables;
    }

    private double[] advanceBatch(List<S> states, int from, int to, IntFunction<Seed> noise, IntPredicate excused) {
        if (to > from) {
            simulator.advance(states, from, to, noise);
        }
        double[] observed = simulator.observeAll(states);
        for (int i = 0; i < observed.length; i++) {
            if (!Double.isFinite(observed[i]) && !excused.test(i)) {
                Optional<String> cause =
                        simulator instanceof Diagnosed system && states.get(i) instanceof double[] state
                                ? system.fault(state)
                                : Optional.empty();
                throw cause.isPresent()
                        ? new BlowUpException(cause.get())
                        : new BlowUpException(observed[i], to * simulator.timeStep());
            }
        }
        workers.done((long) states.size() * (to - from));
        return observed;
    }

    /** Starts one batch of this many independent trajectories, so that memory does not grow with their number. */
    <T> T fresh(int batch, int count, Seed seed, Batch<S, T> action) {
        return inBatch(batch, count, (first, end) -> {
            List<S> states = start(end - first, seed.child(batch));
            try {
                return action.run(states, seed.child(batch));
            } finally {
                states.forEach(simulator::release);
            }
        });
    }

    /** What is made of every batch, each as one of the ledger's tasks. */
    <T> List<T> allFresh(int count, Seed seed, Packing<T> packing, Batch<S, T> action) {
        return workers.results(
                new Tasks<>(seed, batches(count), 0, packing, batch -> fresh(batch, count, seed, action)));
    }

    /** The checkpoints of a loop that holds states. Only arrays can be saved. */
    Checkpoints checkpoints(Seed key) {
        return arrays() ? workers.ledger().checkpoints(key) : Checkpoints.NONE;
    }

    boolean arrays() {
        return simulator instanceof ArraySimulator;
    }

    /** States as the {@link #arrays} that they are. */
    List<double[]> saved(List<S> states) {
        return states.stream().map(double[].class::cast).toList();
    }

    @SuppressWarnings("unchecked") // Only a simulator whose states are arrays has saved any.
    List<S> restored(List<double[]> saved) {
        return (List<S>) saved;
    }
}
