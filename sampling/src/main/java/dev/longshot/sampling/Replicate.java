package dev.longshot.sampling;

import java.util.List;

/**
 * One independent run of an estimator. It is plain data, so it can be stored or made on another machine.
 *
 * @param probabilities its estimate for each threshold of the event
 * @param steps the particle-steps that it took
 * @param selections its selections; none for Monte Carlo
 */
public record Replicate(double[] probabilities, long steps, List<Selection> selections) {
    public Replicate {
        selections = List.copyOf(selections);
    }
}
