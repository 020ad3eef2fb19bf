package dev.longshot.sampling.internal.plan;

import dev.longshot.sampling.Estimate;
import java.util.List;

/**
 * What a short run of one method found, apart from the answer.
 *
 * @param name the method, and for a splitter its score
 * @param exact whether it leaves the system as it is
 * @param estimates one for each threshold
 * @param trajectories what the run cost, without its tuning
 */
public record Witness(String name, boolean exact, List<Estimate> estimates, double trajectories) {}
