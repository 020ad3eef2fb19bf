package dev.longshot.sampling.internal.population;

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
public record Strays(double share, double above, double below) {
    public static final Strays NONE = new Strays(0, 0, 0);

    /** Those that follow so many stored numbers. */
    public static Strays read(double[] numbers, int first) {
        return numbers.length > first ? new Strays(numbers[first], numbers[first + 1], numbers[first + 2]) : NONE;
    }

    public static Strays mean(List<Strays> runs) {
        return new Strays(
                Moments.sum(runs, run -> run.share) / runs.size(),
                Moments.sum(runs, run -> run.above) / runs.size(),
                Moments.sum(runs, run -> run.below) / runs.size());
    }

    /** Some numbers to store, followed by the losses if there are any. This layout is a file format. */
    public double[] after(double... numbers) {
        return share == 0
                ? numbers
                : DoubleStream.concat(Arrays.stream(numbers), DoubleStream.of(share, above, below))
                        .toArray();
    }

    public Strays plus(double moreShare, double weight, double observable) {
        return new Strays(
                share + moreShare, above + (observable < 0 ? 0 : weight), below + (observable > 0 ? 0 : weight));
    }
}
