package dev.longshot.sampling.internal.emulation;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.StateShape;
import dev.longshot.dynamics.Symmetry;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.plan.Rehearsing;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.apache.commons.rng.UniformRandomProvider;

/**
 * An emulator as a system of its own, for work that needs many runs. It covers the last steps before the horizon, and its clock begins
 * there. A run starts near a true state, and one that blows up goes on from another.
 */
public final class StandIn implements ArraySimulator, Rehearsing {
    /** A start is moved by this share of the starts' spread, so that it soon leaves the true run that it came from. */
    private static final double MOVE = 0.3;

    /** A value that is this many times the largest of the true states has blown up. */
    private static final double FAR = 10;

    private final ArraySimulator emulator;
    private final Symmetry symmetry;
    private final int steps;
    private final double[][] starts;
    private final double[][] ends;
    private final double limit;
    private final double usual;

    /**
     * For this many of the emulator's steps.
     *
     * @param symmetry the system's
     * @param starts at least two true states at its time 0
     * @param ends some at the horizon
     */
    public StandIn(ArraySimulator emulator, Symmetry symmetry, int steps, double[][] starts, double[][] ends) {
        this.emulator = emulator;
        this.symmetry = symmetry;
        this.steps = steps;
        this.starts = starts;
        this.ends = ends;
        limit = FAR
                * Stream.of(starts, ends)
                        .flatMap(Arrays::stream)
                        .flatMapToDouble(Arrays::stream)
                        .map(Math::abs)
                        .max()
                        .orElseThrow();
        usual = Arrays.stream(emulator.observeAll(List.of(ends)))
                .filter(Double::isFinite)
                .average()
                .orElse(0);
    }

    @Override
    public double[] start(Seed seed) {
        UniformRandomProvider random = seed.random();
        int first = random.nextInt(starts.length);
        int second = (first + 1 + random.nextInt(starts.length - 1)) % starts.length;
        return Vectors.less(
                starts[random.nextInt(starts.length)],
                -MOVE * random.nextDouble(1, 2) / 2,
                Vectors.less(starts[first], 1, starts[second]));
    }

    @Override
    public void advance(List<double[]> states, int from, int to, IntFunction<Seed> noise) {
        int earlier = emulator.steps() - steps;
        emulator.advance(states, earlier + from, earlier + to, noise);
        for (int i = 0; i < states.size(); i++) {
            if (!bounded(states.get(i))) {
                System.arraycopy(ends[noise.apply(i).random().nextInt(ends.length)], 0, states.get(i), 0, dimension());
            }
        }
    }

    private boolean bounded(double[] state) {
        for (double value : state) {
            if (!(Math.abs(value) <= limit)) {
                return false;
            }
        }
        return true;
    }

    @Override
    public int steps() {
        return steps;
    }

    @Override
    public double timeStep() {
        return emulator.timeStep();
    }

    @Override
    public int dimension() {
        return emulator.dimension();
    }

    @Override
    public int batch() {
        return emulator.batch();
    }

    @Override
    public Symmetry symmetry() {
        return symmetry;
    }

    @Override
    public Optional<StateShape> stateShape() {
        return emulator.stateShape();
    }

    @Override
    public double observe(double[] state) {
        return observeAll(List.<double[]>of(state))[0];
    }

    /** What is not finite counts as the mean of the true states, and so neither stops a stage nor lies in a tail. */
    @Override
    public double[] observeAll(List<double[]> states) {
        return Vectors.map(emulator.observeAll(states), value -> Double.isFinite(value) ? value : usual);
    }
}
