package dev.longshot.sampling.internal.plan;

import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.paths.Keeping;
import dev.longshot.sampling.internal.paths.PathPoint;
import dev.longshot.sampling.internal.paths.PathSample;
import dev.longshot.sampling.internal.paths.StateStore;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;

/**
 * An answer's paths, scaled to its estimates. A sample may come from a part of the replicates and is thinned, so it knows a probability less
 * well than the whole run does. The weights between each two levels are therefore scaled to add up to what the run found there
 * (post-stratification).
 *
 * @param paths from the highest down
 * @param anchors the estimates that their weights add up to, from the highest down
 * @param thresholds the estimates that the user asked for
 */
public record KeptPaths(
        List<PathSample.Path> paths,
        List<Estimate> anchors,
        List<Estimate> thresholds,
        Keeping keeping,
        StateStore store) {
    /** A level that the user did not ask for needs this many paths between it and the next. */
    private static final int FEWEST = 5;

    /**
     * A weighted mean.
     *
     * @param standardError NaN if all the paths have one ancestor
     * @param ancestors the effective number of those that carry it
     */
    public record Mean(double value, double standardError, double ancestors) {}

    /** Scales a sample to the estimates at this many thresholds, which are followed by those at any other levels. */
    public static KeptPaths of(Stages.Kept kept, List<Estimate> levels, int thresholds) {
        int sign = kept.keeping().sign();
        List<Estimate> asked = levels.subList(0, thresholds);
        List<Estimate> anchors = new ArrayList<>();
        List<Estimate> falling = levels.stream()
                .filter(level -> level.probability() > 0 && (asked.contains(level) || level.reliable()))
                .sorted(Comparator.comparingDouble(level -> -sign * level.threshold()))
                .toList();
        for (Estimate level : falling) {
            int fewest = asked.contains(level) ? 1 : FEWEST;
            while (fewest == 1
                    && !anchors.isEmpty()
                    && !asked.contains(anchors.get(anchors.size() - 1))
                    && !fits(kept, anchors, level, 1)) {
                anchors.remove(anchors.size() - 1);
            }
            if (fits(kept, anchors, level, fewest)) {
                anchors.add(level);
            }
        }
        List<PathSample> strata = new ArrayList<>();
        for (int k = 0; k < anchors.size(); k++) {
            PathSample stratum =
                    between(kept, anchors.subList(0, k), sign * anchors.get(k).threshold());
            double probability = anchors.get(k).probability()
                    - (k == 0 ? 0 : anchors.get(k - 1).probability());
            strata.add(stratum.scaled(probability / Moments.sum(stratum.paths(), PathSample.Path::weight)));
        }
        strata.add(between(kept, anchors, Double.NEGATIVE_INFINITY));
        return new KeptPaths(PathSample.joined(strata).paths(), anchors, asked, kept.keeping(), kept.store());
    }

    private static boolean fits(Stages.Kept kept, List<Estimate> above, Estimate level, int fewest) {
        return between(kept, above, kept.keeping().sign() * level.threshold())
                                .paths()
                                .size()
                        >= fewest
                && (above.isEmpty()
                        || level.probability() > above.get(above.size() - 1).probability());
    }

    /** The paths from a height up to the last of some levels. */
    private static PathSample between(Stages.Kept kept, List<Estimate> above, double low) {
        double high = above.isEmpty()
                ? Double.POSITIVE_INFINITY
                : kept.keeping().sign() * above.get(above.size() - 1).threshold();
        return kept.sample().where(height -> height >= low && height < high);
    }

    /** Those that reach a threshold. */
    public List<PathSample.Path> beyond(double threshold) {
        return paths.stream()
                .takeWhile(path -> path.height() >= keeping.sign() * threshold)
                .toList();
    }

    /** The steps that the paths have in common, as far as the longest goes. */
    public double[] steps() {
        return paths.stream()
                .flatMap(path -> path.last().path().stream())
                .filter(PathPoint::regular)
                .mapToDouble(PathPoint::step)
                .distinct()
                .sorted()
                .toArray();
    }

    /** The mean of some weighted values. Its error is the jackknife's, which leaves out all the descendants of one ancestor at a time. */
    public static Mean mean(double[] values, double[] weights, long[] ancestors) {
        double total = Arrays.stream(weights).sum();
        double mean = Vectors.dot(values, Vectors.scaled(weights, 1 / total));
        Map<Long, double[]> families = new TreeMap<>();
        for (int i = 0; i < values.length; i++) {
            Vectors.add(families.computeIfAbsent(ancestors[i], any -> new double[2]), weights[i] / total, new double[] {
                1, values[i] - mean
            });
        }
        List<double[]> sums = List.copyOf(families.values());
        double squares = Moments.sum(sums, family -> Math.pow(family[1] / (1 - family[0]), 2));
        return new Mean(
                mean,
                sums.size() < 2 ? Double.NaN : Math.sqrt(squares * (sums.size() - 1) / sums.size()),
                Moments.effectiveCount(Vectors.of(sums, family -> family[0])));
    }

    /** The same for a function of some paths. */
    public static Mean mean(List<PathSample.Path> paths, ToDoubleFunction<PathSample.Path> function) {
        return mean(
                Vectors.of(paths, function),
                Vectors.of(paths, PathSample.Path::weight),
                paths.stream().mapToLong(PathSample.Path::ancestor).toArray());
    }
}
