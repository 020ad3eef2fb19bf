package dev.longshot.sampling.internal.plan;

import dev.longshot.sampling.Estimate;
import java.util.List;

/** What is kept of any run of replicates, a trial's or the answer's. */
public interface Sampled {
    /** One for each level, the user's thresholds first. */
    List<Estimate> estimates();

    /** The particle-steps behind them. */
    long steps();

    /** Whether no replicate was given up. */
    default boolean finished() {
        return true;
    }
}
