package dev.longshot.sampling;

import java.util.List;
import java.util.Optional;

/**
 * One independent run of an estimator. It is plain data, so it can be stored or made on another machine.
 *
 * @param probabilities its estimate for each threshold of the event
 * @param ancestors for each, the effective number of initial particles whose descendants carry it
 * @param steps the particle-steps that it took
 * @param selections its selections; none for Monte Carlo
 * @param ancestry kept for a splitter's first replicates
 */
public record Replicate(
        double[] probabilities,
        double[] ancestors,
        long steps,
        List<Selection> selections,
        Optional<Ancestry> ancestry) {
    public Replicate {
        selections = List.copyOf(selections);
    }
}
