package dev.longshot.models.gan;

import dev.longshot.datasets.Snapshots;
import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Seed;
import dev.longshot.models.internal.state.Basis;
import dev.longshot.models.internal.state.Expansion;
import dev.longshot.models.internal.state.Images;
import dev.longshot.models.internal.state.QuadraticObservable;
import dev.longshot.models.internal.state.StateSpace;
import dev.longshot.models.internal.state.Waves;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;

/**
 * Snapshots made ready for learning what a state looks like, given its observable.
 *
 * <p>Rare values of Q are drawn more often than they occur, since clones are wanted there. That changes the law of Q,
 * which no model learns, and not the law of the state given Q.
 */
public final class TrainingSet {
    /** The networks hold matrices of dimension² values. Fields on a grid may be larger, as the networks see only their long waves. */
    public static final int MAX_DIMENSION = 2048;

    private static final int BINS = 40;
    /** A value of Q counts as known when this many snapshots lie beyond it. */
    private static final int EDGE_SNAPSHOTS = 10;

    private final ArraySimulator simulator;
    private final double[][] heldOut;
    private final double[][] states;
    private final double[] observables;
    private final double[] cumulativeWeights;
    private final StateSpace space;

    /**
     * Refuses snapshots that do not fit the simulator, or that hold nothing to learn.
     *
     * @throws IllegalArgumentException if their dimension is not the simulator's or is above {@link #MAX_DIMENSION},
     *     or nearly all have the same observable
     */
    public TrainingSet(ArraySimulator simulator, Snapshots snapshots, Seed seed) {
        if (snapshots.dimension() != simulator.dimension()
                || (snapshots.dimension() > MAX_DIMENSION
                        && simulator.stateShape().isEmpty())) {
            throw new IllegalArgumentException("the snapshots have " + snapshots.dimension()
                    + " values each; the system has " + simulator.dimension() + ", and the limit is " + MAX_DIMENSION);
        }
        this.simulator = simulator;
        heldOut = snapshots.heldOut();
        double[] unsorted = simulator.observeAll(List.of(snapshots.training()));
        List<Integer> order = IntStream.range(0, unsorted.length)
                .boxed()
                .sorted(Comparator.comparingDouble(i -> unsorted[i]))
                .toList();
        states = order.stream().map(i -> snapshots.training()[i]).toArray(double[][]::new);
        observables = order.stream().mapToDouble(i -> unsorted[i]).toArray();
        if (!(highest() - lowest() > 1e-6 * Math.abs(highest()))) {
            throw new IllegalArgumentException(
                    "the observable is " + highest() + " in nearly all snapshots, so there is nothing to learn");
        }
        cumulativeWeights = cumulativeWeights(observables);
        UniformRandomProvider random = seed.random();
        Expansion basis = simulator
                .stateShape()
                .<Expansion>map(shape -> Waves.of(
                        shape,
                        List.of(states),
                        MAX_DIMENSION / 2 / shape.fields().size()))
                .orElseGet(() ->
                        new Basis(simulator.dimension(), simulator.symmetry().periodic()));
        double[][] coordinates = Arrays.stream(states)
                .map(state -> basis.coordinates(anyImage(state, random)))
                .toArray(double[][]::new);
        space = StateSpace.fit(
                basis,
                coordinates,
                basis instanceof Waves ? QuadraticObservable.NONE : QuadraticObservable.fit(states, observables),
                observables);
    }

    /** Each snapshot weighs 1/√(the count in its bin of Q): halfway to a flat law, without leaning on a few outliers. */
    private static double[] cumulativeWeights(double[] sorted) {
        double width = (sorted[sorted.length - 1] - sorted[0]) / BINS;
        int[] bins = Arrays.stream(sorted)
                .mapToInt(q -> Math.min(BINS - 1, (int) ((q - sorted[0]) / width)))
                .toArray();
        int[] counts = new int[BINS];
        Arrays.stream(bins).forEach(bin -> counts[bin]++);
        double[] cumulative = new double[sorted.length];
        double total = 0;
        for (int i = 0; i < sorted.length; i++) {
            total += 1 / Math.sqrt(Math.max(counts[bins[i]], EDGE_SNAPSHOTS));
            cumulative[i] = total;
        }
        return cumulative;
    }

    /** Whether the observable is an energy or a variance, so that a generator can be made to hit it exactly. */
    boolean quadratic() {
        return !space.form().equals(QuadraticObservable.NONE);
    }

    ArraySimulator simulator() {
        return simulator;
    }

    StateSpace space() {
        return space;
    }

    double[][] heldOut() {
        return heldOut;
    }

    int size() {
        return states.length;
    }

    double lowest() {
        return observables[EDGE_SNAPSHOTS];
    }

    double highest() {
        return observables[observables.length - 1 - EDGE_SNAPSHOTS];
    }

    /** Draws snapshots, one from each equal slice of the weights, so that every batch covers the range of Q. */
    int[] draw(int count, UniformRandomProvider random) {
        int[] drawn = new int[count];
        for (int i = 0; i < count; i++) {
            double mass = cumulativeWeights[states.length - 1] * (i + random.nextDouble()) / count;
            int found = Arrays.binarySearch(cumulativeWeights, mass);
            drawn[i] = Math.min(states.length - 1, found >= 0 ? found : -found - 1);
        }
        return drawn;
    }

    /** The coordinates of a snapshot under a random symmetry. */
    double[] coordinates(int snapshot, UniformRandomProvider random) {
        return space.basis().coordinates(anyImage(states[snapshot], random));
    }

    double observable(int snapshot) {
        return observables[snapshot];
    }

    /** A state under a random symmetry of the system, which is as likely a state as the original. */
    double[] anyImage(double[] state, UniformRandomProvider random) {
        return new Images(simulator).any(state, random);
    }
}
