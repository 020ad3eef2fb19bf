package dev.longshot.sampling;

import java.util.ArrayList;
import java.util.stream.IntStream;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/**
 * The setting that makes a biased cloner leave a stationary system's tail unchanged, and the error that remains.
 *
 * <p>A cloner that replaces states, where noise only nudges them, is never exact: a drift of 2% in its clones' next
 * values of Q doubles a probability of 10⁻³. So the clones' observable is moved from their parent's by an offset. Short
 * splitting runs from stationary states must give back the share of time that the pilot spends beyond a level, and the
 * offset is solved for from that. Near that level the estimate is therefore only as good as the pilot, and its error
 * says so.
 *
 * @param offset what to add to the parent's observable
 * @param level where the tail was matched
 * @param uncalibratedRatio how many times too high the probability was there, with no offset
 * @param remainders one per threshold of the event
 * @param steps the particle-steps of the trials
 */
public record Calibration(double offset, double level, double uncalibratedRatio, List<Remainder> remainders, long steps) {
    /** The pilot measures a level to about 5% if this many of its runs reach it. */
    private static final int LEVEL_VISITORS = 800;
    private static final int FEWEST_VISITORS = 100;
    /** Each trial's share of the replicates. The early ones only find the way. */
    private static final double[] SHARES = {0.1, 0.1, 0.3, 0.5};
    /** The relative error allowed for in the slope, which makes trials far from the root count for little. */
    private static final double SLOPE_ERROR = 0.3;
    private static final double LARGEST_BIAS = 0.3;

    /**
     * What is known of the bias at one threshold.
     *
     * @param visitors how many pilot runs reached it
     * @param logRatio the logarithm of the last trial's estimate over the pilot's, as it would be at the final offset
     * @param error the standard error of that; both are 0 where it could not be measured
     */
    public record Remainder(int visitors, double logRatio, double error) {}

    /** Splitting from stationary states, with the clones' observable moved by an offset. */
    interface Trial {
        Tail run(double offset, double shareOfReplicates, Event event, int round);
    }

    private record Outcome(double offset, Tail tail, double logRatio, double error) {}

    static Calibration solve(Histories pilot, double stationaryFrom, Event event, Trial trial) {
        Event.Side side = event.side();
        StationaryTail truth = new StationaryTail(pilot, stationaryFrom, side);
        double rarest = event.thresholds().stream().mapToDouble(threshold -> side.sign() * threshold).max().orElseThrow();
        double common = side.sign() * truth.levelVisitedBy(pilot.runs() / 2);
        double measurable = side.sign() * truth.levelVisitedBy(Math.min(LEVEL_VISITORS, pilot.runs() / 5));
        double level = side.sign() * Math.max(common, Math.min(rarest, measurable));
        Event levels = new Event(side, Stream.concat(event.thresholds().stream(), Stream.of(level)).distinct().toList());
        double wanted = truth.beyond(level).probability();

        // Moving every particle by an offset would move the tail by as much; that is the first guess at the slope.
        double slope = -truth.logSlope(level);
        double offset = 0;
        List<Outcome> outcomes = new ArrayList<>();
        for (int round = 0; round < SHARES.length; round++) {
            Tail tail = trial.run(offset, SHARES[round], levels, round);
            Estimate found = tail.estimates().get(levels.thresholds().indexOf(level));
            if (!(found.probability() > 0) || slope == 0) {
                throw new IllegalArgumentException("the calibration of the clones could not measure the tail at " + level);
            }
            Outcome outcome = new Outcome(offset, tail, StrictMath.log(found.probability() / wanted), found.standardError() / found.probability());
            outcomes.add(outcome);
            slope = secant(outcomes.get(0), outcome, slope);
            offset = root(outcomes, slope);
        }
        Outcome last = outcomes.get(outcomes.size() - 1);
        double shift = slope * (offset - last.offset());
        return new Calibration(
                offset,
                level,
                StrictMath.exp(outcomes.get(0).logRatio()),
                last.tail().estimates().stream().limit(event.thresholds().size()).map(found -> remainder(found, truth, shift)).toList(),
                outcomes.stream().mapToLong(outcome -> outcome.tail().estimatorSteps()).sum());
    }

    /** Widens each estimate's error by the bias that cannot be ruled out, and marks those that were not checked. */
    public List<Estimate> allowFor(List<Estimate> estimates) {
        double worst = remainders.stream().mapToDouble(Calibration::size).max().orElseThrow();
        return IntStream.range(0, estimates.size()).mapToObj(i -> {
            Remainder remainder = remainders.get(i);
            Estimate estimate = estimates.get(i).widened(remainder.error() > 0 ? size(remainder) : Math.max(worst, LARGEST_BIAS));
            if (remainder.visitors() < FEWEST_VISITORS || remainder.error() == 0) {
                return estimate.doubted("the clones' bias could not be checked here, as " + remainder.visitors()
                        + " pilot runs reached this level and " + FEWEST_VISITORS + " are needed; enlarge the pilot");
            }
            return Math.abs(remainder.logRatio()) <= LARGEST_BIAS
                    ? estimate
                    : estimate.doubted(String.format(Locale.ROOT,
                            "the calibrated clones still gave %.2f times the pilot's share of time here; train longer, or use random cloning",
                            StrictMath.exp(remainder.logRatio())));
        }).toList();
    }

    private static double size(Remainder remainder) {
        return StrictMath.hypot(remainder.logRatio(), remainder.error());
    }

    /** The slope between two trials, if they are far enough apart to give one. */
    private static double secant(Outcome first, Outcome latest, double guess) {
        double rise = latest.logRatio() - first.logRatio();
        double slope = rise / (latest.offset() - first.offset());
        return Math.abs(rise) > 3 * StrictMath.hypot(first.error(), latest.error()) && slope / guess > 0 && Double.isFinite(slope) ? slope : guess;
    }

    /** Where each trial says that the root is, averaged by precision. */
    private static double root(List<Outcome> outcomes, double slope) {
        double sum = 0;
        double total = 0;
        for (Outcome outcome : outcomes) {
            double error = StrictMath.hypot(outcome.error(), SLOPE_ERROR * outcome.logRatio());
            double weight = 1 / (error * error + 1e-12);
            sum += weight * (outcome.offset() - outcome.logRatio() / slope);
            total += weight;
        }
        return sum / total;
    }

    private static Remainder remainder(Estimate found, StationaryTail truth, double shift) {
        StationaryTail.Share share = truth.beyond(found.threshold());
        return share.visitors() == 0 || found.probability() == 0
                ? new Remainder(share.visitors(), 0, 0)
                : new Remainder(
                        share.visitors(),
                        StrictMath.log(found.probability() / share.probability()) + shift,
                        StrictMath.hypot(found.standardError() / found.probability(), share.relativeError()));
    }
}
