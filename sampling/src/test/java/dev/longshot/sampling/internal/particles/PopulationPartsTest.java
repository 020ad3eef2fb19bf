package dev.longshot.sampling.internal.particles;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.internal.along.FamilyErrors;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.plan.Bounds;
import dev.longshot.sampling.internal.problem.PerformanceFunction;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.junit.jupiter.api.Test;

/** The algorithms of one population, each by itself. Statistical tolerances are at least four standard errors. */
class PopulationPartsTest {
    /** Independent runs of x' = 0.8x + noise, with unit variance. */
    private static double[][] autoregressive(int runs, int times) {
        ContinuousSampler normal = PerformanceFunction.normal(Seed.of(1));
        return Stream.generate(() -> DoubleStream.iterate(normal.sample(), x -> 0.8 * x + 0.6 * normal.sample())
                        .limit(times)
                        .toArray())
                .limit(runs)
                .toArray(double[][]::new);
    }

    @Test
    void theRegressionFindsEachLeadsSlopeAndIgnoresNoise() {
        double[][] series = autoregressive(60, 300);
        ContinuousSampler noise = PerformanceFunction.normal(Seed.of(2));
        double[][][] predictors = Arrays.stream(series)
                .map(run -> Arrays.stream(run)
                        .mapToObj(x -> new double[] {x, noise.sample(), noise.sample(), noise.sample(), 7})
                        .toArray(double[][]::new))
                .toArray(double[][][]::new);

        LaggedRegression fit = LaggedRegression.of(predictors, series, 10, 0);

        assertArrayEquals(new double[] {0.8, 0, 0, 0, 0}, fit.slopes()[0], 0.02);
        assertArrayEquals(new double[] {0.512, 0, 0, 0, 0}, fit.slopes()[2], 0.05);
        assertTrue(fit.reach() >= 6 && fit.reach() <= 12, () -> "a reach of " + fit.reach());
    }

    @Test
    void stationarityTellsATransientFromChance() {
        double[][] runs = autoregressive(30, 300);
        double[][] decaying =
                Vectors.mapRows(runs, run -> Vectors.tabulate(run.length, time -> run[time] + (time < 55 ? 3 : 0)));

        assertEquals(0, Stationarity.of(runs, 0.5).transientTime());
        assertEquals(0.5 * 4.1, Stationarity.of(runs, 0.5).integralTime(), 0.8);
        assertEquals(0.5 * 60, Stationarity.of(decaying, 0.5).transientTime());
    }

    @Test
    void offspringFillThePopulationAndNeverExceedIt() {
        double[] logs = PerformanceFunction.normal(Seed.of(3)).samples(500).toArray();

        for (double size : new double[] {60, 500, 4_000}) {
            double total = Arrays.stream(Offspring.expected(
                            new double[500], new Importance.Logs(logs), size, Double.NEGATIVE_INFINITY))
                    .sum();
            assertTrue(total <= size && total > 0.97 * size, () -> total + " of " + size);
        }
        assertArrayEquals(
                new double[] {1, 1, 1},
                Offspring.expected(
                        new double[3], new Importance.Logs(new double[] {0.1, 0, -0.1}), 3, Double.NEGATIVE_INFINITY));
    }

    /** On a law's own quantiles, each fit gives its tail back. */
    @Test
    void theExtremeValueFitsKnowTheirOwnLaws() {
        double[] gev = Vectors.tabulate(20_000, i -> 3 + 2 * (1 - Math.pow(-Math.log((i + 0.5) / 20_000), 0.1)) / 0.1);
        double[] pareto = Vectors.tabulate(20_000, i -> (Math.pow(1 - (i + 0.5) / 20_000, -0.2) - 1) / 0.2);

        assertEquals(1, ExtremeValues.gev(gev).applyAsDouble(3 + 2 * (1 - Math.pow(1e-4, 0.1)) / 0.1) / 1e-4, 0.05);
        assertEquals(1, ExtremeValues.pareto(pareto).applyAsDouble((Math.pow(1e-4, -0.2) - 1) / 0.2) / 1e-4, 0.05);
    }

    @Test
    void aFewFamiliesLeaveOnlyABound() {
        Estimate common = FamilyErrors.of(1, Vectors.tabulate(64, group -> group < 16 ? 4e-3 : 0));
        Estimate rare = FamilyErrors.of(2, Vectors.tabulate(64, group -> group < 2 ? 1e-15 : 0));

        List<Estimate> honest = Bounds.honest(Event.Side.UPPER, List.of(common, rare), level -> 0.1);

        assertEquals(1e-3 * Math.sqrt(3.0 / 63), common.standardError(), 1e-12);
        assertEquals(common, honest.get(0));
        assertEquals(
                List.of(0.0, common.upper()),
                List.of(honest.get(1).lower(), honest.get(1).upper()));
        assertEquals(1, Bounds.honest(rare).upper());
    }
}
