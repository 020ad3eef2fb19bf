package dev.longshot.sampling.internal.plan;

import dev.longshot.sampling.Estimate;
import java.util.List;

/** What is kept of the replicates that give an answer: their tail, and whatever their kind of problem adds to it. */
public interface Summary extends Sampled {
    TailSummary tail();

    @Override
    default List<Estimate> estimates() {
        return tail().estimates();
    }

    @Override
    default long steps() {
        return tail().steps();
    }
}
