package dev.longshot.models.gan;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.datasets.Snapshots;
import dev.longshot.dynamics.Seed;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.junit.jupiter.api.Test;

class ConditionalMomentsTest {
    /**
     * Given their variance Q, two unit-variance normal values that start far apart are m ∓ √Q, where their mean m is
     * independent of Q and has the variance ½.
     */
    @Test
    void matchTheExactMomentsOfANormalPair() {
        UniformRandomProvider random = Seed.of(1).random();
        ContinuousSampler normal = ZigguratSampler.NormalizedGaussian.of(random);
        double[][][] pairs = Stream.generate(() -> new double[][] {{normal.sample(), 10 + normal.sample()}})
                .limit(20_000)
                .toArray(double[][][]::new);
        TrainingSet data = new TrainingSet(
                Fixtures.unevenNoise(2, StatUtils::populationVariance), Snapshots.holdingOut(pairs, 0.1), Seed.of(2));

        ConditionalMoments moments = ConditionalMoments.from(
                ConditionalMoments.fit(data, 800, Seed.of(3), Fixtures.WORKERS).archive());

        for (double half : new double[] {4, 5, 6}) {
            assertArrayEquals(new double[] {5 - half, 5 + half}, moments.mean(half * half), 0.06);
            assertArrayEquals(new double[] {Math.sqrt(0.5), Math.sqrt(0.5)}, moments.deviation(half * half), 0.05);
        }
    }

    @Test
    void onlyAnEnergyOrAVarianceIsTakenForOne() {
        assertFalse(Fixtures.data(Fixtures.unevenNoise(4, StatUtils::max), 40).quadratic());
        assertTrue(Fixtures.data(Fixtures.unevenNoise(4, StatUtils::populationVariance), 40)
                .quadratic());
    }
}
