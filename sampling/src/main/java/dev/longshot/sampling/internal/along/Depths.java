package dev.longshot.sampling.internal.along;

import dev.longshot.sampling.internal.math.Vectors;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.util.MathArrays;

/**
 * How rare each value of a coordinate is: minus the logarithm of the probability that a run exceeds it, ever or at a given moment.
 *
 * @param levels in increasing order
 */
record Depths(double[] levels, double[] depths) {
    /** The depth by which a table is extended, and in how many levels. */
    private static final double REACH = 4;

    private static final int ADDED = 24;

    /** From a replicate's notes. */
    static Depths of(double[][] rows) {
        return new Depths(rows[0], rows[1]);
    }

    /** How many levels lie below a value. */
    int passed(double coordinate) {
        int found = Arrays.binarySearch(levels, coordinate);
        return found < 0 ? -found - 1 : found;
    }

    /** The depth of a value that this many levels lie below. */
    double after(int passed) {
        return passed == 0 ? 0 : depths[passed - 1];
    }

    /** These, carried on at both ends along straight lines. The lowest new level has the depth 0. */
    Depths extended() {
        int last = levels.length - 1;
        if (last < 1) {
            return this;
        }
        int low = Math.max(1, Math.min(last, shallowerThan(depths[0] + REACH)));
        int high = Math.max(0, shallowerThan(depths[last] - REACH) - 1);
        double[] shifted = Vectors.map(carried(depths, low, high), depth -> depth + depths[low] - 2 * depths[0]);
        return new Depths(carried(levels, low, high), shifted);
    }

    /**
     * The same levels, with the depths of the time that was spent above them. Those that no run came above keep their steps in depth.
     *
     * @param times above none of the levels, above just one, and so on
     */
    Depths measured(double[] times) {
        double[] above = times.clone();
        for (int i = above.length - 2; i >= 0; i--) {
            above[i] += above[i + 1];
        }
        double[] found = new double[depths.length];
        for (int i = 0; i < found.length; i++) {
            found[i] = above[i + 1] > 0
                    ? StrictMath.log(above[0] / above[i + 1])
                    : (i == 0 ? 0 : found[i - 1]) + depths[i] - after(i);
        }
        return new Depths(levels, found);
    }

    private int shallowerThan(double limit) {
        return (int) Arrays.stream(depths).filter(depth -> depth < limit).count();
    }

    private static double[] carried(double[] values, int low, int high) {
        double end = values[values.length - 1];
        double[] below = Vectors.tabulate(ADDED, i -> values[0] + (values[low] - values[0]) * (i - ADDED) / ADDED);
        double[] above = Vectors.tabulate(ADDED, i -> end + (end - values[high]) * (i + 1) / ADDED);
        return MathArrays.concatenate(below, values, above);
    }

    /** Takes one level after another. */
    static final class Builder {
        /** A level is kept if the probability has fallen by this factor since the last. */
        private static final double FALL = 0.9;

        private final DoubleStream.Builder levels = DoubleStream.builder();
        private final DoubleStream.Builder depths = DoubleStream.builder();
        private double last = 1;

        void add(double level, double probability) {
            if (probability <= FALL * last && Double.isFinite(level)) {
                levels.add(level);
                depths.add(-StrictMath.log(probability));
                last = probability;
            }
        }

        double[][] rows() {
            return new double[][] {levels.build().toArray(), depths.build().toArray()};
        }
    }
}
