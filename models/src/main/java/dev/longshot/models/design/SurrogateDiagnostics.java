package dev.longshot.models.design;

import dev.longshot.models.internal.gp.Fit;
import dev.longshot.models.internal.gp.GaussianProcess;
import dev.longshot.models.internal.gp.Histogram.BinProbability;
import dev.longshot.models.internal.gp.OutputScale;
import dev.longshot.models.internal.gp.ScatteredResponse;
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
import java.util.Optional;
import smile.math.MathEx;

/**
 * The reasons not to trust a probability that comes from a surrogate.
 *
 * @param sign the side of the threshold that is rare
 * @param beyond the probability of that side
 * @param means the surrogate's mean at the sample's points
 */
record SurrogateDiagnostics(
        Surrogates fits,
        Goal goal,
        double threshold,
        int sign,
        BinProbability beyond,
        WeightedSample sample,
        double[] means) {
    private static final int RUNS_PER_INPUT = 5;
    private static final int RUNS_BEYOND = 3;
    private static final int TARGET_RUNS = 5;

    /** A scatter whose root mean square score in the event is below this plays no part in it. */
    private static final double INVOLVED = 1.25;

    private static final double WIDE = 3;
    private static final double OUTSIDE = 0.25;
    private static final double SURPRISE = 2;

    /** The largest leave-one-out error, as a share of the outputs' deviation. */
    private static final double ROUGH = 0.3;

    /** The largest share of the probability that may lie where runs are expected to fail. */
    private static final double FAILING = 0.1;

    List<Doubt> reasons() {
        List<Doubt> reasons = new ArrayList<>();
        List<Boundary.Part> parts = fits.at(threshold).parts();
        parts.stream().flatMap(part -> tooFew(part.fits()).stream()).findFirst().ifPresent(reasons::add);
        if (beyond.value() == 0) {
            reasons.add(
                    new Doubt(
                            DoubtCode.NOT_REACHED.code(),
                            "the surrogate never crosses the threshold, but runs cannot prove that the black box does not; add runs, or widen the bounds"));
            return reasons;
        }
        long crossed = Arrays.stream(fits.judged())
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
                        .filter(edge -> edge.best().noises(new double[1][])[0] > 0.3)
                        .isPresent()) {
            reasons.add(
                    new Doubt(
                            DoubtCode.FAILED_RUNS.code(),
                            "the failed runs have no sharp edge, so their probability is not known; add an estimator, whose true runs count them"));
        }
        if (parts.stream().anyMatch(Boundary.Part::tied)) {
            reasons.add(
                    new Doubt(
                            DoubtCode.TIES.code(),
                            "the output is flat or comes in steps at the threshold, which a smooth surrogate cannot follow; add an estimator, whose true runs can"));
        }
        parts.stream().flatMap(part -> misfit(part).stream()).forEach(reasons::add);
        unexplained(parts).ifPresent(reasons::add);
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

    private static Optional<Doubt> tooFew(Fits output) {
        int inputs = output.runs().nominal().length;
        int wanted = RUNS_PER_INPUT * (inputs + 2);
        int targets = Math.max(TARGET_RUNS, inputs + 2);
        if (output.places() < wanted) {
            return doubt(
                    DoubtCode.FEW_RUNS,
                    "there are only " + output.places() + " runs, too few to test the surrogate; make at least "
                            + wanted);
        }
        return output.outputs().length < targets
                ? doubt(
                        DoubtCode.FEW_RUNS,
                        "there are only " + output.outputs().length
                                + " runs at the target fidelity, too few to test how the others differ from it; make at least "
                                + targets)
                : Optional.empty();
    }

    private Optional<Doubt> misfit(Boundary.Part part) {
        String surrogate = "the surrogate"
                + (part.fits().name().isEmpty() ? "" : " of " + part.fits().name());
        if (part.fits().constant()) {
            return doubt(
                    DoubtCode.EXTRAPOLATED,
                    part.fits().name()
                            + " is the same in every run, so nothing shows where it changes; add runs, or leave it out of the event");
        }
        if (part.fits().labelled()) {
            return Optional.empty();
        }
        if (part.fit().process().leaveOneOut().surprise() > SURPRISE) {
            return doubt(
                    DoubtCode.POOR_FIT,
                    surrogate
                            + " misses runs that are left out by over twice what it expects; the output may have jumps or outliers, so look at the figure of the left-out runs");
        }
        double error = part.fits().runs().plain() && !part.fits().scattered()
                ? relativeError(part.fit())
                : relativeUncertainty(part.fit());
        if (error > ROUGH) {
            return doubt(
                    DoubtCode.POOR_FIT,
                    surrogate + " misses runs that are left out by " + Numbers.percent(error)
                            + " of the outputs' deviation; add runs, or an estimator");
        }
        return part.response() instanceof ScatteredResponse scattered ? scatter(scattered) : Optional.empty();
    }

    /** The scatter's normal law is believed as far out as runs have tested it. */
    private Optional<Doubt> scatter(ScatteredResponse response) {
        double score = Math.sqrt(sample.mass(i -> rare(i) ? Math.pow(response.score(sample.points()[i]), 2) : 0)
                / beyond.value());
        if (score > INVOLVED && !response.scatter().normal()) {
            return doubt(
                    DoubtCode.SCATTER,
                    "it rests on the runs' scatter, which is not normal; add an estimator, whose true runs need no law for it");
        }
        return score > INVOLVED && response.scatter().runs() * Normal.STANDARD.survivalProbability(score) < 1
                ? doubt(
                        DoubtCode.SCATTER,
                        "it rests on a larger scatter than any run can be expected to have shown; add runs, or an estimator")
                : Optional.empty();
    }

    /** Noise that is neither known nor declared part of the outcome. */
    private Optional<Doubt> unexplained(List<Boundary.Part> parts) {
        if (parts.stream().anyMatch(part -> part.fits().scattered())
                || parts.stream().allMatch(part -> part.fits().labelled())) {
            return Optional.empty();
        }
        Boundary boundary = fits.at(threshold);
        double[] noises = boundary.best().noises(sample.points());
        double noisy = sample.mass(
                i -> Normal.STANDARD.cumulativeProbability(sign * (means[i] - boundary.level()) / noises[i]));
        if (!(noisy > Math.max(beyond.upper(), 1.1 * beyond.value()))) {
            return Optional.empty();
        }
        return parts.stream().allMatch(part -> part.fit().process().noiseless())
                ? Optional.of(Doubt.UNRESOLVED_DETAIL)
                : doubt(
                        DoubtCode.SCATTER,
                        String.format(
                                Locale.ROOT,
                                "the outputs scatter about the surrogate, and the probability leaves that out; if the scatter is real, and no error of measurement, a crossing is %.2g times as likely, so set scatter to outcome, or else give the runs' errors",
                                noisy / beyond.value()));
    }

    private static Optional<Doubt> doubt(DoubtCode code, String sentence) {
        return Optional.of(new Doubt(code.code(), sentence));
    }

    /** The larger of the errors in the output and, if that is modelled, in its logarithm. */
    private static double relativeError(Fit fit) {
        double[] outputs = Vectors.map(fit.outputs(), fit.clipping()::clamp);
        double[] free = Arrays.copyOf(outputs, fit.unclipped().size());
        double[] errors = fit.unclipped().leaveOneOut().errors();
        double[] means = fit.leftOut().means();
        double deviation = Math.max(
                OutputScale.of(free, false).deviation(),
                OutputScale.of(outputs, false).deviation());
        double[] misses =
                Vectors.tabulate(free.length, i -> (free[i] - fit.scale().natural(means[i])) / deviation);
        return Math.max(fit.scale().logarithmic() ? MathEx.norm(errors) : 0, MathEx.norm(misses))
                / Math.sqrt(free.length);
    }

    /** The same for runs that have errors of their own: the part of the misses that is the surrogate's. */
    private static double relativeUncertainty(Fit fit) {
        GaussianProcess process = fit.unclipped();
        GaussianProcess.LeftOut left = process.leaveOneOut();
        double variance = Arrays.stream(process.targets())
                .mapToDouble(i -> Math.pow(left.deviations()[i], 2)
                        - process.noise()
                        - process.errors().variance(i))
                .average()
                .orElseThrow();
        return left.surprise() * Math.sqrt(Math.max(0, variance));
    }

    private boolean rare(int draw) {
        return sign * means[draw] >= sign * fits.at(threshold).level();
    }
}
