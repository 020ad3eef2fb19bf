package dev.longshot.models.internal.math;

import dev.longshot.sampling.internal.math.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import smile.math.MathEx;

/**
 * One level of subset simulation (Au and Beck, 2001): standard normal points, given that a score is beyond a cut.
 *
 * @param points in order of increasing score
 * @param mass the probability of lying beyond the cut
 */
public record SubsetLevel(double[][] points, double[] scores, double mass) {
    /** One point in this many starts a chain of as many points for the next level. */
    static final int GROWTH = 5;

    private static final double WANTED_ACCEPTANCE = 0.35;

    /** Levels from the whole space on, until enough points reach the goal or the mass falls below a limit. */
    public static List<SubsetLevel> climb(
            Function<double[][], double[]> score,
            int dimension,
            int chains,
            double goal,
            double leastMass,
            UniformRandomProvider random) {
        double[][] start = GaussianMixture.centred(dimension, 1).draw(chains * GROWTH, random);
        SubsetLevel level = sorted(start, score.apply(start), 1);
        List<SubsetLevel> levels = new ArrayList<>(List.of(level));
        Walk walk = new Walk(score, ZigguratSampler.NormalizedGaussian.of(random));
        while (level.cut() < goal && level.mass() / GROWTH > leastMass && level.cut() > level.scores()[0]) {
            level = walk.next(level);
            levels.add(level);
        }
        return levels;
    }

    /** How many points lie below the next level's cut. */
    public int below() {
        return points.length - points.length / GROWTH;
    }

    private double cut() {
        return scores[below()];
    }

    private static SubsetLevel sorted(double[][] points, double[] scores, double mass) {
        int[] order = Indices.ascending(scores);
        return new SubsetLevel(MathEx.slice(points, order), MathEx.slice(scores, order), mass);
    }

    /** Crank-Nicolson moves, which keep the normal law in any dimension, with a step that adapts. */
    private static final class Walk {
        private final Function<double[][], double[]> score;
        private final ContinuousSampler gaussian;
        private double step = 0.6;

        Walk(Function<double[][], double[]> score, ContinuousSampler gaussian) {
            this.score = score;
            this.gaussian = gaussian;
        }

        SubsetLevel next(SubsetLevel level) {
            int size = level.points().length;
            double[][] chains = Arrays.copyOfRange(level.points(), level.below(), size);
            double[] heights = Arrays.copyOfRange(level.scores(), level.below(), size);
            double[][] points = new double[size][];
            double[] scores = new double[size];
            for (int filled = 0; filled < size; filled += chains.length) {
                double[][] moves = Vectors.mapRows(chains, this::move);
                double[] reached = score.apply(moves);
                double accepted = 0;
                for (int i = 0; i < chains.length; i++) {
                    if (reached[i] >= level.cut()) {
                        chains[i] = moves[i];
                        heights[i] = reached[i];
                        accepted++;
                    }
                }
                step = Math.min(1, step * Math.exp(accepted / chains.length - WANTED_ACCEPTANCE));
                System.arraycopy(chains, 0, points, filled, chains.length);
                System.arraycopy(heights, 0, scores, filled, chains.length);
            }
            return sorted(points, scores, level.mass() / GROWTH);
        }

        private double[] move(double[] point) {
            double kept = Math.sqrt(1 - step * step);
            return Vectors.tabulate(point.length, j -> kept * point[j] + step * gaussian.sample());
        }
    }
}
