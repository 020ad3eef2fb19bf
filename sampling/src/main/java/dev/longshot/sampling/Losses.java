package dev.longshot.sampling;

import dev.longshot.sampling.Estimate.DoubtCode;
import dev.longshot.sampling.internal.math.Moments;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;

/**
 * The clones that a replicate dropped, since they had left the attractor. They count as misses.
 *
 * @param share of the particles, summed over the stops
 * @param above the probability that those stood for whose observable left upwards, or is NaN
 * @param below the same downwards
 */
record Losses(double share, double above, double below) {
    static final Losses NONE = new Losses(0, 0, 0);

    /** Losses matter beyond this share of the particles, or of an estimate. */
    private static final double MOST = 0.05;

    /** A replicate, and what it lost. */
    record Of(Replicate replicate, Losses losses) {}

    /** Those that follow so many stored numbers. */
    static Losses read(double[] numbers, int first) {
        return numbers.length > first ? new Losses(numbers[first], numbers[first + 1], numbers[first + 2]) : NONE;
    }

    static Losses mean(List<Of> runs) {
        return new Losses(
                Moments.sum(runs, run -> run.losses.share) / runs.size(),
                Moments.sum(runs, run -> run.losses.above) / runs.size(),
                Moments.sum(runs, run -> run.losses.below) / runs.size());
    }

    /** Some numbers to store, followed by the losses if there are any. This layout is a file format. */
    double[] after(double... numbers) {
        return share == 0
                ? numbers
                : DoubleStream.concat(Arrays.stream(numbers), DoubleStream.of(share, above, below))
                        .toArray();
    }

    Losses plus(double moreShare, double weight, double observable) {
        return new Losses(
                share + moreShare, above + (observable < 0 ? 0 : weight), below + (observable > 0 ? 0 : weight));
    }

    /** Where clones left past the threshold, about as many others were on their way at the horizon, and pass for hits. */
    Estimate allowFor(Estimate estimate, Event.Side side) {
        if (share == 0) {
            return estimate;
        }
        double passed = side == Event.Side.UPPER ? above : below;
        double suspect = Math.min(1, passed == 0 ? share : Math.max(share, passed / estimate.probability()));
        return estimate.widened(suspect)
                .doubtedUnless(
                        suspect <= MOST,
                        DoubtCode.BLOW_UPS,
                        "the clones' noise threw %.2g%% of the particles off the attractor%s; lower estimator.cloning.noise, or use an exact method",
                        Math.min(99, 100 * share),
                        passed == 0 ? "" : ", and others on their way out may have counted as hits");
    }
}
