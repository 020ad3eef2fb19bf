package dev.longshot.sampling.internal.paths;

import dev.longshot.sampling.internal.math.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.DoublePredicate;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Weighted paths. The weights of those that reach a height add up to an estimate of its probability.
 *
 * @param steps the solver steps that were taken for the paths alone
 */
public record PathSample(List<PathSample.Path> paths, long steps) {
    public static final PathSample EMPTY = new PathSample(List.of(), 0);

    /** The share of a thinned sample that lies beyond the thresholds. The rest is spread evenly over the factors of rarity. */
    private static final double IN_EVENT = 0.55;

    /**
     * One path.
     *
     * @param ancestor the first run that it descends from; paths of different ancestors are nearly independent
     * @param height its outcome, with the sign that makes it grow towards the event
     */
    public record Path(long ancestor, double weight, double height, PathPoint last) {
        public Path weighing(double other) {
            return new Path(ancestor, other, height, last);
        }
    }

    public static PathSample joined(Collection<PathSample> parts) {
        return new PathSample(
                parts.stream().flatMap(part -> part.paths.stream()).toList(),
                parts.stream().mapToLong(PathSample::steps).sum());
    }

    public PathSample scaled(double factor) {
        return new PathSample(
                paths.stream().map(path -> path.weighing(factor * path.weight)).toList(), steps);
    }

    public PathSample where(DoublePredicate height) {
        return new PathSample(
                paths.stream().filter(path -> height.test(path.height)).toList(), steps);
    }

    /**
     * At most this many, from the highest down. They are picked systematically in that order, and each weight is divided by its path's chance
     * (Horvitz and Thompson, 1952), so no sum changes its expectation.
     *
     * @param thresholds the heights beyond which most of them are to lie
     * @param uniform a draw from 0 to 1
     */
    public PathSample thinned(int most, double[] thresholds, double uniform) {
        List<Path> sorted = paths.stream()
                .sorted((one, other) -> Double.compare(other.height, one.height))
                .toList();
        if (sorted.size() <= most) {
            return new PathSample(sorted, steps);
        }
        double[] chances = chances(importance(sorted, thresholds), most);
        List<Path> kept = new ArrayList<>();
        double owed = uniform;
        for (int i = 0; i < chances.length && kept.size() < most; i++) {
            owed += chances[i];
            if (owed >= 1) {
                kept.add(sorted.get(i).weighing(sorted.get(i).weight / chances[i]));
                owed--;
            }
        }
        return new PathSample(kept, steps);
    }

    private static double[] importance(List<Path> sorted, double[] thresholds) {
        double[] beyond = new double[sorted.size()];
        double[] spread = new double[beyond.length];
        for (int i = 0; i < beyond.length; i++) {
            beyond[i] = (i == 0 ? 0 : beyond[i - 1]) + sorted.get(i).weight;
            spread[i] = sorted.get(i).weight / beyond[i];
        }
        double[] importance =
                Vectors.scaled(spread, (1 - IN_EVENT) / Arrays.stream(spread).sum());
        for (double threshold : thresholds) {
            int count = (int)
                    sorted.stream().takeWhile(path -> path.height >= threshold).count();
            for (int i = 0; i < count; i++) {
                importance[i] += IN_EVENT / thresholds.length * (sorted.get(i).weight / beyond[count - 1]);
            }
        }
        return importance;
    }

    /** They are in proportion to the importance, but at most 1, and add up to a count. */
    private static double[] chances(double[] importance, int count) {
        double[] rising = importance.clone();
        Arrays.sort(rising);
        double[] sums = new double[rising.length];
        Arrays.setAll(sums, i -> (i == 0 ? 0 : sums[i - 1]) + rising[i]);
        int last = rising.length - 1;
        int left = count;
        while (left > 1 && left * rising[last] >= sums[last]) {
            last--;
            left--;
        }
        double factor = left / sums[last];
        return Vectors.map(importance, own -> Math.min(1, factor * own));
    }

    /** The last point of each. */
    public List<PathPoint> ends() {
        return paths.stream().map(Path::last).toList();
    }

    /** Writes it as some arrays. This layout is a file format. */
    public void write(Consumer<double[]> out) {
        out.accept(DoubleStream.concat(
                        DoubleStream.of((double) steps),
                        paths.stream()
                                .flatMapToDouble(
                                        path -> DoubleStream.of((double) path.ancestor, path.weight, path.height)))
                .toArray());
        PathPoint.write(ends(), out);
    }

    public static PathSample read(Supplier<double[]> in) {
        double[] table = in.get();
        List<@Nullable PathPoint> ends = PathPoint.read(in);
        return new PathSample(
                IntStream.range(0, ends.size())
                        .mapToObj(i -> new Path(
                                (long) table[3 * i + 1],
                                table[3 * i + 2],
                                table[3 * i + 3],
                                Objects.requireNonNull(ends.get(i))))
                        .toList(),
                (long) table[0]);
    }
}
