package dev.longshot.sampling.internal.density;

import dev.longshot.sampling.internal.plan.Budget;
import dev.longshot.sampling.internal.plan.Setting;
import java.util.List;
import java.util.Optional;

/**
 * All that can be said to instantons and Hybrid Monte Carlo.
 *
 * @param hybrid whether Hybrid Monte Carlo gives the answer
 * @param range the centres of the density's first and last bins, or none to have them chosen
 * @param direct the runs of the comparison by direct simulation
 * @param hmc the cost in runs of the comparison by Hybrid Monte Carlo
 * @param key the setting to blame for too many bins
 */
public record DensitySettings(
        boolean hybrid,
        Budget budget,
        List<Double> range,
        Optional<Double> bin,
        long direct,
        long hmc,
        boolean refine,
        DensitySettings.Routes routes,
        Setting key) {
    /** What is done about routes that the search from the unforced run misses. */
    public enum Routes {
        /** They are searched for from many starts. */
        SEARCHED,
        /** Nothing, and the tails are doubted for it. */
        DOUBTED,
        /** Nothing, as the system is known to have none. */
        NONE
    }

    /** The runs of the comparison by direct simulation, unless they are given. */
    public static long usualDirect(Budget budget) {
        return budget.replicates().isPresent() ? 10_000 : budget.trajectories() / 20;
    }
}
