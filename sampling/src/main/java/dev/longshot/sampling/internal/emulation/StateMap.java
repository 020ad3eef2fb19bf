package dev.longshot.sampling.internal.emulation;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.StateShape;
import dev.longshot.dynamics.Symmetry;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** An emulator that is only a map from states to later ones, as a network is. Its starts and its observable are the system's. */
public abstract class StateMap implements ArraySimulator {
    private final ArraySimulator system;
    private final int stride;

    /** @param stride the system's steps that one application covers */
    protected StateMap(ArraySimulator system, int stride) {
        this.system = system;
        this.stride = stride;
    }

    /** Applies the map some times, in place. It is called from several threads. A value that stops being finite is no failure. */
    protected abstract void apply(List<double[]> states, int times);

    @Override
    public final void advance(List<double[]> states, int from, int to, IntFunction<Seed> noise) {
        if (to > from && !states.isEmpty()) {
            apply(states, to - from);
        }
    }

    @Override
    public final int steps() {
        return (system.steps() - 1) / stride + 1;
    }

    @Override
    public final double timeStep() {
        return stride * system.timeStep();
    }

    @Override
    public final int dimension() {
        return system.dimension();
    }

    @Override
    public final Symmetry symmetry() {
        return system.symmetry();
    }

    @Override
    public final Optional<StateShape> stateShape() {
        return system.stateShape();
    }

    @Override
    public final double[] start(Seed seed) {
        return system.start(seed);
    }

    @Override
    public final double observe(double[] state) {
        return observeAll(List.<double[]>of(state))[0];
    }

    /** The system is shown no state that is not finite. */
    @Override
    public final double[] observeAll(List<double[]> states) {
        int[] finite = IntStream.range(0, states.size())
                .filter(i -> finite(states.get(i)))
                .toArray();
        double[] seen = finite.length == 0
                ? new double[0]
                : system.observeAll(Arrays.stream(finite).mapToObj(states::get).toList());
        double[] observables = new double[states.size()];
        Arrays.fill(observables, Double.NaN);
        for (int i = 0; i < finite.length; i++) {
            observables[finite[i]] = seen[i];
        }
        return observables;
    }

    private static boolean finite(double[] state) {
        double sum = 0;
        for (double value : state) {
            sum += value;
        }
        return Double.isFinite(sum);
    }
}
