package dev.longshot.sampling.internal.particles;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.sampling.internal.plan.OpaqueStates;

/**
 * Evenly spaced steps at which runs are looked at. They are counted back from the horizon, so only the first cell can be short.
 *
 * @param cell the steps between two points
 * @param end the step of the last point
 */
record Grid(int cell, int end) {
    private static final int MOST_CELLS = 320;

    /** Each look at a state that is a file costs a restart. */
    private static final int MOST_RESTARTS = 100;

    /** @param least the steps that a cell must be a multiple of */
    static Grid of(ArraySimulator simulator, int least) {
        int most = simulator instanceof OpaqueStates ? MOST_RESTARTS : MOST_CELLS;
        return new Grid(least * ((simulator.steps() - 1) / most / least + 1), simulator.steps());
    }

    /** The index of the last point. */
    int cells() {
        return (end - 1) / cell + 1;
    }

    int step(int point) {
        return Math.max(0, end - (cells() - point) * cell);
    }

    /** The nearest point to a step. */
    int point(double step) {
        return (int) Math.max(0, cells() - Math.round((end - step) / cell));
    }
}
