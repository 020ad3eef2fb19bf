package dev.longshot.dynamics.formula;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * The discrete adjoint of typed equations' steps, for every scheme and any diffusion.
 *
 * <p>Each scheme is a Runge-Kutta method whose stage s takes its slope k<sub>s</sub> at x + c<sub>s</sub> k<sub>s−1</sub>, and
 * whose step ends at x + Σ b<sub>s</sub> k<sub>s</sub>. The forward sweep does the arithmetic of {@link ScalarBlock} in the same
 * order, so that even a chaotic run is the one that was observed.
 */
final class Adjoint {
    /** The most values of a path that are held at once: 8 MB. A longer one is run again from checkpoints. */
    private static final int HELD = 1 << 20;

    private final CompiledEquations system;
    private final int dimension;
    private final int[] noisy;
    private final double dt;

    /** The drifts, and then the diffusions. */
    private final Tape rates;

    private final Tape observable;

    /** c and b, times the time step. */
    private final double[] offsets;

    private final double[] weights;

    Adjoint(CompiledEquations system) {
        this.system = system;
        dimension = system.dimension();
        noisy = system.noisy;
        dt = system.timeStep();
        Equations equations = system.equations;
        rates = new Tape(system.rates, dimension);
        observable = new Tape(List.of(equations.observable()), dimension);
        offsets = switch (equations.scheme()) {
            case EULER -> new double[] {0};
            case MIDPOINT -> new double[] {0, dt / 2};
            case RK4 -> new double[] {0, dt / 2, dt / 2, dt};
        };
        weights = switch (equations.scheme()) {
            case EULER -> new double[] {dt};
            case MIDPOINT -> new double[] {0, dt};
            case RK4 -> new double[] {dt / 6, dt / 3, dt / 3, dt / 6};
        };
    }

    /**
     * Differentiates one run.
     *
     * @param state the initial state, which is replaced by the derivative of Q by it
     * @param first the index of the first step's first draw, in the draws and in the gradient
     * @param along gives the weights of a sum of Q over the steps, which then takes the place of Q at the horizon
     * @return Q; if it is not finite, there are no derivatives
     */
    double differentiate(
            double[] state, double[] draws, int first, Optional<UnaryOperator<double[]>> along, double[] gradient) {
        int steps = system.steps();
        Arrays.fill(gradient, 0);
        int span = Math.min(steps, Math.max(HELD / dimension, (int) Math.sqrt(steps)));
        double[] path = new double[span * dimension];
        double[][] checkpoints = new double[(steps - 1) / span + 1][];
        Sweep sweep = new Sweep(draws, first, gradient);
        double[] observed = new double[along.isPresent() ? steps + 1 : 0];
        for (int part = 0; part < checkpoints.length; part++) {
            checkpoints[part] = state.clone();
            sweep.forward(state, part * span, Math.min(steps, (part + 1) * span), path);
            for (int step = part * span; along.isPresent() && step < Math.min(steps, (part + 1) * span); step++) {
                observed[step] = sweep.observe(path, (step - part * span) * dimension);
            }
        }
        double q = system.observe(state);
        double last = 1;
        if (along.isPresent()) {
            observed[steps] = q;
            sweep.sources = along.get().apply(observed);
            last = sweep.sources[steps];
            q = IntStream.rangeClosed(0, steps)
                    .mapToDouble(step -> sweep.sources[step] * observed[step])
                    .sum();
        }
        if (!Double.isFinite(q)) {
            return q;
        }
        double[] end = state.clone();
        Arrays.fill(state, 0);
        sweep.addObservable(state, end, 0, last);
        for (int part = checkpoints.length - 1; part >= 0; part--) {
            int from = part * span;
            int to = Math.min(steps, from + span);
            if (to < steps) {
                sweep.forward(checkpoints[part], from, to, path);
            }
            sweep.backward(state, from, to, path);
        }
        return q;
    }

