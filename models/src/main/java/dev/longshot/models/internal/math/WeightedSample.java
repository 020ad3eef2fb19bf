package dev.longshot.models.internal.math;

import dev.longshot.sampling.internal.math.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Stream;
import org.apache.commons.math3.util.MathArrays;
import org.apache.commons.rng.UniformRandomProvider;
import smile.math.MathEx;

/**
 * Scaled points whose weights make them a sample of the inputs: the sum of the weights in a region estimates its
 * probability.
 */
public record WeightedSample(double[][] points, double[] weights) {
    private static final int RARITY_BINS = 40;

    public static WeightedSample join(List<WeightedSample> samples) {
        Stream<double[]> points = samples.stream().flatMap(sample -> Arrays.stream(sample.points()));
        double[][] weights = samples.stream().map(WeightedSample::weights).toArray(double[][]::new);
        return new WeightedSample(points.toArray(double[][]::new), MathArrays.concatenate(weights));
    }

    public int size() {
        return weights.length;
    }

    /** Each weight times a factor, given by index. */
    public WeightedSample reweighted(IntToDoubleFunction factor) {
        return new WeightedSample(points, Vectors.tabulate(size(), i -> weights[i] * factor.applyAsDouble(i)));
    }

    /** The weighted sum of a share, given by index. */
    public double mass(IntToDoubleFunction share) {
        return MathEx.sum(reweighted(share).weights());
    }

    /** At most this many distinct points that stand for all, by systematic resampling; none if there is no weight. */
    public WeightedSample thinned(int count, UniformRandomProvider random) {
        int[] offspring = offspring(count, random);
        int[] kept = Indices.where(size(), i -> offspring[i] > 0);
        double[] shares = Vectors.tabulate(kept.length, k -> (double) offspring[kept[k]] / count);
        return new WeightedSample(MathEx.slice(points, kept), shares);
    }

    /** How often systematic resampling to this many points picks each. */
    public int[] offspring(int count, UniformRandomProvider random) {
        double spacing = MathEx.sum(weights) / count;
        int[] offspring = new int[size()];
        double reached = random.nextDouble();
        for (int i = 0; i < size() && spacing > 0; i++) {
            int before = (int) reached;
            reached += weights[i] / spacing;
            offspring[i] = (int) reached - before;
        }
        return offspring;
    }

    /** Divides the weights by p_y(μ(x)), as a histogram gives it. Every range of outputs then weighs the same. */
    public WeightedSample byRarity(double[] means) {
        double least = MathEx.min(means);
        double width = (MathEx.max(means) - least) / RARITY_BINS;
        int[] bins = new int[means.length];
        double[] masses = new double[RARITY_BINS];
        for (int i = 0; i < bins.length; i++) {
            bins[i] = Math.min(RARITY_BINS - 1, (int) ((means[i] - least) / width));
            masses[bins[i]] += weights[i];
        }
        return reweighted(i -> 1 / masses[bins[i]]);
    }
}
