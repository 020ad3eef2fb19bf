package dev.longshot.sampling.internal.scores;

import dev.longshot.sampling.internal.math.NormalTail;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The depth of each height at one time, from weighted samples. Between its entries it is a straight line. Beyond them it goes on
 * along the last one, for at most one deviation.
 *
 * @param heights increasing
 */
public record DepthTable(double[] heights, double[] depths) {
    private static final double SPACING = 0.2;
    /** The rarest entry has this many particles beyond it. */
    private static final int FEWEST = 5;

    /** A tail's probability is the mean of the slices' own, each counted by how many of its particles lie in that tail. */
    static DepthTable of(List<Exploration.Slice> slices) {
        double[] heights = Vectors.joined(slices, Exploration.Slice::heights);
        int[] owners = IntStream.range(0, slices.size())
                .flatMap(s -> Arrays.stream(slices.get(s).heights()).mapToInt(height -> s))
                .toArray();
        double[] weights = Vectors.joined(slices, Exploration.Slice::weights);
        double[] totals =
                Vectors.of(slices, slice -> Arrays.stream(slice.weights()).sum());
        double[] mass = new double[slices.size()];
        double[] counts = new double[slices.size()];
        Deque<double[]> entries = new ArrayDeque<>();
        int[] order = descending(heights);
        double wanted = 0;
        for (int i = 0; i < order.length && Double.isFinite(heights[order[i]]); i++) {
            int one = order[i];
            mass[owners[one]] += weights[one] / totals[owners[one]];
            counts[owners[one]]++;
            double probability = Vectors.dot(mass, counts) / (i + 1);
            if (i + 1 >= FEWEST
                    && probability > wanted
                    && probability < 0.999
                    && i + 1 < order.length
                    && heights[order[i + 1]] < heights[one]) {
                double depth = NormalTail.depth(probability);
                entries.addFirst(new double[] {heights[one], depth});
                wanted = NormalTail.probability(depth - SPACING);
            }
        }
        return new DepthTable(Vectors.of(entries, entry -> entry[0]), Vectors.of(entries, entry -> entry[1]));
    }

    double depth(double height) {
        int last = heights.length - 1;
        if (last < 1) {
            return last < 0 || height < heights[0] ? 0 : depths[0];
        }
        int found = Arrays.binarySearch(heights, height);
        int right = Math.max(1, Math.min(last, found < 0 ? -found - 1 : found));
        double share = (height - heights[right - 1]) / (heights[right] - heights[right - 1]);
        double line = depths[right - 1] + share * (depths[right] - depths[right - 1]);
        return Math.max(depths[0] - 1, Math.min(depths[last] + 1, line));
    }

    /** The indices of some values, from the largest. */
    static int[] descending(double[] values) {
        double[] sorted = values.clone();
        Arrays.sort(sorted);
        int[] taken = new int[values.length];
        int[] order = new int[values.length];
        for (int i = 0; i < values.length; i++) {
            // Equal values are searched along the same path, and so find the same place.
            int place = Arrays.binarySearch(sorted, values[i]);
            if (taken[place] == 0) {
                int first = place;
                while (first > 0 && Double.compare(sorted[first - 1], values[i]) == 0) {
                    first--;
                }
                taken[place] = first + 1;
            }
            order[values.length - taken[place]++] = i;
        }
        return order;
    }
}
