package dev.longshot.sampling;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.internal.math.LogWeights;
import dev.longshot.sampling.internal.population.InverseDistribution;
import java.util.Arrays;
import org.apache.commons.rng.UniformRandomProvider;
import org.junit.jupiter.api.Test;

class ResamplerTest {
    @Test
    void systematicCountsKeepThePopulationAndRoundEachWeight() {
        UniformRandomProvider random = Seed.of(1).random();
        for (int trial = 0; trial < 2_000; trial++) {
            double scale = Math.pow(10, random.nextInt(-2, 4));
            double[] weights = new LogWeights(random.doubles(random.nextInt(1, 60))
                            .map(u -> scale * u - 2_000)
                            .toArray())
                    .relative();
            int[] counts = Resampler.systematic().offspring(weights, random);
            assertEquals(weights.length, Arrays.stream(counts).sum());
            for (int i = 0; i < counts.length; i++) {
                assertTrue(Math.abs(counts[i] - weights[i]) < 1);
            }
        }
    }

    @Test
    void evenPointsAreCountedAsAnyOthersAre() {
        UniformRandomProvider random = Seed.of(2).random();
        for (int trial = 0; trial < 20_000; trial++) {
            // Few distinct weights make sums that fall exactly on a point.
            boolean ties = random.nextBoolean();
            double[] weights = new LogWeights(random.doubles(random.nextInt(1, 12))
                            .map(u -> u < 0.3 ? Double.NEGATIVE_INFINITY : ties ? 0 : 3 * u)
                            .toArray())
                    .relative();
            for (double offset : new double[] {0, 0.5, Math.nextDown(1.0), random.nextDouble()}) {
                assertArrayEquals(
                        InverseDistribution.count(weights, point -> point + offset),
                        InverseDistribution.countEven(weights, offset));
            }
        }
    }
}
