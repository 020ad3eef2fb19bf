package dev.longshot.sampling;

import dev.longshot.sampling.internal.population.InverseDistribution;
import org.apache.commons.rng.UniformRandomProvider;

/** Turns weights into whole numbers of offspring. */
public interface Resampler {
    /**
     * Each particle's number of offspring. For an unbiased estimate, its expectation must be the particle's weight.
     *
     * @param weights the weights over their mean
     * @return counts from 0, which add up to the number of weights
     */
    int[] offspring(double[] weights, UniformRandomProvider random);

    /** Evenly spaced points with one random offset: every count is its weight, rounded up or down. */
    static Resampler systematic() {
        return (weights, random) -> InverseDistribution.countEven(weights, random.nextDouble());
    }

    /** One random point in each equal stretch of the weights. */
    static Resampler stratified() {
        return (weights, random) -> InverseDistribution.count(weights, point -> point + random.nextDouble());
    }

    /** Independent draws. It prunes over a third of the particles even where the weights are nearly equal. */
    static Resampler multinomial() {
        return (weights, random) -> {
            double[] points = random.doubles(weights.length)
                    .map(u -> u * weights.length)
                    .sorted()
                    .toArray();
            return InverseDistribution.count(weights, point -> points[point]);
        };
    }
}
