package dev.longshot.sampling.internal.plan;

import dev.longshot.dynamics.Seed;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;

/**
 * A simulator whose runs are batch jobs. A job takes a state to the end of a round, and reports the observable after each step. So a state
 * can be moved on step by step at no further cost, but its copies part only where a round ends.
 */
public interface Segmented extends OpaqueStates {
    /** The steps at which the rounds begin, and last the horizon. */
    int[] rounds();

    /**
     * Has the jobs run, all together, that take some states to a step. The states stay where they are.
     *
     * @param to the end of a round
     * @return for each state, the observable after each step up to there
     */
    double[][] runAhead(List<double[]> states, int to, IntFunction<Seed> noise);

    /** The end of the round that goes on from a step. */
    default int after(double step) {
        int[] rounds = rounds();
        return Arrays.stream(rounds).filter(end -> end > step).findFirst().orElse(rounds[rounds.length - 1]);
    }
}
