package dev.longshot.dynamics;

import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;

/** Where a noise-driven kernel gets its standard normal values. */
interface Kicks {
    /** Fills in those of one particle's next step. Steps are counted from 0 in each call of the kernel, and come in order. */
    void fill(int particle, int step, double[] values);

    /** Draws from each particle's own stream. */
    static Kicks drawn(int particles, IntFunction<Seed> seeds) {
        List<? extends ContinuousSampler> samplers = IntStream.range(0, particles)
                .mapToObj(i ->
                        ZigguratSampler.NormalizedGaussian.of(seeds.apply(i).random()))
                .toList();
        return (particle, step, values) -> {
            ContinuousSampler normal = samplers.get(particle);
            for (int j = 0; j < values.length; j++) {
                values[j] = normal.sample();
            }
        };
    }

    /** Reads each particle's noise, one step after another. */
    static Kicks given(List<double[]> noises) {
        return (particle, step, values) ->
                System.arraycopy(noises.get(particle), step * values.length, values, 0, values.length);
    }
}
