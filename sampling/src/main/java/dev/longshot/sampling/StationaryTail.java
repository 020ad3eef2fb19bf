package dev.longshot.sampling;

import java.util.Arrays;
import java.util.stream.IntStream;

/** The tail of a stationary observable, from the share of time that a pilot's runs spend in it. */
final class StationaryTail {
    private final double[][] values;
    private final Event.Side side;

    /**
     * The share of time beyond a level.
     *
     * @param relativeError from the spread between runs, which are independent where their times are not
     * @param visitors how many runs ever reached the level
     */
    record Share(double probability, double relativeError, int visitors) {}

    StationaryTail(Histories pilot, double from, Event.Side side) {
        int first =
                (int) Arrays.stream(pilot.times()).filter(time -> time < from).count();
        values = Arrays.copyOfRange(pilot.values(), Math.min(first, pilot.times().length - 1), pilot.times().length);
        this.side = side;
    }

    Share beyond(double level) {
        double[] shares = new double[values[0].length];
        for (double[] atOneTime : values) {
            for (int run = 0; run < shares.length; run++) {
                shares[run] += side.reaches(atOneTime[run], level) ? 1.0 / values.length : 0;
            }
        }
        double mean = Moments.mean(shares);
        return new Share(mean, Math.sqrt(Moments.variance(shares) / shares.length) / mean, (int)
                Arrays.stream(shares).filter(share -> share > 0).count());
    }

    /** The rarest level that this many runs reach at some time. */
    double levelVisitedBy(int runs) {
        double[] extremes = IntStream.range(0, values[0].length)
                .mapToDouble(run -> Arrays.stream(values)
                        .mapToDouble(atOneTime -> side.sign() * atOneTime[run])
                        .max()
                        .orElseThrow())
                .sorted()
                .toArray();
        return side.sign() * extremes[extremes.length - runs];
    }

    /** d ln P / d level, over half a deviation on the common side of a level. */
    double logSlope(double level) {
        double step = side.sign() * Math.sqrt(Moments.variance(values[values.length - 1])) / 2;
        return StrictMath.log(beyond(level).probability() / beyond(level - step).probability()) / step;
    }
}
