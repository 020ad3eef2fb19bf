package dev.longshot.sampling;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Rare mean paths to evenly spaced levels, and the factor α(t) = R<sub>i+1</sub>(t)/R<sub>i</sub>(t) between neighbours
 * (Hassanaly and Raman, 2019). Where α is the same at every level, it carries the paths on to levels that no run reached.
 *
 * <p>A ratio means nothing for an observable that can be 0 or negative. The paths are then compared by differences.
 *
 * @param paths from the most common level to the rarest
 * @param multiplicative whether the factors are ratios
 * @param miss how far the rarest path lies from its prediction by the others, as a share of its distance from the mean
 * @param noise the miss that sampling error alone would give
 */
public record SelfSimilarity(List<RareMeanPath> paths, boolean multiplicative, double miss, double noise) {
    private static final int LEVELS = 5;
    private static final int FEWEST_RARE = 10;
    private static final double COMMON_SHARE = 0.4;
    private static final double RARE_SHARE = 0.03;
    private static final double CLOSE = 0.15;

    public SelfSimilarity {
        paths = List.copyOf(paths);
    }

    /**
     * Takes five levels, from the one that 40% of the runs reach to the one that 3% do, or 10 runs if that is more.
     *
     * @throws IllegalArgumentException if there are under 50 runs, or so many end alike that the levels coincide
     */
    public static SelfSimilarity of(Histories histories, Event.Side side) {
        int common = (int) (COMMON_SHARE * histories.runs());
        int rare = Math.max(FEWEST_RARE, (int) (RARE_SHARE * histories.runs()));
        if (common < 2 * rare) {
            throw new IllegalArgumentException("there are " + histories.runs()
                    + " runs, which give too few exceedances; self-similarity needs 50 runs, so that " + FEWEST_RARE
                    + " reach its rarest level");
        }
        double first = histories.levelReachedBy(common, side);
        double last = histories.levelReachedBy(rare, side);
        if (!(Math.abs(last - first) > 1e-12 * Math.abs(last))) {
            throw new IllegalArgumentException("at least " + (common - rare + 1) + " of " + histories.runs()
                    + " runs end at " + last + ", so there are no rarer levels to compare");
        }
        List<RareMeanPath> paths = IntStream.range(0, LEVELS)
                .mapToObj(
                        i -> RareMeanPath.of(histories, side, last + (first - last) * (LEVELS - 1 - i) / (LEVELS - 1)))
                .toList();
        // A common start at 0 is no obstacle, so the first time is not looked at.
        boolean positive = Arrays.stream(histories.values())
                .skip(1)
                .flatMapToDouble(Arrays::stream)
                .allMatch(value -> value > 0);

        // The test: predict the rarest path from the first three, two levels away.
        RareMeanPath rarest = paths.get(LEVELS - 1);
        double[] predicted = new SelfSimilarity(paths.subList(0, LEVELS - 2), positive, 0, 0).carried(2);
        double[] means = histories.means();
        double[] variances = histories.variances();
        double missed = 0;
        double excess = 0;
        for (int t = 0; t < means.length; t++) {
            missed += (predicted[t] - rarest.path()[t]) * (predicted[t] - rarest.path()[t]);
            excess += (means[t] - rarest.path()[t]) * (means[t] - rarest.path()[t]);
        }
        double noise = Math.sqrt(Arrays.stream(variances).sum() / rarest.runs() / excess);
        return new SelfSimilarity(paths, positive, Math.sqrt(missed / excess), noise);
    }

    /** Whether the prediction is within 15%, or within twice the sampling error. */
    public boolean holds() {
        return miss <= Math.max(CLOSE, 2 * noise);
    }

    /** The factor between each pair of neighbouring paths, at each time. */
    public double[][] factors() {
        return IntStream.range(1, paths.size())
                .mapToObj(i -> each(t -> between(paths.get(i - 1), paths.get(i), t)))
                .toArray(double[][]::new);
    }

    /** The mean of the factors. */
    public double[] factor() {
        double[][] factors = factors();
        return each(t -> Arrays.stream(factors).mapToDouble(row -> row[t]).sum() / factors.length);
    }

    /**
     * The path to a level: observed where the levels reach it, and otherwise R<sub>b</sub>·α<sup>n</sup>. The paper takes n
     * from the distance to the level, which overshoots far from the data; here n makes the path end where it must.
     */
    public RareMeanPath pathTo(double level, Histories histories, Event.Side side) {
        RareMeanPath base = paths.get(paths.size() - 1);
        if (side.reaches(base.level(), level)) {
            return RareMeanPath.of(histories, side, level);
        }
        int last = base.path().length - 1;
        double mean = histories.means()[last];
        // Runs that reach a level overshoot it; in a normal tail, inversely to the level's distance from the mean.
        double end = level + (base.path()[last] - base.level()) * Math.max(0, (base.level() - mean) / (level - mean));
        double steps = multiplicative
                ? StrictMath.log(end / base.path()[last]) / StrictMath.log(factor()[last])
                : (end - base.path()[last]) / factor()[last];
        if (!Double.isFinite(steps)) {
            return multiplicative ? new SelfSimilarity(paths, false, miss, noise).pathTo(level, histories, side) : base;
        }
        return new RareMeanPath(level, base.runs(), carried(steps));
    }

    private double[] carried(double steps) {
        double[] base = paths.get(paths.size() - 1).path();
        double[] factor = factor();
        return each(t -> multiplicative ? base[t] * StrictMath.pow(factor[t], steps) : base[t] + steps * factor[t]);
    }

    private double between(RareMeanPath common, RareMeanPath rarer, int t) {
        if (!multiplicative) {
            return rarer.path()[t] - common.path()[t];
        }
        return common.path()[t] > 0 && rarer.path()[t] > 0 ? rarer.path()[t] / common.path()[t] : 1;
    }

    private double[] each(IntToDoubleFunction value) {
        return IntStream.range(0, paths.get(0).path().length).mapToDouble(value).toArray();
    }
}
