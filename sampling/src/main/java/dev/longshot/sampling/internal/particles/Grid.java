package dev.longshot.sampling.internal.particles;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.sampling.internal.math.Views;
import dev.longshot.sampling.internal.plan.OpaqueStates;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.util.ArithmeticUtils;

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

    /** One with at most about this many cells, each a multiple of some steps and of this one's. */
    Grid coarser(double most, int least) {
        int unit = ArithmeticUtils.lcm(cell, least);
        return new Grid(unit * (int) Math.max(1, Math.ceil(end / most / unit - 0.25)), end);
    }

    /** Some runs' values at the points of a coarser grid. */
    double[][][] thinned(double[][][] runs, Grid coarser) {
        return Arrays.stream(runs)
                .map(run -> thinned(List.of(run), coarser).toArray(double[][]::new))
                .toArray(double[][][]::new);
    }

    List<double[]> thinned(List<double[]> run, Grid coarser) {
        return Views.of(coarser.cells() + 1, point -> run.get(point == 0 ? 0 : point(coarser.step(point))));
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
