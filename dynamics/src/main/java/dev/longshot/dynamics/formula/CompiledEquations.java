package dev.longshot.dynamics.formula;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.TimeGrid;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;

/** Steps typed equations a block of particles at a time, with one array for each variable. */
class CompiledEquations implements ArraySimulator {
    /** Particles per block: enough to fill the vector units, and few enough to stay in cache. */
    private static final int BLOCK = 128;

    final Equations equations;

    /** The variables that have a diffusion. */
    final int[] noisy;

    private final TimeGrid time;
    private final List<BiConsumer<double[][], double[]>> drifts;
    private final List<BiConsumer<double[][], double[]>> diffusions;

    /** The next standard normal value of a particle, by its index in the batch. */
    interface Noise {
        double next(int particle);
    }

    CompiledEquations(Equations equations) {
        this.equations = equations;
        time = TimeGrid.of(equations.timeStep(), equations.horizon());
        List<Equations.Variable> variables = equations.variables();
        noisy = IntStream.range(0, variables.size())
                .filter(j -> variables.get(j).diffusion().isPresent())
                .toArray();
        drifts = variables.stream().map(variable -> variable.drift().compiled()).toList();
        diffusions = variables.stream()
                .flatMap(variable -> variable.diffusion().stream())
                .map(Formula::compiled)
                .toList();
    }

    @Override
    public int dimension() {
        return equations.variables().size();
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
    public boolean stochastic() {
        return noisy.length > 0;
    }

    @Override
    public double[] start(Seed seed) {
        return start(ZigguratSampler.NormalizedGaussian.of(seed.random())
                .samples(dimension())
                .toArray());
    }

    /** The initial state for the first of some normal values. */
    double[] start(double[] scores) {
        double[] state = new double[dimension()];
        Arrays.setAll(
                state,
                j -> equations.variables().get(j).start() instanceof Equations.Start.Normal normal
                        ? normal.mean() + normal.deviation() * scores[j]
                        : ((Equations.Start.Other) equations.variables().get(j).start())
                                .quantile()
                                .applyAsDouble(scores[j]));
        return state;
    }

    @Override
    public double observe(double[] state) {
        // A variable that the observable leaves out can blow up too.
        for (double value : state) {
            if (!Double.isFinite(value)) {
                return value;
            }
        }
        return equations.observable().value(state);
    }

    @Override
    public void advance(List<double[]> states, int from, int to, IntFunction<Seed> noise) {
        ContinuousSampler[] normals = new ContinuousSampler[stochastic() ? states.size() : 0];
        Arrays.setAll(
                normals,
                i -> ZigguratSampler.NormalizedGaussian.of(noise.apply(i).random()));
        drive(states, from, to, particle -> normals[particle].sample());
    }

    void drive(List<double[]> states, int from, int to, Noise noise) {
        for (int first = 0; first < states.size(); first += BLOCK) {
            List<double[]> part = states.subList(first, Math.min(states.size(), first + BLOCK));
            Block block = new Block(part);
            for (int step = from; step < to; step++) {
                block.step(step * timeStep(), first, noise);
            }
            for (int i = 0; i < part.size(); i++) {
                for (int j = 0; j < dimension(); j++) {
                    part.get(i)[j] = block.x[j][i];
                }
            }
        }
    }

    /** The particles of one block. The last array of a state is the time. */
    private final class Block {
        private final double[][] x;
        private final double[][] trial;
        private final double[][] slope;
        private final double[][] sum;

        Block(List<double[]> states) {
            x = new double[dimension() + 1][states.size()];
            trial = new double[dimension() + 1][states.size()];
            slope = new double[dimension()][states.size()];
            sum = new double[dimension()][states.size()];
            for (int i = 0; i < states.size(); i++) {
                for (int j = 0; j < dimension(); j++) {
                    x[j][i] = states.get(i)[j];
                }
            }
        }

        void step(double now, int first, Noise noise) {
            double dt = timeStep();
            drift(x, now);
            if (equations.scheme() == Equations.Scheme.RK4) {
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
            if (equations.scheme() == Equations.Scheme.MIDPOINT) {
                add(x, dt / 2, trial);
                drift(trial, now + dt / 2);
            }
            for (int k = 0; k < noisy.length; k++) {
                diffusions.get(k).accept(x, sum[k]);
            }
            add(x, dt, x);
            double root = Math.sqrt(dt);
            for (int k = 0; k < noisy.length; k++) {
                double[] values = x[noisy[k]];
                for (int i = 0; i < values.length; i++) {
                    values[i] += root * sum[k][i] * noise.next(first + i);
                }
            }
        }

        private void drift(double[][] at, double now) {
            Arrays.fill(at[slope.length], now);
            for (int j = 0; j < slope.length; j++) {
                drifts.get(j).accept(at, slope[j]);
            }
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
}
