package dev.longshot.dynamics.formula;

import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.internal.stepwise.Stepwise;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.PrimitiveIterator;
import java.util.function.BiConsumer;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;

/** Euler-Maruyama steps of one particle at a time, for runs that begin and end at their own times. */
final class ScalarSteps {
    private final CompiledEquations system;
    private final Casualties casualties;
    private final Optional<BiConsumer<double[], double[]>> rates;
    private final Optional<BiConsumer<double[], double[]>> observable;

    ScalarSteps(CompiledEquations system, Casualties casualties) {
        this.system = system;
        this.casualties = casualties;
        rates = system.stochastic()
                ? Bytecode.atPoint(system.rates().stream().map(Formula::root).toList())
                : Optional.empty();
        observable = rates.flatMap(compiled ->
                Bytecode.atPoint(List.of(system.equations.observable().root())));
    }

    /** Nothing for equations that have no noise or are large. Blocks serve those better. */
    Optional<Stepwise.Walk> walk(Seed seed) {
        return observable.map(observed ->
                new Walk(rates.orElseThrow(), observed, ZigguratSampler.NormalizedGaussian.of(seed.random())));
    }

    private final class Walk implements Stepwise.Walk {
        private final BiConsumer<double[], double[]> slopes;
        private final BiConsumer<double[], double[]> observed;
        private final ContinuousSampler normal;
        private final double dt = system.timeStep();
        private final double root = Math.sqrt(dt);

        /** The state before the last step, and then its time. */
        private final double[] point = new double[system.dimension() + 1];

        private final double[] values = new double[system.dimension() + system.noisy.length];
        private final double[] draws = new double[system.noises];

        Walk(BiConsumer<double[], double[]> slopes, BiConsumer<double[], double[]> observed, ContinuousSampler normal) {
            this.slopes = slopes;
            this.observed = observed;
            this.normal = normal;
        }

        @Override
        public double move(double[] state, double at, double until) {
            for (int j = 0; j < state.length; j++) {
                point[j] = state[j];
            }
            point[state.length] = at * dt;
            slopes.accept(point, values);
            for (int j = 0; j < state.length; j++) {
                state[j] += dt * values[j];
            }
            for (int s = 0; s < draws.length; s++) {
                draws[s] = normal.sample();
            }
            for (int k = 0; k < system.noisy.length; k++) {
                state[system.noisy[k]] += root * values[state.length + k] * draws[system.sources[k]];
            }
            return at + 1;
        }

        @Override
        public double observe(double[] state) {
            for (double value : state) {
                if (!Double.isFinite(value)) {
                    double[] before = Arrays.copyOf(point, state.length);
                    double[] kicks = draws.clone();
                    int step = (int) Math.round(point[state.length] / dt);
                    casualties.add(state, () -> {
                        PrimitiveIterator.OfDouble next = Arrays.stream(kicks).iterator();
                        return new Inquest(system).ofRun(before, step, step + 1, Block.Noise.of(particle -> next.nextDouble()));
                    });
                    return value;
                }
            }
            observed.accept(state, values);
            return values[0];
        }
    }
}
