package dev.longshot.dynamics.internal.jump;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.TimeGrid;
import dev.longshot.dynamics.formula.Equations;
import dev.longshot.dynamics.formula.Formula;
import dev.longshot.dynamics.internal.stepwise.Stepwise;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;

/**
 * A Markov jump process, simulated exactly (Gillespie, 1977). A state waits for an exponential time at the sum of the rates, and then takes
 * one jump, chosen in proportion to its rate. The steps only mark time: the wait has no memory, so a pause changes nothing.
 *
 * @param observable a formula of the variables, as the rates and changes are
 */
public record JumpProcess(
        List<String> names,
        List<Equations.Start> starts,
        List<JumpProcess.Jump> kinds,
        Formula observable,
        TimeGrid time)
        implements ArraySimulator, Stepwise {
    /** With more jumps than this in a step, a run would hardly end. */
    private static final double MOST_PER_STEP = 1e8;

    private static final int SHOWN_VARIABLES = 8;

    /**
     * One kind of jump.
     *
     * @param blame makes what is thrown for a fault of its formulas, from a sentence
     */
    public record Jump(Formula rate, List<Change> changes, Function<String, RuntimeException> blame) {}

    /** What a jump adds to one variable. The amount is of the state before the jump. */
    public record Change(int variable, Formula amount) {}

    @Override
    public int dimension() {
        return starts.size();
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
        return true;
    }

    @Override
    public boolean jumps() {
        return true;
    }

    @Override
    public double[] start(Seed seed) {
        ContinuousSampler normal = ZigguratSampler.NormalizedGaussian.of(seed.random());
        double[] state = new double[dimension()];
        Arrays.setAll(state, j -> starts.get(j).at(normal.sample()));
        return state;
    }

    @Override
    public void advance(List<double[]> states, int from, int to, IntFunction<Seed> noise) {
        for (int i = 0; i < states.size(); i++) {
            Walk walk = new Gillespie(noise.apply(i));
            double at = from;
            while (at < to) {
                at = walk.move(states.get(i), at, to);
            }
        }
    }

    @Override
    public double observe(double[] state) {
        return observable.value(state);
    }

    @Override
    public Optional<Walk> walk(Seed seed) {
        return Optional.of(new Gillespie(seed));
    }

    private String where(double[] state) {
        return IntStream.range(0, Math.min(SHOWN_VARIABLES, state.length))
                .mapToObj(j -> names.get(j) + " = " + state[j])
                .collect(Collectors.joining(", ", " where ", state.length > SHOWN_VARIABLES ? ", ..." : ""));
    }

    private final class Gillespie implements Walk {
        private final UniformRandomProvider random;
        private final ContinuousSampler waits;
        private final double[] rates;
        private final double[] amounts;

        Gillespie(Seed seed) {
            random = seed.random();
            waits = ZigguratSampler.Exponential.of(random);
            rates = new double[kinds.size()];
            amounts = new double[dimension()];
        }

        @Override
        public double move(double[] state, double at, double until) {
            double total = 0;
            for (int k = 0; k < rates.length; k++) {
                rates[k] = rate(kinds.get(k), state);
                total += rates[k];
            }
            double next = at + waits.sample() / (total * timeStep());
            if (!(next < until)) {
                return until;
            }
            double point = random.nextDouble() * total;
            int chosen = 0;
            for (int k = 0; k < rates.length && point >= 0; k++) {
                chosen = rates[k] > 0 ? k : chosen;
                point -= rates[k];
            }
            take(kinds.get(chosen), state);
            return next;
        }

        @Override
        public double observe(double[] state) {
            return observable.value(state);
        }

        private double rate(Jump jump, double[] state) {
            double rate = jump.rate.value(state);
            if (!(rate >= 0)) {
                throw jump.blame.apply("its rate is " + (rate < 0 ? "negative, " + rate + "," : "NaN") + where(state)
                        + "; a jump that cannot happen needs the rate 0, as in if(n > 0, 0.4, 0)");
            }
            if (rate * timeStep() > MOST_PER_STEP) {
                throw jump.blame.apply("its rate is " + rate + where(state)
                        + ", which is over 1e8 jumps in one step; the process may explode, or dt is too long");
            }
            return rate;
        }

        private void take(Jump jump, double[] state) {
            for (int k = 0; k < jump.changes.size(); k++) {
                amounts[k] = jump.changes.get(k).amount.value(state);
                if (!Double.isFinite(amounts[k])) {
                    throw jump.blame.apply("its change is " + amounts[k] + where(state) + "; a change must be finite");
                }
            }
            for (int k = 0; k < jump.changes.size(); k++) {
                state[jump.changes.get(k).variable] += amounts[k];
            }
        }
    }
}
