package dev.longshot.models.design;

import dev.longshot.models.internal.gp.Fit;
import dev.longshot.models.internal.gp.GaussianProcess;
import dev.longshot.models.internal.gp.Histogram.BinProbability;
import dev.longshot.models.internal.gp.OutputScale;
import dev.longshot.models.internal.math.Normal;
import dev.longshot.models.internal.math.WeightedSample;
import dev.longshot.sampling.Estimate.DoubtCode;
import dev.longshot.sampling.internal.doubt.Doubt;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.apache.commons.math3.util.MathArrays;
import smile.math.MathEx;

/**
 * The reasons not to trust a probability that comes from a surrogate.
 *
 * @param sign the side of the threshold that is rare
 * @param beyond the probability of that side
 * @param means the surrogate's mean at the sample's points
 */
record SurrogateDiagnostics(
        Fits fits,
        Goal goal,
        double threshold,
        int sign,
        BinProbability beyond,
        WeightedSample sample,
        double[] means) {
    private static final int RUNS_PER_INPUT = 5;
    private static final int RUNS_BEYOND = 3;
    private static final double WIDE = 3;
    private static final double OUTSIDE = 0.25;
    private static final double SURPRISE = 2;

    /** The largest leave-one-out error, as a share of the outputs' deviation. */
    private static final double ROUGH = 0.3;

    /** The largest share of the probability that may lie where runs are expected to fail. */
    private static final double FAILING = 0.1;

    List<Doubt> reasons() {
        List<Doubt> reasons = new ArrayList<>();
        int wanted = RUNS_PER_INPUT * (sample.points()[0].length + 2);
        int places = fits.places();
        if (places < wanted) {
            reasons.add(new Doubt(
                    DoubtCode.FEW_RUNS.code(),
                    "there are only " + places + " runs, too few to test the surrogate; make at least " + wanted));
        }
        if (beyond.value() == 0) {
            reasons.add(
                    new Doubt(
                            DoubtCode.NOT_REACHED.code(),
                            "the surrogate never crosses the threshold, but runs cannot prove that the black box does not; add runs, or widen the bounds"));
            return reasons;
        }
        long crossed = Arrays.stream(fits.outputs())
                .filter(output -> goal.side().reaches(output, threshold)
                        == (sign == goal.side().sign()))
                .count();
        if (crossed + (goal.failuresCount() ? fits.failed() : 0) < RUNS_BEYOND) {
            reasons.add(
                    new Doubt(
                            DoubtCode.EXTRAPOLATED.code(),
                            "only " + crossed
                                    + " runs crossed the threshold, so the surrogate extrapolates; add runs with this event set"));
        }
        if (beyond.upper() > WIDE * beyond.lower()) {
            reasons.add(new Doubt(
                    DoubtCode.WIDE_INTERVAL.code(),
                    "the interval spans more than a factor of 3, and the true uncertainty may be larger; add runs"));
        }
        if (goal.failuresCount()
                && fits.failures()
                        .filter(edge -> edge.process().covariance().noise() > 0.1)
                        .isPresent()) {
            reasons.add(
                    new Doubt(
                            DoubtCode.FAILED_RUNS.code(),
                            "the failed runs have no sharp edge, so their probability is not known; add an estimator, whose true runs count them"));
        }
        if (fits.at(threshold).tied()) {
            reasons.add(
                    new Doubt(
                            DoubtCode.TIES.code(),
                            "the output is flat or comes in steps at the threshold, which a smooth surrogate cannot follow; add an estimator, whose true runs can"));
        }
        addMisfit(reasons);
        if (sample.mass(i -> rare(i) && !Inputs.inside(sample.points()[i]) ? 1 : 0) > OUTSIDE * beyond.value()) {
            reasons.add(
                    new Doubt(
                            DoubtCode.EXTRAPOLATED.code(),
                            "over a quarter of the probability lies outside the inputs' bounds, where no run tests the surrogate; widen the bounds"));
        }
        double[] failing = goal.failuresCount() ? new double[means.length] : fits.chancesOfFailure(sample.points());
        double unseen = sample.mass(i -> rare(i) && failing[i] > 0.5 ? 1 : 0) / beyond.value();
        if (unseen > FAILING) {
            reasons.add(
                    new Doubt(
                            DoubtCode.FAILED_RUNS.code(),
                            Numbers.percent(Math.min(1, unseen))
                                    + " of the probability lies among the failed runs, where only the surrogate speaks; find out why they failed, or count them as the event"));
        }
        return reasons;
    }

    private void addMisfit(List<Doubt> reasons) {
        Boundary boundary = fits.at(threshold);
        GaussianProcess process = boundary.process();
        double error = relativeError(boundary.best());
        if (process.leaveOneOut().surprise() > SURPRISE) {
            reasons.add(
                    new Doubt(
                            DoubtCode.POOR_FIT.code(),
                            "the surrogate misses runs that are left out by over twice what it expects; the output may have jumps or outliers, so look at the figure of the left-out runs"));
        } else if (error > ROUGH) {
            reasons.add(new Doubt(
                    DoubtCode.POOR_FIT.code(),
                    "the surrogate misses runs that are left out by " + Numbers.percent(error)
                            + " of the outputs' deviation; add runs, or an estimator"));
        }
        double noise = Math.sqrt(process.covariance().noise());
        double noisy =
                sample.mass(i -> Normal.STANDARD.cumulativeProbability(sign * (means[i] - boundary.level()) / noise));
        if (noisy > Math.max(beyond.upper(), 1.1 * beyond.value())) {
            reasons.add(
                    process.covariance().noiseless()
                            ? Doubt.UNRESOLVED_DETAIL
                            : new Doubt(
                                    DoubtCode.SCATTER.code(),
                                    String.format(
                                            Locale.ROOT,
                                            "the outputs scatter about the surrogate, and the probability leaves that out; if the scatter is real, and no error of measurement, a crossing is %.2g times as likely, so repeat some runs to find out",
                                            noisy / beyond.value())));
        }
    }

    /** The larger of the errors in the output and, if that is modelled, in its logarithm. */
    private static double relativeError(Fit fit) {
        double[] outputs = fit.unclipped().outputs();
        double[] errors = fit.unclipped().leaveOneOut().errors();
        double[] natural = Vectors.map(outputs, fit.scale()::natural);
        double[] clipped = Vectors.map(fit.clipping().outputs(), fit.clipping()::clamp);
        double deviation = Math.max(
                OutputScale.of(natural, false).deviation(),
                OutputScale.of(MathArrays.concatenate(natural, clipped), false).deviation());
        double[] misses = Vectors.tabulate(
                outputs.length, i -> (natural[i] - fit.scale().natural(outputs[i] - errors[i])) / deviation);
        return Math.max(fit.scale().logarithmic() ? MathEx.norm(errors) : 0, MathEx.norm(misses))
                / Math.sqrt(outputs.length);
    }

    private boolean rare(int draw) {
        return sign * means[draw] >= sign * fits.at(threshold).level();
    }
}
