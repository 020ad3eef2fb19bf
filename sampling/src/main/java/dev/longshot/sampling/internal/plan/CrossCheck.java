package dev.longshot.sampling.internal.plan;

import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Estimate.DoubtCode;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** Holds estimates against plain Monte Carlo, which is slow to converge but never biased. */
public final class CrossCheck {
    /** An unbiased estimate fails about 3 times in 1,000. */
    private static final double STANDARD_ERRORS = 3;

    private static final int FEWEST_HITS = 10;

    private CrossCheck() {}

    /**
     * Adds a doubt to each estimate that the direct one contradicts.
     *
     * @param direct for each estimate, the share of the trials that reached its threshold
     * @param code says whether those are the pilot's, or a comparison's
     */
    public static List<Estimate> against(List<Estimate> estimates, double[] direct, long trials, DoubtCode code) {
        String source = code == DoubtCode.PILOT_DISAGREES ? "the pilot" : "Monte Carlo";
        List<Estimate> checked = new ArrayList<>();
        for (int i = 0; i < estimates.size(); i++) {
            Estimate estimate = estimates.get(i);
            double larger = Math.max(estimate.probability(), direct[i]);
            double error = StrictMath.hypot(estimate.standardError(), Math.sqrt(larger / trials));
            if (larger * trials >= FEWEST_HITS
                    && Math.abs(estimate.probability() - direct[i]) > STANDARD_ERRORS * error) {
                String share = String.format(Locale.ROOT, "%.3g", direct[i]);
                estimate = estimate.doubted(
                        code,
                        "it disagrees with " + source + ", which gave " + share + " from " + trials
                                + " trajectories; use gentler weights or smaller clone noise");
            }
            checked.add(estimate);
        }
        return List.copyOf(checked);
    }
}
