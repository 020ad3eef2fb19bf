package dev.longshot.models.design;

import static org.junit.jupiter.api.Assertions.assertEquals;

import org.apache.commons.statistics.distribution.NormalDistribution;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class InputTest {
    @ParameterizedTest
    @ValueSource(doubles = {1, 5, 8, 10, 20})
    void aFarTailKeepsItsQuantiles(double cut) {
        NormalDistribution normal = NormalDistribution.of(0, 1);
        Input upper = Input.normal("x", 0, 1).truncated(cut, Double.POSITIVE_INFINITY);
        Input lower = Input.normal("x", 0, 1).truncated(Double.NEGATIVE_INFINITY, -cut);
        for (int score = -4; score <= 4; score++) {
            double share = normal.survivalProbability(upper.quantile(score)) / normal.survivalProbability(cut);
            assertEquals(normal.survivalProbability(score), share, 1e-8);
            assertEquals(-upper.quantile(score), lower.quantile(-score), 1e-8);
        }
    }
}
