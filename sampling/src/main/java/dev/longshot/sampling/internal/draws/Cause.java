package dev.longshot.sampling.internal.draws;

import dev.longshot.sampling.internal.math.NormalTail;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * A few draws that make the event by themselves, once each is beyond its bound: a minimal cut set. It is stored by its components' names.
 *
 * @param draws their indices, in increasing order
 * @param bounds in deviations; the sign says which tail
 * @param gap the share of the way from a usual height to the event that a run just short of the bounds still has to go
 */
record Cause(int[] draws, double[] bounds, double gap) {
    static final Cause NONE = new Cause(new int[0], new double[0], 0);

    /** Whether a method that climbs gets no warning of it. */
    boolean sudden() {
        return gap > 0.5;
    }

    /** Whether the height is so steep at its bounds that the other draws hardly move them. */
    boolean sharp() {
        return gap > 0.12;
    }

    /** That all its draws are beyond their bounds. */
    double probability() {
        return Arrays.stream(bounds)
                .map(bound -> NormalTail.probability(Math.abs(bound)))
                .reduce(1, (a, b) -> a * b);
    }

    /** Whether each of a run's draws is beyond its bound, or falls short by no more than a margin. */
    boolean holds(double[] run, double margin) {
        for (int k = 0; k < draws.length; k++) {
            if (Math.signum(bounds[k]) * run[draws[k]]
                    < Math.max(Math.abs(bounds[k]) - margin, Math.abs(bounds[k]) / 2)) {
                return false;
            }
        }
        return true;
    }

    /** A run whose draws are at the bounds, and otherwise those of another. */
    double[] in(double[] others) {
        double[] run = others.clone();
        IntStream.range(0, draws.length).forEach(k -> run[draws[k]] = bounds[k]);
        return run;
    }

    /** The same, this many draws later. */
    Cause delayed(int offset) {
        return new Cause(Arrays.stream(draws).map(draw -> draw + offset).toArray(), bounds, gap);
    }
}
