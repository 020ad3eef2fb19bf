package dev.longshot.dynamics;

import dev.longshot.dynamics.internal.Autonomous;
import dev.longshot.dynamics.internal.Draws;
import dev.longshot.dynamics.internal.Driven;
import dev.longshot.dynamics.internal.SimdBatch;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;

/** What the built-in deterministic systems share: noise at the start alone, and a kernel that takes the steps. */
abstract class DeterministicSystem implements ArraySimulator, Driven, Autonomous, SimdBatch.Keeper {
    final TimeGrid time;
    final GaussianStart start;
    final Kernel kernel;

    DeterministicSystem(TimeGrid time, GaussianStart start, Kernel kernel) {
        this.time = time;
        this.start = start;
        this.kernel = kernel;
    }

    /** Whether the steps run on the Vector API. */
    public boolean vectorised() {
        return !(kernel instanceof PlainKsKernel
                || kernel instanceof PlainLorenz96Kernel
                || kernel instanceof PlainKolmogorovKernel);
    }

    @Override
    public int dimension() {
        return start.centre().length;
    }

    @Override
    public int steps() {
        return time.steps();
    }

    @Override
    public double timeStep() {
        return time.timeStep();
    }

    @Override
    public double[] start(Seed seed) {
        return start.draw(seed);
    }

    @Override
    public double[] copyOver(double[] state, double[] spare) {
        System.arraycopy(state, 0, spare, 0, state.length);
        return spare;
    }

    @Override
    public void advance(List<double[]> states, int from, int to, IntFunction<Seed> noise) {
        kernel.advance(states, to - from);
    }

    /** For Longshot's own estimators; not public API. */
    @Override
    public Optional<Draws> draws() {
        return start.noise() == 0 ? Optional.empty() : Optional.of(new StartDraws(this));
    }

    /** For Longshot's own estimators; not public API. */
    @Override
    public Optional<SimdBatch> simd(int slots) {
        return kernel instanceof VectorLorenz96Kernel lanes
                ? Optional.of(new Lorenz96Batch(lanes, slots))
                : Optional.empty();
    }
}
