package dev.longshot.sampling;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.dynamics.Burgers;
import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The Burgers values come from an independent implementation of the same scheme. */
class InstantonTest {
    private static final Burgers BURGERS = Burgers.standard();
    private static final Workers WORKERS = Workers.allCores();

    @Test
    void actionsAndMultipliersAreTheKnownOnes() {
        List<Instanton> found = new Instantons(BURGERS, WORKERS).solve(List.of(5.0, -46.0, -12.0, 3.0, -1.0, 0.0));
        assertTrue(found.stream()
                .allMatch(instanton ->
                        instanton.converged() && instanton.controls().size() == 1));
        assertArrayEquals(
                new double[] {44.4759, 61.6908, 8.78953, 11.2794, 0.26642, 0},
                found.stream().mapToDouble(Instanton::action).toArray(),
                1e-4);
        assertArrayEquals(
                new double[] {24.0923, -2.07410, -1.00389, 9.99165, -0.42726, 0},
                found.stream().mapToDouble(Instanton::multiplier).toArray(),
                1e-4);
        assertEquals(
                27.339,
                new Instantons(Burgers.of(64, 0.5, 576, 6, 0.5, Burgers.Scheme.EXPONENTIAL), WORKERS)
                        .solve(List.of(-30.0))
                        .get(0)
                        .action(),
                1e-3);
    }

    /** Summed by parts, h·g is λ v_x(0, T) − ½ dt Σ ⟨∂p, v²⟩, where v is the run's departure from the instanton. */
    @ParameterizedTest
    @ValueSource(doubles = {-46, -12, 3})
    void theTwoFormsOfTheWeightAgree(double value) {
        Instanton instanton =
                new Instantons(BURGERS, WORKERS).solve(List.of(value)).get(0);
        double[] h = instanton.controls().get(0);
        double[] g = ZigguratSampler.NormalizedGaussian.of(Seed.of(1).random())
                .samples(h.length)
                .toArray();
        double[][] centre = BURGERS.path(h);
        double[][] run = BURGERS.path(
                IntStream.range(0, h.length).mapToDouble(i -> h[i] + g[i]).toArray());
        double dt = BURGERS.timeStep();
        double quadratic = 0;
        for (int n = 0; n < 576; n++) {
            for (int j = 0; j < 64; j++) {
                double slope = 0;
                for (int k = 1; k <= 21; k++) {
                    slope -= 2
                            * k
                            * h[42 * n + 2 * k - 1]
                            / Math.sqrt(dt / (k * k * k))
                            * Math.cos(2 * Math.PI * k * j / 64);
                }
                quadratic += dt / 2 * slope * Math.pow(run[n][j] - centre[n][j], 2) / 64;
            }
        }
        assertEquals(
                Vectors.dot(h, g),
                instanton.multiplier() * (BURGERS.observe(run[576]) - BURGERS.observe(centre[576])) - quadratic,
                1e-5);
    }

    @Test
    void matchesAnExactTailAtOneInTenToTheTwenty() {
        List<Estimate> found =
                new InstantonSampling(Exact.OU, 10_000, 10, WORKERS).estimate(Event.above(6.49, -0.5), Seed.of(1));
        assertEquals(1e-20, Exact.ouTail(6.49), 1e-21);
        Exact.assertAgrees(Exact.ouTail(6.49), found.get(0), 0.015);
        Exact.assertAgrees(1 - Exact.ouTail(0.5), found.get(1), 0.003);
    }

    @Test
    @Tag("long")
    void burgersDensitiesAreTheKnownOnes() {
        for (double[] known : new double[][] {{-46, 7.42e-30}, {-3, 1.856e-2}}) {
            Instanton instanton =
                    new Instantons(BURGERS, WORKERS).solve(List.of(known[0])).get(0);
            Exact.assertAgrees(
                    known[1] / 2,
                    new InstantonSampling(BURGERS, 1_000, 12, WORKERS)
                            .around(instanton, List.of(Window.around(known[0], 0.5)), Seed.of(1))
                            .estimates()
                            .get(0),
                    0.15);
        }
    }

    @Test
    void hybridMonteCarloMatchesAnExactTail() {
        List<Instanton> ladder = HybridMonteCarlo.ladder(
                Exact.OU,
                new Instantons(Exact.OU, WORKERS)
                        .solve(IntStream.rangeClosed(1, 16)
                                .mapToObj(i -> i / 4.0)
                                .toList()));
        Reweighted found = new HybridMonteCarlo(Exact.OU, 20_000, WORKERS)
                .estimate(ladder, List.of(Window.tail(Event.Side.UPPER, 4)), Seed.of(1));
        Exact.assertAgrees(Exact.ouTail(4), found.estimates().get(0), 0.05);
        assertTrue(found.estimates().get(0).reliable());
    }

    @Test
    void runsThatBlowUpAreCountedAndDoubted() {
        Burgers wild = Burgers.of(64, 0.05, 576, 6, 3, Burgers.Scheme.INTEGRATING_FACTOR);
        Reweighted found = new InstantonSampling(wild, 500, 1, WORKERS)
                .around(Instanton.none(wild), List.of(Window.tail(Event.Side.LOWER, -20)), Seed.of(1));
        assertTrue(found.blowUps() > 0);
        assertTrue(found.estimates().get(0).doubts().toString().contains(found.blowUps() + " runs blew up"));
    }

    @Test
    void aFewDominantWeightsAreDoubted() {
        Instanton far = new Instantons(Exact.OU, WORKERS).solve(List.of(4.0)).get(0);
        assertTrue(new InstantonSampling(Exact.OU, 2_000, 1, WORKERS)
                .around(far, List.of(Window.tail(Event.Side.UPPER, 1)), Seed.of(1))
                .estimates()
                .get(0)
                .doubts()
                .toString()
                .contains("a few weights dominate"));
    }
}
