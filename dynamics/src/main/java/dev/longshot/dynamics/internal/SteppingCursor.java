package dev.longshot.dynamics.internal;

import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;

/** A cursor that holds each run's state, and steps it in place. */
public final class SteppingCursor implements Draws.Cursor {
    private final List<double[]> states;
    private final Step stepper;
    private long steps;

    /** Takes the numbered step of some runs, whose states are given. */
    public interface Step {
        void take(int step, int[] runs, List<double[]> states);
    }

    /** Follows runs from these initial states. */
    public SteppingCursor(List<double[]> states, Step stepper) {
        this.states = states;
        this.stepper = stepper;
    }

    /** Copies of the states at these steps, by run and then by step. The last argument advances them from one step to a later one. */
    public static double[][][] snapshots(List<double[]> states, int[] steps, BiConsumer<Integer, Integer> advance) {
        double[][][] seen = new double[states.size()][steps.length][];
        for (int k = 0; k < steps.length; k++) {
            int reached = k == 0 ? 0 : steps[k - 1];
            if (steps[k] > reached) {
                advance.accept(reached, steps[k]);
            }
            for (int run = 0; run < seen.length; run++) {
                seen[run][k] = states.get(run).clone();
            }
        }
        return seen;
    }

    @Override
    public List<double[]> at(int step, int[] runs) {
        List<double[]> wanted = Arrays.stream(runs).mapToObj(states::get).toList();
        if (step > 0) {
            stepper.take(step - 1, runs, wanted);
            steps += runs.length;
        }
        return wanted;
    }

    @Override
    public long steps() {
        return steps;
    }
}
