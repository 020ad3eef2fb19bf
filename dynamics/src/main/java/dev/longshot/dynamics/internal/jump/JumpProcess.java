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
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;

/**
 * A Markov jump process, or with a drift a piecewise deterministic one (Davis, 1984). {@link JumpWalk} simulates it. Without a drift the
 * steps only mark time: a wait has no memory, so a pause changes nothing.
 *
 * <p>A rate or a drift is a formula of the variables and then the time. A change has the jump's size after those.
 *
 * @param drift how fast some variables move between the jumps
 * @param timed whether a rate uses the time
 * @param observable a formula of the variables
 */
public record JumpProcess(
        List<String> names,
        List<Equations.Start> starts,
        List<JumpProcess.Jump> kinds,
        List<JumpProcess.Change> drift,
        boolean timed,
        Formula observable,
        TimeGrid time)
        implements ArraySimulator, Stepwise {
    /**
     * One kind of jump.
     *
     * @param size the law of a number that is drawn anew for each jump
     * @param blame makes what is thrown for a fault of its formulas, from a sentence
     */
    public record Jump(
            Formula rate,
            Optional<Equations.Start> size,
            List<Change> changes,
            Function<String, RuntimeException> blame) {}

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
    public boolean drifts() {
        return !drift.isEmpty();
    }

    @Override
    public double[] start(Seed seed) {
        ContinuousSampler normal = ZigguratSampler.NormalizedGaussian.of(seed.random());
        return starts.stream().mapToDouble(start -> start.at(normal.sample())).toArray();
    }

    /** The start in which each variable has its median. */
    public double[] medianStart() {
        return starts.stream().mapToDouble(start -> start.at(0)).toArray();
    }

    /** The rate of each kind of jump. One that is negative or not finite counts as 0 here, and is refused if a run meets it. */
    public double[] rates(double[] state, double time) {
        double[] arguments = arguments(state, time);
        return kinds.stream()
                .mapToDouble(jump -> sane(jump.rate.value(arguments)))
                .toArray();
    }

    /** A bound on each of those up to the horizon, for a state that stands still. */
    public double[] largestRates(double[] state) {
        return kinds.stream()
                .mapToDouble(
                        jump -> sane(jump.rate.upperBound(arguments(state, 0), arguments(state, steps() * timeStep()))))
                .toArray();
    }

    /** The state after one kind of jump at time 0, with its median size. */
    public double[] after(double[] state, int kind) {
        double[] arguments = arguments(state, 0);
        arguments[dimension() + 1] =
                kinds.get(kind).size.map(size -> size.at(0)).orElse(0.0);
        double[] next = state.clone();
        kinds.get(kind).changes.forEach(change -> next[change.variable] += change.amount.value(arguments));
        return next;
    }

    /** What its formulas take. */
    public double[] arguments(double[] state, double time) {
        double[] arguments = Arrays.copyOf(state, dimension() + 2);
        arguments[dimension()] = time;
        return arguments;
    }

    /** A rate, or 0 for one that is negative or not finite. */
    public static double sane(double rate) {
        return rate > 0 && Double.isFinite(rate) ? rate : 0;
    }

    @Override
    public void advance(List<double[]> states, int from, int to, IntFunction<Seed> noise) {
        for (int i = 0; i < states.size(); i++) {
            Walk walk = new Gillespie(this, noise.apply(i).random());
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
        return Optional.of(new Gillespie(this, seed.random()));
    }

    /** A state waits for an exponential time at the sum of the rates, and takes a jump in proportion to its rate (Gillespie, 1977). */
    private static final class Gillespie extends JumpWalk {
        Gillespie(JumpProcess process, UniformRandomProvider random) {
            super(process, random);
        }

        @Override
        protected double next(double[] state, double at, double until) {
            double next = at + waitFor(total());
            if (next < until) {
                int kind = pick(rates, total());
                propose(
                        kind,
                        process.kinds.get(kind).size.isPresent()
                                ? ZigguratSampler.NormalizedGaussian.of(random).sample()
                                : 0);
            }
            return next;
        }
    }
}
