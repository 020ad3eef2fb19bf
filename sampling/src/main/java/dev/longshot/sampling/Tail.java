package dev.longshot.sampling;

import java.util.List;

/**
 * What an estimator found.
 *
 * @param estimates one per threshold, in the event's order
 * @param replicates the independent runs behind them
 * @param setupSteps particle-steps that the estimator spent before its replicates, on a pilot and a ladder's trials
 * @param rungs for a splitter, the index of the weights that answered each threshold
 */
public record Tail(List<Estimate> estimates, List<Replicate> replicates, long setupSteps, List<Integer> rungs) {
    public Tail {
        estimates = List.copyOf(estimates);
        replicates = List.copyOf(replicates);
        rungs = List.copyOf(rungs);
    }

    /** The estimates and errors that follow from replicates of this many particles each. */
    public static Tail of(Event event, List<Replicate> replicates, int particles) {
        return new Tail(ErrorBars.ofSplitting(event, replicates, particles), replicates, 0, List.of());
    }

    /** Every particle-step behind the replicates. */
    public long estimatorSteps() {
        return replicates.stream().mapToLong(Replicate::steps).sum();
    }
}
