package dev.longshot.dynamics.internal.jump;

import dev.longshot.dynamics.internal.stepwise.Stepwise;
import java.util.Arrays;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;

/**
 * Moves the states of a jump process, one jump at a time. Rates that change between jumps are simulated exactly by thinning (Lewis and
 * Shedler, 1979): jumps are proposed at a bound on their rate over the rest of the step, and each is taken with the chance that the true rate
 * has of that bound. A drift takes Runge–Kutta steps, which end at each jump. A subclass proposes the jumps. It is for one thread.
 */
public abstract class JumpWalk implements Stepwise.Walk {
    /** With more jumps than this in a step, a run would hardly end. */
    private static final double MOST_PER_STEP = 1e8;

    /** A process explodes if it has this many jumps in a step, the second number still to come, and rates that have grown by the third. */
    private static final double HURRIED = 1e5;

    private static final double MOST_LEFT = 1e8;
    private static final double GROWTH = 1e3;

    /** A stretch is halved this often at most, in search of a bound. */
    private static final int HALVINGS = 40;

    private static final int SHOWN_VARIABLES = 8;

    protected final JumpProcess process;
    protected final UniformRandomProvider random;

    /** For each kind of jump, the rate at which it is proposed during this move. */
    protected final double[] rates;

    private final ContinuousSampler waits;
    private final int dimension;
    private final boolean steady;

    /** The variables, the time and a jump's size. */
    private final double[] arguments;

    private final double[] amounts;
    private double[] before = {};
    private double total;
    private int kind;
    private double score;

    protected JumpWalk(JumpProcess process, UniformRandomProvider random) {
        this.process = process;
        this.random = random;
        waits = ZigguratSampler.Exponential.of(random);
        dimension = process.dimension();
        steady = !process.timed() && !process.drifts();
        rates = new double[process.kinds().size()];
        arguments = new double[dimension + 2];
        amounts = new double[dimension];
    }

    /** The step at which the next jump is proposed. If that is before {@code until}, this must {@link #propose} one. */
    protected abstract double next(double[] state, double at, double until);

    /** Names the kind of that jump, and the normal score of its size. */
    protected final void propose(int proposed, double normal) {
        kind = proposed;
        score = normal;
    }

    /** The sum of the {@link #rates}. */
    protected final double total() {
        return total;
    }

    /** An exponential wait at a rate, in steps. */
    protected final double waitFor(double rate) {
        return waits.sample() / (rate * process.timeStep());
    }

    /** An index, in proportion to some weights that have this sum. */
    protected final int pick(double[] weights, double sum) {
        double point = random.nextDouble() * sum;
        int chosen = 0;
        for (int k = 0; k < weights.length && point >= 0; k++) {
            chosen = weights[k] > 0 ? k : chosen;
            point -= weights[k];
        }
        return chosen;
    }

    @Override
    public double move(double[] state, double at, double until) {
        double[] now = steady ? state : arguments(state, at);
        total = 0;
        for (int k = 0; k < rates.length; k++) {
            rates[k] = rate(k, now);
            total += rates[k];
        }
        if (total * process.timeStep() > HURRIED) {
            refuseExplosion(state, at);
        }
        double end = steady ? until : bound(state, at, Math.min(until, Math.floor(at) + 1));
        double next = next(state, at, end);
        boolean proposed = next < end;
        double reached = proposed ? next : end;
        if (process.drifts()) {
            before = Arrays.copyOf(flowed(state, at, reached), dimension);
            System.arraycopy(before, 0, state, 0, dimension);
        }
        if (proposed && (steady || random.nextDouble() * rates[kind] < rate(kind, arguments(state, next)))) {
            take(process.kinds().get(kind), arguments(state, next), state);
        }
        return reached;
    }

    @Override
    public final double observe(double[] state) {
        return process.observe(state);
    }

    @Override
    public final double[] beforeJump() {
        return before;
    }

