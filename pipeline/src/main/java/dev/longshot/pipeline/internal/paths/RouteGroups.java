package dev.longshot.pipeline.internal.paths;

import dev.longshot.sampling.internal.math.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** Groups paths that are alike, by weighted k-means. */
final class RouteGroups {
    private static final int ITERATIONS = 20;

    private RouteGroups() {}

    /**
     * One group.
     *
     * @param typical the index of the member that is nearest to its centre
     * @param share its part of all the weight
     */
    record Route(int typical, double share) {}

    /** At most this many groups, the likeliest first. Each begins at the path that adds most to the weighted squares so far. */
    static List<Route> of(double[][] features, double[] weights, int most) {
        List<double[]> centres = new ArrayList<>(List.<double[]>of(centre(features, weights, all -> true)));
        int[] group = new int[features.length];
        for (int count = 2; count <= most; count++) {
            centres.add(features[best(features.length, i -> weights[i] * squared(features[i], centres.get(group[i])))]);
            for (int iteration = 0; iteration < ITERATIONS; iteration++) {
                Arrays.setAll(group, i -> best(centres.size(), k -> -squared(features[i], centres.get(k))));
                IntStream.of(group)
                        .distinct()
                        .forEach(k -> centres.set(k, centre(features, weights, i -> group[i] == k)));
            }
        }
        double total = Arrays.stream(weights).sum();
        return IntStream.of(group)
                .distinct()
                .mapToObj(k -> new Route(
                        best(
                                group.length,
                                i -> group[i] == k ? -squared(features[i], centres.get(k)) : Double.NEGATIVE_INFINITY),
                        IntStream.range(0, group.length)
                                        .filter(i -> group[i] == k)
                                        .mapToDouble(i -> weights[i])
                                        .sum()
                                / total))
                .sorted(Comparator.comparingDouble(route -> -route.share))
                .toList();
    }

    private static double[] centre(double[][] features, double[] weights, IntPredicate member) {
        double total = IntStream.range(0, weights.length)
                .filter(member)
                .mapToDouble(i -> weights[i])
                .sum();
        double[] centre = new double[features[0].length];
        IntStream.range(0, weights.length)
                .filter(member)
                .forEach(i -> Vectors.add(centre, weights[i] / total, features[i]));
        return centre;
    }

    private static double squared(double[] one, double[] other) {
        return Math.pow(Vectors.distance(one, other), 2);
    }

    private static int best(int count, IntToDoubleFunction merit) {
        return IntStream.range(0, count)
                .reduce((one, other) -> merit.applyAsDouble(other) > merit.applyAsDouble(one) ? other : one)
                .orElseThrow();
    }
}
