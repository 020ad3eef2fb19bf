package dev.longshot.models.design;

import dev.longshot.models.internal.gp.GaussianProcess;
import dev.longshot.models.internal.gp.Histogram.BinProbability;
import dev.longshot.models.internal.math.Normal;
import dev.longshot.models.internal.math.WeightedSample;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/**
 * The reasons not to trust a probability that comes from a surrogate.
 *
 * @param level the standardised threshold
 * @param sign the side of it that is rare
 * @param beyond the probability of that side
 * @param means the surrogate's mean at the sample's points
 */
record SurrogateDiagnostics(
        GaussianProcess process, double level, int sign, BinProbability beyond, WeightedSample sample, double[] means) {
    private static final int RUNS_PER_INPUT = 5;
    private static final int RUNS_BEYOND = 3;
    private static final double WIDE = 3;
    private static final double OUTSIDE = 0.25;
    private static final double SURPRISE = 2;

    List<String> reasons() {
        List<String> reasons = new ArrayList<>();
        int wanted = RUNS_PER_INPUT * (sample.points()[0].length + 2);
        if (process.size() < wanted) {
            reasons.add("there are only " + process.size() + " runs, too few to test the surrogate; make at least "
                    + wanted);
        }
        if (beyond.value() == 0) {
            reasons.add(
                    "the surrogate never crosses the threshold, but runs cannot prove that the black box does not; add runs, or widen the bounds");
            return reasons;
        }
        long crossed = Arrays.stream(process.outputs()).filter(this::rare).count();
        if (crossed < RUNS_BEYOND) {
            reasons.add("only " + crossed
                    + " runs crossed the threshold, so the surrogate extrapolates; add runs with this event set");
        }
        if (beyond.upper() > WIDE * beyond.lower()) {
            reasons.add("the interval spans more than a factor of 3, and the true uncertainty may be larger; add runs");
        }
        if (process.leaveOneOut().surprise() > SURPRISE) {
            reasons.add(
                    "the surrogate misses runs that are left out by over twice what it expects; the output may have jumps or outliers, so look at the figure of the left-out runs");
        }
        if (sample.mass(i -> rare(means[i]) && !Inputs.inside(sample.points()[i]) ? 1 : 0) > OUTSIDE * beyond.value()) {
            reasons.add(
                    "over a quarter of the probability lies outside the inputs' bounds, where no run tests the surrogate; widen the bounds");
        }
        double noise = Math.sqrt(process.covariance().noise());
        double noisy = sample.mass(i -> Normal.STANDARD.cumulativeProbability(sign * (means[i] - level) / noise));
        if (noisy > Math.max(beyond.upper(), 1.1 * beyond.value())) {
            reasons.add(String.format(
                    Locale.ROOT,
                    "the outputs scatter about the surrogate, and the probability leaves that out; if the scatter is real, and no error of measurement, a crossing is %.2g times as likely, so repeat some runs to find out",
                    noisy / beyond.value()));
        }
        return reasons;
    }

    private boolean rare(double output) {
        return sign * output >= sign * level;
    }
}
