package dev.longshot.sampling.internal.along;

import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/**
 * The tilts that were tried for a mean, in increasing order, and the mean's height under each.
 *
 * @param deviation the mean's, without a tilt
 * @param forecast from the tilt that came nearest to the rarest threshold
 */
record Tilting(double[] tilts, double[] heights, double deviation, SumForecast forecast) {
    static final int ROUNDS = 8;

    private static final int POPULATIONS = 2;

    /** A tilt goes at most this many deviations beyond the last. */
    private static final double STRIDE = 2.5;

    /** A tilt is near enough within this many deviations of its aim. */
    private static final double NEAR = 0.4;

    /** One tilt answers the heights within this many deviations of each other. */
    private static final double SPAN = 2;

    /** Raises the tilt until the mean has reached the rarest threshold, and then closes in on it. */
    static Tilting of(
            PathRules rules, int selections, Copies copies, int runsEach, StepCap cap, Seed seed, Workers workers) {
        double aim = rules.heights[rules.heights.length - 1];
        int particles = runsEach / POPULATIONS;
        TreeMap<Double, Double> found = new TreeMap<>();
        Optional<SumForecast> nearest = Optional.empty();
        double miss = Double.POSITIVE_INFINITY;
        double deviation = 0;
        double tilt = 0;
        PathAlgorithm.Size size =
                new PathAlgorithm.Size(particles, POPULATIONS, Double.POSITIVE_INFINITY, 2 * particles * rules.end);
        for (int round = 0; round < ROUNDS; round++) {
            PathAlgorithm splitter =
                    new MeanSplitter(List.of(new MeanSplitter.Rung(tilt, 0, 0)), selections, nearest, copies, true);
            // The first round is of plain runs, which every budget has room for.
            StepCap own = round == 0 ? new StepCap(Double.POSITIVE_INFINITY) : cap;
            List<Passages> runs = splitter.run(rules, size, own, false, seed.child(round), workers);
            cap.charge(round == 0 ? own.spent() : 0);
            if (runs.get(0).cut()) {
                break;
            }
            double height = Moments.mean(Vectors.of(runs, one -> one.notes()[0][0]));
            found.put(tilt, height);
            if (round == 0) {
                deviation = Math.sqrt(Moments.mean(Vectors.of(runs, one -> one.notes()[0][1])));
            }
            if (Math.abs(height - aim) < miss) {
                miss = Math.abs(height - aim);
                nearest = Optional.of(SumForecast.fitted(runs.stream()
                        .map(one -> Arrays.asList(one.notes()).subList(1, one.notes().length))
                        .toList()));
            }
            if (!(deviation > 0) || miss <= NEAR * deviation || (round == 0 && height > aim)) {
                break;
            }
            tilt = from(found, deviation, nearest.orElseThrow()).tilt(aim, true);
        }
        return from(found, deviation, nearest.orElseThrow());
    }

    /** The tilts that answer the rules' heights. */
    List<MeanSplitter.Rung> rungs(PathRules rules) {
        List<MeanSplitter.Rung> rungs = new ArrayList<>();
        for (int first = 0, end = 0; first < rules.heights.length; first = end) {
            double low = rules.heights[first];
            end++;
            while (end < rules.heights.length
                    && (tilt(rules.heights[end], false) - tilt(low, false)) * (rules.heights[end] - low)
                            <= SPAN * SPAN) {
                end++;
            }
            rungs.add(new MeanSplitter.Rung(tilt((low + rules.heights[end - 1]) / 2, false), first, end));
        }
        return rungs;
    }

    /**
     * The tilt under which the mean has this height, by a straight line between those that were tried.
     *
     * @param searching whether it must lie well inside its bracket, so that a search gains from trying it
     */
    private double tilt(double height, boolean searching) {
        if (height <= heights[0] || !(deviation > 0)) {
            return 0;
        }
        for (int i = 1; i < tilts.length; i++) {
            if (heights[i] >= height) {
                double share = (height - heights[i - 1]) / (heights[i] - heights[i - 1]);
                return tilts[i - 1]
                        + (searching ? Math.max(0.3, Math.min(0.8, share)) : share) * (tilts[i] - tilts[i - 1]);
            }
        }
        int last = tilts.length - 1;
        // The slope of the mean by the tilt is its variance.
        double variance = last == 0
                ? deviation * deviation
                : (heights[last] - heights[last - 1]) / (tilts[last] - tilts[last - 1]);
        double longest = searching ? Math.max(STRIDE / deviation, tilts[last]) : (STRIDE / deviation + tilts[last]) / 4;
        return tilts[last]
                + (variance > 0
                        ? Math.min(longest, Math.min(STRIDE / Math.sqrt(variance), (height - heights[last]) / variance))
                        : longest / 2);
    }

    private static Tilting from(Map<Double, Double> found, double deviation, SumForecast forecast) {
        double[] tilts = Vectors.of(found.keySet(), tilt -> tilt);
        return new Tilting(tilts, Vectors.map(tilts, found::get), deviation, forecast);
    }
}
