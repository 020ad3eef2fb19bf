package dev.longshot.dynamics.formula;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;

/** Some particles of typed equations, stepped together, with one array for each variable. The last array of a state is the time. */
final class ScalarBlock implements BlockStepper {
    private final CompiledEquations system;
    private final Watcher watcher;
    private final double[][] x;
    private final double[][] trial;
    private final double[][] slope;
    private final double[][] sum;
    private final double[][] diffusions;
    private final double[][] normals;

    /** The standard normal values of a batch. */
    interface Noise {
        /** Writes the next of each of a block's particles, from a place on. The first has the given index in the batch. */
        void next(int first, int count, double[] draws, int offset);

        /** From the next value of a particle, by its index. */
        static Noise of(IntToDoubleFunction next) {
            return (first, count, draws, offset) -> {
                for (int i = 0; i < count; i++) {
                    draws[offset + i] = next.applyAsDouble(first + i);
                }
            };
        }

        /** Reads each run's draws in turn, from an index on. It serves one call, in which the blocks stay the same. */
        static Noise reading(List<double[]> runs, int from) {
            double[][] all = runs.toArray(double[][]::new);
            int[] read = new int[all.length];
            return (first, count, draws, offset) -> {
                int index = from + read[first]++;
                for (int i = 0; i < count; i++) {
                    draws[offset + i] = all[first + i][index];
                }
            };
        }
    }

    /** Sees the first particle's value of a drift or a diffusion, each time that it has been evaluated. */
    interface Watcher {
        Watcher NONE = (rate, at, value) -> {};

        /** The formula is given by its index in {@link CompiledEquations#rates}. */
        void evaluated(int rate, double[][] at, double value);
    }

    ScalarBlock(CompiledEquations system, List<double[]> states, Watcher watcher) {
        this.system = system;
        this.watcher = watcher;
        int dimension = system.dimension();
        x = new double[dimension + 1][states.size()];
        trial = new double[dimension + 1][states.size()];
        slope = new double[dimension][states.size()];
        sum = new double[dimension][states.size()];
        diffusions = new double[system.noisy.length][states.size()];
        normals = new double[system.noises][states.size()];
        for (int i = 0; i < states.size(); i++) {
            double[] state = states.get(i);
            for (int j = 0; j < dimension; j++) {
                x[j][i] = state[j];
            }
        }
    }

    @Override
    public boolean finite(int particle) {
        for (int j = 0; j < slope.length; j++) {
            if (!Double.isFinite(x[j][particle])) {
                return false;
            }
        }
        return true;
    }

    @Override
    public void copyOut(int particle, double[] state) {
        for (int j = 0; j < slope.length; j++) {
            state[j] = x[j][particle];
        }
    }

    @Override
    public void step(int step, int first, Noise noise) {
        double dt = system.timeStep();
        double now = step * dt;
        drift(x, now);
        if (system.equations.scheme() == Equations.Scheme.RK4) {
            add(x, dt / 6, sum);
            add(x, dt / 2, trial);
            drift(trial, now + dt / 2);
            add(sum, dt / 3, sum);
            add(x, dt / 2, trial);
            drift(trial, now + dt / 2);
            add(sum, dt / 3, sum);
            add(x, dt, trial);
            drift(trial, now + dt);
            add(sum, dt / 6, x);
            return;
        }
        if (system.equations.scheme() == Equations.Scheme.MIDPOINT) {
            add(x, dt / 2, trial);
            drift(trial, now + dt / 2);
        }
        int[] noisy = system.noisy;
        for (int k = 0; k < noisy.length; k++) {
            evaluate(slope.length + k, x, diffusions[k]);
        }
        add(x, dt, x);
        for (double[] draws : normals) {
            noise.next(first, draws.length, draws, 0);
        }
        double root = Math.sqrt(dt);
        for (int k = 0; k < noisy.length; k++) {
            double[] values = x[noisy[k]];
            double[] draws = normals[system.sources[k]];
            for (int i = 0; i < values.length; i++) {
                values[i] += root * diffusions[k][i] * draws[i];
            }
        }
    }

    private void drift(double[][] at, double now) {
        Arrays.fill(at[slope.length], now);
        for (int j = 0; j < slope.length; j++) {
            evaluate(j, at, slope[j]);
        }
    }

    private void evaluate(int rate, double[][] at, double[] values) {
        system.loops.get(rate).accept(at, values);
        watcher.evaluated(rate, at, values[0]);
    }

    /** result = base + factor × slope. */
    private void add(double[][] base, double factor, double[][] result) {
        for (int j = 0; j < slope.length; j++) {
            add(base[j], factor, slope[j], result[j]);
        }
    }

    private static void add(double[] base, double factor, double[] rate, double[] result) {
        for (int i = 0; i < result.length; i++) {
            result[i] = base[i] + factor * rate[i];
        }
    }
}
