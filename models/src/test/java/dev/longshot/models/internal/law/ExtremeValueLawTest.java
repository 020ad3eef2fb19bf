package dev.longshot.models.internal.law;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.longshot.models.design.Input;
import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.NormalTail;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ExtremeValueLawTest {
    @Test
    void theQuantilesAreThoseOfTheFormulas() {
        double tail = NormalTail.probability(6);
        assertEquals(
                2 + 0.25 * (Math.pow(-Math.log1p(-tail), -0.2) - 1) / 0.2,
                Input.gev("a", 2, 0.25, 0.2).quantile(6),
                1e-9);
        assertEquals(
                Input.gumbel("a", 2, 3).quantile(-2), Input.gev("a", 2, 3, 0).quantile(-2), 1e-12);
        assertEquals(
                1 + 2 * (Math.pow(tail, -0.5) - 1) / 0.5,
                Input.pareto("a", 1, 2, 0.5).quantile(6),
                1e-6);
        assertEquals(5, Input.pareto("a", 1, 2, -0.5).upper(), 1e-12);
        assertEquals(10, Input.loguniform("a", 1, 100).quantile(0), 1e-12);
    }

    @ParameterizedTest
    @ValueSource(doubles = {-0.4, 0, 0.15})
    void theMomentsAndTheDensityAgreeWithTheQuantiles(double shape) {
        for (ExtremeValueLaw law : List.of(new ExtremeValueLaw(true, shape), new ExtremeValueLaw(false, shape))) {
            int count = 200_000;
            double[] values = Vectors.tabulate(count, i -> law.inverseCumulativeProbability((i + 0.5) / count));
            assertEquals(law.getMean(), Moments.mean(values), 1e-3);
            assertEquals(law.getVariance(), Moments.variance(values), 0.01 * law.getVariance());
            assertEquals(0.3, law.survivalProbability(law.inverseSurvivalProbability(0.3)), 1e-12);
            assertEquals(law.probability(0.7 - 1e-6, 0.7 + 1e-6) / 2e-6, law.density(0.7), 1e-8);
        }
    }
}
