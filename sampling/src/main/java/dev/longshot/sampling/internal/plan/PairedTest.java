package dev.longshot.sampling.internal.plan;

import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Estimate.DoubtCode;
import dev.longshot.sampling.internal.math.Numbers;
import java.util.List;
import org.apache.commons.statistics.distribution.NormalDistribution;

/**
 * What repeated clones do to a stationary system. Two runs start from the same state; one is left alone, and the other is moved as often
 * as the splitter would move it. Their observables are compared on the scale of normal scores, where a bias is nearly a shift.
 *
 * @param size that of the clones
 * @param shift of the moved runs' scores towards the event, with its standard error
 * @param readings how many of each kind of run there were
 * @param direct the same comparison at each of the event's thresholds that both kinds reached often enough
 */
public record PairedTest(double size, double shift, double error, long readings, List<PairedTest.Direct> direct)
        implements BiasCheck {
    /** A threshold is not vouched for if its bias may be larger than this, in the logarithm. */
    private static final double LARGEST_BIAS = 0.2;

    /** A size is safe unless it shows a bias beyond this. */
    private static final double SAFE_BIAS = 0.05;

    /** Measured against brute force, the bias that the shift leaves out is about this share of the counting error. */
    private static final double UNRESOLVED = 0.5;

    private static final NormalDistribution NORMAL = NormalDistribution.of(0, 1);

    /** The logarithm of the moved runs' share of hits over the others', and its standard error. */
    public record Direct(double threshold, double change, double error) {}

    /** The test of clones that blew the system up. */
    public static PairedTest wrecked(double size) {
        return new PairedTest(size, 0, 0, 0, List.of());
    }

    public boolean blewUp() {
        return readings == 0;
    }

    /** Whether no bias shows that would matter this many deviations out. */
    public boolean safe(double depth) {
        return !blewUp()
                && (Math.abs(shift) - 2 * error) * depth <= SAFE_BIAS
                && direct.stream().allMatch(level -> Math.abs(level.change) - 3 * level.error <= SAFE_BIAS);
    }

    /** The least bias in the logarithm of a probability that the shift allows, at 95%. */
    public double evident(double probability) {
        return Math.max(0, Math.abs(shift) - 2 * error) * slope(probability);
    }

    /**
     * The bias that may be in an estimate, as a standard error of its logarithm. A bias is not quite a shift, and the test knows the tail
     * only from the readings that fall in it. So beside the shift, it holds a share of those readings' counting error, and the probability
     * of one of them: the network has hardly met states that rare, so the clones may destroy them all.
     */
    @Override
    public double bias(Estimate estimate, int threshold) {
        if (blewUp()) {
            return 1;
        }
        double hits = readings * estimate.probability();
        double unseen = StrictMath.hypot(UNRESOLVED / Math.sqrt(hits), 1 / hits);
        double shifted = StrictMath.hypot(shift, error) * slope(estimate.probability());
        return direct.stream()
                .filter(one -> one.threshold == estimate.threshold())
                .mapToDouble(one -> Math.abs(one.change) - 2 * one.error)
                .reduce(StrictMath.hypot(shifted, unseen), Math::max);
    }

    @Override
    public Basis basis() {
        return Basis.VOUCHED;
    }

    /** An estimate, widened by that bias and doubted if it is large. */
    @Override
    public Estimate allowFor(Estimate estimate, int level) {
        if (estimate.probability() == 0) {
            return estimate;
        }
        double bias = bias(estimate, level);
        Estimate widened = estimate.widened(Math.min(1, bias));
        if (bias <= LARGEST_BIAS) {
            return widened;
        }
        String finding = blewUp()
                ? "in the paired test, the clones made runs blow up"
                : "the paired test leaves room for a bias of " + (bias < 1 ? Numbers.percent(bias) : "100% or more");
        String mend = "; lower estimator.cloning.noise, or raise restorer.steps and estimator.cloning.check_runs";
        return widened.doubted(DoubtCode.CLONE_BIAS, finding + mend);
    }

    /** By how much a shift of the normal scores changes the logarithm of a probability. */
    private static double slope(double probability) {
        double held = Math.max(1e-300, Math.min(0.5, probability));
        return NORMAL.density(NORMAL.inverseSurvivalProbability(held)) / held;
    }
}
