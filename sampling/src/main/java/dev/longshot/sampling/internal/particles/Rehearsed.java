package dev.longshot.sampling.internal.particles;

import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Estimate.DoubtCode;
import dev.longshot.sampling.internal.emulation.Rehearser;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.plan.PairedTest;
import java.util.Locale;
import java.util.Optional;

/**
 * What a rehearsal on the emulator found.
 *
 * @param learned for times on the system's clock
 * @param test the paired test of the large kicks
 */
record Rehearsed(Rehearser.Learned learned, Optional<PairedTest> test) {
    static final Rehearsed NOTHING = new Rehearsed(Rehearser.Learned.NOTHING, Optional.empty());

    /** An estimate is doubted if the test shows at least this much bias in its logarithm. */
    private static final double LARGEST_BIAS = 0.3;

    /** The test is of another model, so it can widen an interval, and never vouches for one. */
    Estimate judged(Estimate estimate) {
        double bias = test.map(found -> found.evident(estimate.probability())).orElse(0.0);
        Estimate widened = bias > 0 ? estimate.widened(Math.min(1, bias)) : estimate;
        return bias <= LARGEST_BIAS
                ? widened
                : widened.doubted(
                        DoubtCode.CLONE_BIAS,
                        "on the emulator, the kicks change such a probability by a factor of "
                                + Numbers.brief(Numbers.rounded(StrictMath.exp(bias), 2))
                                + " or more; give estimator.cloning a smaller size");
    }

    /** What the test found, after a space. */
    String sentence() {
        return test.map(found -> String.format(
                        Locale.ROOT,
                        " In a paired test on the emulator, the kicks shifted the outcome towards the event by %.3f ± %.3f deviations.",
                        found.shift(),
                        found.error()))
                .orElse("");
    }
}
