package dev.longshot.sampling.internal.reliability;

import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Estimate.DoubtCode;
import dev.longshot.sampling.internal.doubt.Doubt;
import dev.longshot.sampling.internal.doubt.Doubts;
import dev.longshot.sampling.internal.math.NormalTail;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;

/**
 * The answer to the inverse question: the threshold that is reached with a probability.
 *
 * @param value NaN if none was found, as are the ends of its 95% interval
 */
public record Level(double probability, double value, double lower, double upper, List<String> doubts) {
    /**
     * Interpolates between estimates about that level, in the normal score of their probability. Their intervals give its own.
     *
     * @param near from the most common threshold to the rarest
     */
    public static Level of(double probability, List<Estimate> near) {
        List<Estimate> reached =
                near.stream().filter(estimate -> estimate.probability() > 0).toList();
        if (reached.isEmpty()) {
            Doubt doubt = new Doubt(DoubtCode.NOT_REACHED.code(), "not reached by any run; raise the budget");
            return new Level(probability, Double.NaN, Double.NaN, Double.NaN, new Doubts(List.of(doubt)));
        }
        double value = crossing(probability, reached, Estimate::probability);
        double first = crossing(probability, reached, Estimate::lower);
        double second = crossing(probability, reached, Estimate::upper);
        Estimate nearest = Collections.min(
                reached, Comparator.comparingDouble(estimate -> Math.abs(estimate.threshold() - value)));
        boolean within = reached.get(0).probability() >= probability
                && reached.get(reached.size() - 1).probability() <= probability;
        if (!within) {
            nearest = nearest.doubted(
                    DoubtCode.EXTRAPOLATED,
                    "it lies outside the levels that were measured, or the output jumps past it; raise the budget, or give thresholds near it");
        }
        double lower = Math.min(value, Math.min(first, second));
        double upper = Math.max(value, Math.max(first, second));
        return new Level(probability, value, lower, upper, nearest.doubts());
    }

    /** Beyond the estimates, the nearest two give the slope. */
    private static double crossing(double probability, List<Estimate> near, ToDoubleFunction<Estimate> curve) {
        if (near.size() == 1) {
            return near.get(0).threshold();
        }
        int next = 1;
        while (next < near.size() - 1 && curve.applyAsDouble(near.get(next)) > probability) {
            next++;
        }
        Estimate before = near.get(next - 1);
        Estimate after = near.get(next);
        double from = NormalTail.depth(curve.applyAsDouble(before));
        double rise = NormalTail.depth(curve.applyAsDouble(after)) - from;
        return rise > 0
                ? before.threshold()
                        + (after.threshold() - before.threshold()) * (NormalTail.depth(probability) - from) / rise
                : after.threshold();
    }
}