    /** Raises the rates to bounds over a stretch, which is shortened until few proposals are made in vain. It gives the stretch's end. */
    private double bound(double[] state, double at, double furthest) {
        double present = total;
        double[] from = arguments(state, at).clone();
        double end = furthest;
        for (int halvings = 0; ; halvings++) {
            double[] to = flowed(state, at, end);
            int loosest = 0;
            total = 0;
            for (int k = 0; k < rates.length; k++) {
                rates[k] = Math.max(0, process.kinds().get(k).rate().upperBound(from, to));
                total += rates[k];
                loosest = rates[k] > rates[loosest] ? k : loosest;
            }
            if ((total - 2 * present) * (end - at) * process.timeStep() <= 1) {
                return end;
            }
            end = at + (end - at) / 2;
            if (halvings == HALVINGS || end == at) {
                throw fault(
                        loosest,
                        "its rate has no bound just after time " + from[dimension] + where(state)
                                + "; keep it finite, as in min(1000, 1/x)");
            }
        }
    }

    /** The variables and the time after a stretch without jumps, by one step of the classical Runge–Kutta scheme. */
    private double[] flowed(double[] state, double at, double to) {
        double[] first = arguments(state, at).clone();
        double[] last = arguments(state, to).clone();
        double span = (to - at) * process.timeStep();
        double[] stage = first;
        for (int k = 0; k < 4 && process.drifts(); k++) {
            double[] following = first.clone();
            double ahead = k < 2 ? span / 2 : span;
            following[dimension] += ahead;
            for (JumpProcess.Change change : process.drift()) {
                double slope = change.amount().value(stage);
                following[change.variable()] += ahead * slope;
                last[change.variable()] += span * slope / (k % 3 == 0 ? 6 : 3);
            }
            stage = following;
        }
        return last;
    }

    private double[] arguments(double[] state, double at) {
        System.arraycopy(state, 0, arguments, 0, dimension);
        arguments[dimension] = at * process.timeStep();
        return arguments;
    }

    private double rate(int jump, double[] values) {
        double rate = process.kinds().get(jump).rate().value(values);
        if (!(rate >= 0)) {
            throw fault(
                    jump,
                    "its rate is " + (rate < 0 ? "negative, " + rate + "," : "NaN") + where(values)
                            + "; a jump that cannot happen needs the rate 0, as in if(n > 0, 0.4, 0)");
        }
        if (rate * process.timeStep() > MOST_PER_STEP) {
            throw fault(
                    jump,
                    "its rate is " + rate + where(values)
                            + ", which is over 1e8 jumps in one step; the process may explode, or dt is too long");
        }
        return rate;
    }

    private void refuseExplosion(double[] state, double at) {
        double left = total * process.timeStep() * (at < process.steps() ? process.steps() - at : process.steps());
        if (left > MOST_LEFT
                && total
                        > GROWTH
                                * Arrays.stream(process.rates(process.medianStart(), 0))
                                        .sum()) {
            int fastest = IntStream.range(0, rates.length)
                    .reduce((best, k) -> rates[k] > rates[best] ? k : best)
                    .orElseThrow();
            throw fault(
                    fastest,
                    String.format(
                            Locale.ROOT,
                            "the process explodes: by time %.3g this rate has grown to %.3g%s, and one run would take over 1e8 more jumps; let the rates fall to 0 once the outcome is sure, as in if(n < 1000, 2*n, 0), or give a smaller dt if they do level off",
                            at * process.timeStep(),
                            rates[fastest],
                            where(state)));
        }
    }

    private void take(JumpProcess.Jump jump, double[] values, double[] state) {
        if (jump.size().isPresent()) {
            values[dimension + 1] = jump.size().get().at(score);
        }
        for (int k = 0; k < jump.changes().size(); k++) {
            amounts[k] = jump.changes().get(k).amount().value(values);
            if (!Double.isFinite(amounts[k])) {
                throw fault(kind, "its change is " + amounts[k] + where(state) + "; a change must be finite");
            }
        }
        for (int k = 0; k < jump.changes().size(); k++) {
            state[jump.changes().get(k).variable()] += amounts[k];
        }
    }

    private RuntimeException fault(int jump, String sentence) {
        return process.kinds().get(jump).blame().apply(sentence);
    }

    private String where(double[] state) {
        return IntStream.range(0, Math.min(SHOWN_VARIABLES, dimension))
                .mapToObj(j -> process.names().get(j) + " = " + state[j])
                .collect(Collectors.joining(", ", " where ", dimension > SHOWN_VARIABLES ? ", ..." : ""));
    }
}
