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
import org.jspecify.annotations.Nullable;

/** Single Euler-Maruyama steps, for runs that begin and end at their own times. Where no formula uses the time, such runs can share the lanes. */
final class ScalarSteps {
    private static final int FEWEST_IN_LANES = 4;

    private final CompiledEquations system;
    private final boolean autonomous;
    private final BlowUpCauses causes;
    private final Optional<BiConsumer<double[], double[]>> rates;
    private final Optional<BiConsumer<double[], double[]>> observable;

    ScalarSteps(CompiledEquations system, BlowUpCauses causes) {
        this.system = system;
        this.causes = causes;
        autonomous = system.rates.stream().noneMatch(rate -> rate.root().uses(system.dimension()));
        rates = system.stochastic()
                ? Bytecode.atPoint(system.rates.stream().map(Formula::root).toList())
                : Optional.empty();
        observable = rates.flatMap(compiled ->
                Bytecode.atPoint(List.of(system.equations.observable().root())));
    }

    /** Nothing for equations that have no noise or are large. Blocks serve those better. */
    Optional<Stepwise.Walk> walk(Seed seed) {
        return observable.isPresent() ? Optional.of(new Walk(seed)) : Optional.empty();
    }

    private final class Walk implements Stepwise.Walk, Stepwise.Lockstep {
        private final BiConsumer<double[], double[]> slopes = rates.orElseThrow();
        private final BiConsumer<double[], double[]> observed = observable.orElseThrow();
        private final ContinuousSampler normal;
        private final double dt = system.timeStep();
        private final double root = Math.sqrt(dt);

        /** The state before the last step, and then its time. */
        private final double[] point = new double[system.dimension() + 1];

        private final double[] values = new double[system.dimension() + system.noisy.length];
        private final double[] draws = new double[system.noises];

        /** The draws of the states in the lanes, one state after another; and which of each one's is read next. */
        private final double[] drawn = new double[Stepwise.Lockstep.SIZE * system.noises];

        private int source;
        private final ScalarBlock.Noise kicks = this::nextKicks;
        private @Nullable LaneBlock block;

        Walk(Seed seed) {
            normal = ZigguratSampler.NormalizedGaussian.of(seed.random());
        }

        @Override
        public double move(double[] state, double at, double until) {
            for (int s = 0; s < draws.length; s++) {
                draws[s] = normal.sample();
            }
            take(state, at);
            return at + 1;
        }

        @Override
        public Optional<Stepwise.Lockstep> lockstep() {
            return autonomous ? Optional.of(this) : Optional.empty();
        }

        @Override
        public void step(List<double[]> states, double[] at, double[] observables) {
            if (block == null) {
                block = system.lanes(states.size(), 1)
                        .map(program -> new LaneBlock(system, program))
                        .orElse(null);
            }
            LaneBlock lanes = block;
            int first = 0;
            for (; lanes != null && states.size() - first >= FEWEST_IN_LANES; first += lanes.room()) {
                int end = Math.min(states.size(), first + lanes.room());
                inLanes(lanes, states.subList(first, end), first, at, observables);
            }
            for (int i = first; i < states.size(); i++) {
                move(states.get(i), at[i], at[i] + 1);
                observables[i] = observe(states.get(i));
            }
        }

        /** It draws in the order of single moves, and so gives their bits. */
        private void inLanes(LaneBlock lanes, List<double[]> states, int first, double[] at, double[] observables) {
            for (int i = 0; i < states.size() * draws.length; i++) {
                drawn[i] = normal.sample();
            }
            source = 0;
            lanes.holding(states).step(0, 0, kicks);
            for (int i = 0; i < states.size(); i++) {
                double[] state = states.get(i);
                if (lanes.finite(i)) {
                    lanes.copyOut(i, state);
                } else {
                    // Taken again singly, the step leaves what is needed to explain it.
                    System.arraycopy(drawn, i * draws.length, draws, 0, draws.length);
                    take(state, at[first + i]);
                }
                observables[first + i] = observe(state);
            }
        }

        private void nextKicks(int first, int count, double[] row, int offset) {
            for (int i = 0; i < count; i++) {
                row[offset + i] = drawn[i * draws.length + source];
            }
            source++;
        }

        private void take(double[] state, double at) {
            for (int j = 0; j < state.length; j++) {
                point[j] = state[j];
            }
            point[state.length] = at * dt;
            slopes.accept(point, values);
            for (int j = 0; j < state.length; j++) {
                state[j] += dt * values[j];
            }
            for (int k = 0; k < system.noisy.length; k++) {
                state[system.noisy[k]] += root * values[state.length + k] * draws[system.sources[k]];
            }
        }

        @Override
        public double observe(double[] state) {
            for (double value : state) {
                if (!Double.isFinite(value)) {
                    double[] before = Arrays.copyOf(point, state.length);
                    double[] taken = draws.clone();
                    int step = (int) Math.round(point[state.length] / dt);
                    causes.add(state, () -> {
                        PrimitiveIterator.OfDouble next = Arrays.stream(taken).iterator();
                        return new BlowUpDiagnosis(system)
                                .ofRun(before, step, step + 1, ScalarBlock.Noise.of(particle -> next.nextDouble()));
                    });
                    return value;
                }
            }
            observed.accept(state, values);
            return values[0];
        }
    }
}
