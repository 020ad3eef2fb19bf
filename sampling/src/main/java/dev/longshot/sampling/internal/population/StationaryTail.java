package dev.longshot.sampling.internal.population;

import dev.longshot.sampling.internal.math.Moments;
import java.util.Arrays;
import java.util.stream.IntStream;

/** The tail of a stationary observable, from the share of time that a pilot's runs spend in it. */
public final class StationaryTail {
    private final double[][] values;
    private final int sign;

    /**
     * The share of time beyond a level.
     *
     * @param relativeError from the spread between runs, which are independent where their times are not
     * @param visitors how many runs ever reached the level
     */
    public record Share(double probability, double relativeError, int visitors) {}

    /**
     * Keeps the values from a time on.
     *
     * @param all the observable, by time and then by run
     * @param sign 1 for an upper tail, and −1 for a lower one
     */
    public StationaryTail(double[] times, double[][] all, double from, int sign) {
        int first = (int) Arrays.stream(times).filter(time -> time < from).count();
        values = Arrays.copyOfRange(all, Math.min(first, times.length - 1), times.length);
        this.sign = sign;
    }

    public Share beyond(double level) {
        double[] shares = new double[values[0].length];
        for (double[] atOneTime : values) {
            for (int run = 0; run < shares.length; run++) {
                shares[run] += sign * atOneTime[run] >= sign * level ? 1.0 / values.length : 0;
            }
        }
        double mean = Moments.mean(shares);
        return new Share(mean, Math.sqrt(Moments.variance(shares) / shares.length) / mean, (int)
                Arrays.stream(shares).filter(share -> share > 0).count());
    }

    /** The rarest level that this many runs reach at some time. */
    public double levelVisitedBy(int runs) {
        double[] extremes = IntStream.range(0, values[0].length)
                .mapToDouble(run -> Arrays.stream(values)
                        .mapToDouble(atOneTime -> sign * atOneTime[run])
                        .max()
                        .orElseThrow())
                .sorted()
                .toArray();
        return sign * extremes[extremes.length - runs];
    }

    /** d ln P / d level, over half a deviation on the common side of a level. */
    public double logSlope(double level) {
        double step = sign * Math.sqrt(Moments.variance(values[values.length - 1])) / 2;
        return StrictMath.log(beyond(level).probability() / beyond(level - step).probability()) / step;
    }
}
