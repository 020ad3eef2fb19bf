package dev.longshot.sampling.internal.particles;

import dev.longshot.sampling.TimeScales;
import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.Arrays;
import java.util.List;

/** When a few runs have settled, and how long they remember. They are too few to be compared at single times, so stretches are. */
final class Stationarity {
    private static final int STRETCHES = 10;

    /** A stretch differs from the last half if its mean or its spread does by this share of a deviation, and by this many standard errors. */
    private static final double NOTABLE = 0.1;

    private static final double ERRORS = 4;
    private static final double FORGOTTEN = 0.1;

    private Stationarity() {}

    /** @param runs by run, then by evenly spaced time */
    static TimeScales of(double[][] runs, double spacing) {
        int times = runs[0].length;
        double[] late = Vectors.joined(List.of(runs), run -> Arrays.copyOfRange(run, times / 2, times));
        double mean = Moments.mean(late);
        double deviation = Math.sqrt(Moments.variance(late));
        double memory = memory(runs, mean, deviation);
        int settled = 0;
        for (int stretch = 0; stretch < STRETCHES; stretch++) {
            int from = stretch * times / STRETCHES;
            int to = Math.max(from + 1, (stretch + 1) * times / STRETCHES);
            double[] own = Vectors.joined(List.of(runs), run -> Arrays.copyOfRange(run, from, to));
            // The readings of one run are worth as many independent ones as they hold stretches of twice its memory.
            double error = Math.sqrt(Math.min(1, 2 * memory / (to - from)) / runs.length);
            double spread = Moments.mean(Vectors.map(own, value -> Math.abs(value - mean)))
                    - Moments.mean(Vectors.map(late, value -> Math.abs(value - mean)));
            settled = Math.max(Math.abs(Moments.mean(own) - mean), Math.abs(spread))
                            > deviation * (NOTABLE + ERRORS * error)
                    ? to
                    : settled;
        }
        return new TimeScales(Math.min(times - 1, settled) * spacing, memory * spacing);
    }

    /** The integral of the autocorrelation over the last half, in readings. */
    private static double memory(double[][] runs, double mean, double deviation) {
        int times = runs[0].length;
        double integral = 0.5;
        double correlation = 1;
        for (int lag = 1; lag < times / 4 && correlation > FORGOTTEN && deviation > 0; lag++) {
            double sum = 0;
            for (double[] run : runs) {
                for (int time = times / 2 + lag; time < times; time++) {
                    sum += (run[time] - mean) * (run[time - lag] - mean);
                }
            }
            correlation = sum / (runs.length * (times - times / 2.0 - lag)) / (deviation * deviation);
            integral += Math.max(0, correlation);
        }
        return integral;
    }
}
