package dev.longshot.sampling.internal.choice;

import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Estimate.DoubtCode;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.plan.BiasCheck;
import java.util.List;

/**
 * The bias of clones that change the system, from a run with three times their size.
 *
 * @param estimates that run's, one for each threshold
 * @param basis whether this stands in for a second method, as it does where the system forgets its clones
 */
public record TripledClones(List<Estimate> estimates, BiasCheck.Basis basis) implements BiasCheck {
    /** The multiple of their size at which clones are tried, to make their bias show. */
    public static final double FACTOR = 3;

    static final String NAME = "clones of three times the size";

    /** A bias grows between linearly and quadratically with the clones' size, so tripling adds from 2 to 8 times as much. */
    private static final double CHANGE_PER_BIAS = 5;

    /** That holds for small biases. After a change beyond this, the bias may already have levelled off. */
    private static final double LARGEST_SMALL_CHANGE = 0.5;

    private static final double LARGEST_BIAS = 0.2;

    @Override
    public double bias(Estimate estimate, int level) {
        Estimate tripled = estimates.get(level);
        if (tripled.probability() == 0 || estimate.probability() == 0) {
            return Double.POSITIVE_INFINITY;
        }
        double change = Math.abs(StrictMath.log(tripled.probability() / estimate.probability()));
        double noise = StrictMath.hypot(Verdict.error(tripled), Verdict.error(estimate));
        return change - 2 * noise > LARGEST_SMALL_CHANGE
                ? change
                : StrictMath.hypot(change, Verdict.error(tripled)) / CHANGE_PER_BIAS;
    }

    @Override
    public Estimate allowFor(Estimate estimate, int level) {
        if (level >= estimates.size() || estimate.probability() == 0) {
            return estimate;
        }
        double bias = bias(estimate, level);
        Estimate widened = estimate.widened(Math.min(1, bias));
        return bias <= LARGEST_BIAS
                ? widened
                : widened.doubted(
                        DoubtCode.CLONE_BIAS,
                        NAME + " gave " + Numbers.brief(estimates.get(level).probability() / estimate.probability())
                                + " times this probability, so a large bias is not ruled out; lower estimator.cloning.noise, or use an exact method");
    }
}