    /** The working arrays of one run. */
    private final class Sweep {
        private final double[] draws;
        private final int first;
        private final double[] gradient;
        private final double root = Math.sqrt(dt);
        private final double[][] stages = new double[offsets.length][];
        private final double[] adjoints = rates.slots();

        /** The adjoint of the state after the step, and of the input of the next stage. */
        private final double[] later = new double[dimension];

        private final double[] nextStage = new double[dimension];

        private final double[] reading = observable.slots();
        private final double[] slopes = observable.slots();

        /** The weight of Q at each step; none if only the horizon counts. */
        private double[] sources = {};

        Sweep(double[] draws, int first, double[] gradient) {
            this.draws = draws;
            this.first = first;
            this.gradient = gradient;
            Arrays.setAll(stages, s -> rates.slots());
        }

        /** Advances a state, and writes the one before each step into the path. */
        void forward(double[] x, int from, int to, double[] path) {
            for (int step = from; step < to; step++) {
                int at = (step - from) * dimension;
                for (int j = 0; j < dimension; j++) {
                    path[at + j] = x[j];
                }
                evaluate(path, at, step);
                for (int s = 0; s < stages.length; s++) {
                    for (int j = 0; weights[s] != 0 && j < dimension; j++) {
                        x[j] += weights[s] * stages[s][rates.result(j)];
                    }
                }
                for (int k = 0, draw = first + step * system.noises; k < noisy.length; k++) {
                    x[noisy[k]] += root * stages[0][rates.result(dimension + k)] * draws[draw + system.sources[k]];
                }
            }
        }

        /** Takes the adjoint of the state back over the same steps. */
        void backward(double[] adjoint, int from, int to, double[] path) {
            for (int step = to - 1; step >= from; step--) {
                evaluate(path, (step - from) * dimension, step);
                for (int j = 0; j < dimension; j++) {
                    later[j] = adjoint[j];
                }
                for (int s = stages.length - 1; s >= 0; s--) {
                    Arrays.fill(adjoints, 0);
                    for (int j = 0; j < dimension; j++) {
                        double onward = s + 1 < stages.length ? offsets[s + 1] * nextStage[j] : 0;
                        adjoints[rates.result(j)] += weights[s] * later[j] + onward;
                    }
                    // Equations with noise have one stage.
                    for (int k = 0, draw = first + step * system.noises; k < noisy.length; k++) {
                        int diffusion = rates.result(dimension + k);
                        gradient[draw + system.sources[k]] += root * stages[s][diffusion] * later[noisy[k]];
                        adjoints[diffusion] += root * draws[draw + system.sources[k]] * later[noisy[k]];
                    }
                    rates.pullBack(stages[s], adjoints);
                    for (int j = 0; j < dimension; j++) {
                        nextStage[j] = adjoints[j];
                        adjoint[j] += adjoints[j];
                    }
                }
                if (step < sources.length) {
                    addObservable(adjoint, path, (step - from) * dimension, sources[step]);
                }
            }
        }

        /** Q of a state in a path. */
        double observe(double[] path, int at) {
            System.arraycopy(path, at, reading, 0, dimension);
            observable.evaluate(reading, 0);
            return reading[observable.result(0)];
        }

        /** Adds a multiple of the derivative of Q, at a state in a path. */
        void addObservable(double[] adjoint, double[] path, int at, double weight) {
            if (weight == 0) {
                return;
            }
            observe(path, at);
            Arrays.fill(slopes, 0);
            slopes[observable.result(0)] = weight;
            observable.pullBack(reading, slopes);
            for (int j = 0; j < dimension; j++) {
                adjoint[j] += slopes[j];
            }
        }

        /** Evaluates every stage of the step from a state in the path. */
        private void evaluate(double[] path, int at, int step) {
            for (int s = 0; s < stages.length; s++) {
                for (int j = 0; j < dimension; j++) {
                    stages[s][j] = s == 0 ? path[at + j] : path[at + j] + offsets[s] * stages[s - 1][rates.result(j)];
                }
                rates.evaluate(stages[s], step * dt + offsets[s]);
            }
        }
    }
}
