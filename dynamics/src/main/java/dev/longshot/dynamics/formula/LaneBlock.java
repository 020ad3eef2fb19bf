package dev.longshot.dynamics.formula;

import static dev.longshot.dynamics.internal.lanes.Rows.START;

import dev.longshot.dynamics.internal.lanes.LaneFunctions;
import dev.longshot.dynamics.internal.lanes.Rows;
import java.util.List;

/** A {@link ScalarBlock} with one particle in each SIMD lane. */
final class LaneBlock implements BlockStepper {
    private final CompiledEquations system;
    private final LaneProgram program;
    private final Rows rows = new Rows();
    private final double[] other;
    private final double[] sum;
    private double[] x;
    private double[] trial;
    private int particles;

    LaneBlock(CompiledEquations system, LaneProgram program) {
        this.system = system;
        this.program = program;
        int more = system.equations.scheme() == Equations.Scheme.RK4 ? system.dimension() : 0;
        x = program.rows(system.dimension());
        trial = program.rows(system.dimension());
        other = program.rows(more);
        sum = program.rows(more);
        rows.normals = program.rows(system.noises);
        rows.kept = program.rows(program.keptRows());
    }

    /** The most states that it holds. */
    int room() {
        return program.length();
    }

    /** Takes in some states. Spare lanes repeat the last. */
    LaneBlock holding(List<double[]> states) {
        particles = states.size();
        rows.count = (particles + LaneFunctions.WIDTH - 1) / LaneFunctions.WIDTH * LaneFunctions.WIDTH;
        for (int i = 0; i < rows.count; i++) {
            double[] state = states.get(Math.min(i, particles - 1));
            for (int j = 0; j < state.length; j++) {
                x[START + j * program.length() + i] = state[j];
            }
        }
        return this;
    }

    @Override
    public boolean finite(int particle) {
        for (int p = START + particle; p < x.length; p += program.length()) {
            if (!Double.isFinite(x[p])) {
                return false;
            }
        }
        return true;
    }

    @Override
    public void copyOut(int particle, double[] state) {
        for (int j = 0; j < state.length; j++) {
            state[j] = x[START + j * program.length() + particle];
        }
    }

    @Override
    public void step(int step, int first, ScalarBlock.Noise noise) {
        double dt = system.timeStep();
        double now = step * dt;
        switch (system.equations.scheme()) {
            case EULER -> {
                for (int source = 0; source < system.noises; source++) {
                    noise.next(first, particles, rows.normals, START + source * program.length());
                }
                stage(x, now, dt, trial);
                double[] old = x;
                x = trial;
                trial = old;
            }
            case MIDPOINT -> {
                stage(x, now, dt / 2, trial);
                stage(trial, now + dt / 2, dt, x);
            }
            case RK4 -> {
                summing(x, dt / 6, sum).stage(x, now, dt / 2, trial);
                summing(sum, dt / 3, sum).stage(trial, now + dt / 2, dt / 2, other);
                stage(other, now + dt / 2, dt, trial);
                summing(sum, dt / 6, x).stage(trial, now + dt, 0, other);
            }
        }
    }

    private LaneBlock summing(double[] before, double weight, double[] after) {
        rows.sumBefore = before;
        rows.weight = weight;
        rows.sum = after;
        return this;
    }

    /** The result must not be the state that the formulas read. */
    private void stage(double[] at, double time, double factor, double[] out) {
        rows.at = at;
        rows.base = x;
        rows.out = out;
        rows.time = time;
        rows.factor = factor;
        for (Rows.Pass pass : program.passes()) {
            pass.run(rows);
        }
    }
}
