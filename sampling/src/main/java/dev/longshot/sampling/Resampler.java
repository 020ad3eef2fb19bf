package dev.longshot.sampling;

import org.apache.commons.rng.UniformRandomProvider;

/** Turns weights into whole numbers of offspring. */
public interface Resampler {
    /**
     * Each particle's number of offspring. For an unbiased estimate, its expectation must be the particle's weight.
     *
     * @param weights the weights over their mean
     */
    int[] offspring(double[] weights, UniformRandomProvider random);

    /** Evenly spaced points with one random offset: every count is its weight, rounded up or down. */
    static Resampler systematic() {
        return (weights, random) -> {
            double offset = random.nextDouble();
            return Comb.count(weights, point -> point + offset);
        };
    }
}
