package dev.longshot.dynamics;

import dev.longshot.dynamics.internal.Draws;
import dev.longshot.dynamics.internal.SteppingCursor;
import java.util.List;

/** The runs of a built-in deterministic system: one draw for each value of the initial state. */
record StartDraws(DeterministicSystem system) implements Draws {
    @Override
    public int count() {
        return system.dimension();
    }

    @Override
    public int atStart() {
        return count();
    }

    @Override
    public int perStep() {
        return 0;
    }

    @Override
    public double[] observables(List<double[]> draws) {
        List<double[]> states = draws.stream().map(system.start::at).toList();
        system.kernel.advance(states, system.steps());
        return system.observeAll(states);
    }

    /** A spectral kernel rounds at each stop, so these runs may differ from unbroken ones as two close starts do. */
    @Override
    public double[][][] states(List<double[]> draws, int[] steps) {
        List<double[]> states = draws.stream().map(system.start::at).toList();
        return SteppingCursor.snapshots(states, steps, (from, to) -> system.kernel.advance(states, to - from));
    }

    @Override
    public Cursor follow(List<double[]> draws, int horizon) {
        return new SteppingCursor(
                draws.stream().map(system.start::at).toList(),
                (step, runs, states) -> system.kernel.advance(states, 1));
    }
}
