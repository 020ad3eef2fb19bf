package dev.longshot.sampling.internal.draws;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.math.NormalTail;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.problem.PerformanceFunction;
import dev.longshot.sampling.internal.reliability.LimitState;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.statistics.distribution.BinomialDistribution;
import org.apache.commons.statistics.distribution.ChiSquaredDistribution;
import org.junit.jupiter.api.Test;

/** Each comparison of an estimate allows 4.5 standard errors: a false alarm for about 1 seed in 30,000 in all. */
class CauseSearchTest {
    private static final Workers WORKERS = Workers.of(1);

    private static PerformanceFunction function(int count, ToDoubleFunction<double[]> height) {
        return PerformanceFunction.of(
                new LimitState(count, runs -> Vectors.of(runs, height), draws -> draws), Event.Side.UPPER, 16);
    }

    private static CauseSearch.Found search(PerformanceFunction system, int allowance) {
        return new CauseSearch(system, 1, List.of(), 0, allowance, Seed.of(1), WORKERS).all();
    }

    private static double tree(double[] z) {
        return z[0] < -5
                        || (z[3] > 3 && z[7] > 4)
                        || IntStream.range(10, 15).filter(i -> z[i] > 2.8).count() >= 3
                ? 1
                : 0;
    }

    @Test
    void itListsTheMinimalCutSetsOfAFaultTreeWithinItsAllowance() {
        AtomicInteger calls = new AtomicInteger();
        CauseSearch.Found found = search(function(20, z -> calls.incrementAndGet() > 0 ? tree(z) : 0), 4_000);
        assertEquals(
                List.of(1L, 1L, 10L),
                IntStream.of(1, 2, 3)
                        .mapToObj(size -> found.causes().stream()
                                .filter(cause -> cause.draws().length == size)
                                .count())
                        .toList());
        assertArrayEquals(new double[] {-5}, found.causes().get(0).bounds(), 0.07);
        assertTrue(found.complete() && found.causes().stream().allMatch(Cause::sudden));
        assertEquals(calls.get(), found.runs());
        assertTrue(found.runs() <= 4_000);
    }

    @Test
    void aRunThatRaisesAnExceptionHidesNoOther() {
        CauseSearch.Found found = search(
                function(6, z -> {
                    if (z[1] < -6) {
                        throw new ArithmeticException("out of range");
                    }
                    return z[2] > 7.6 ? 1 : 0;
                }),
                1_000);
        assertArrayEquals(new int[] {2}, found.causes().get(0).draws());
    }

    @Test
    void itFollowsAResonanceThatNoSingleDrawTakesToTheEvent() {
        CauseSearch.Found found =
                search(function(3, z -> (z[0] + 3 / (1 + Math.pow((z[1] + 3.8) / 0.02, 2))) / 5), 1_000);
        assertEquals(-3.8, found.peaks().get(0).at(), 0.005);
        assertTrue(found.causes().stream().anyMatch(cause -> Arrays.equals(cause.draws(), new int[] {0, 1})));
    }

    /** A surrogate hides the part of the event that it knows, which here is all that lies three deviations out. */
    @Test
    void itFollowsAResonanceWhoseFarPartIsHidden() {
        CauseSearch.Found found = search(
                function(3, z -> z[0] > 3 ? Double.NaN : (z[0] + 3.2 / (1 + Math.pow((z[1] + 3.8) / 0.02, 2))) / 5),
                300);
        assertTrue(found.causes().stream().anyMatch(cause -> Arrays.equals(cause.draws(), new int[] {0, 1})));
    }

    @Test
    void theMixtureAboutTheCausesGivesExactAnswers() {
        double three = BinomialDistribution.of(5, NormalTail.probability(2.8)).survivalProbability(2);
        assertAnswers(
                NormalTail.probability(5) + NormalTail.probability(3) * NormalTail.probability(4) + three,
                function(20, CauseSearchTest::tree));
        assertAnswers(
                ChiSquaredDistribution.of(50).survivalProbability(180), function(50, z -> Vectors.dot(z, z) / 180));
        assertAnswers(
                NormalTail.probability(4.5) + NormalTail.probability(4.6),
                function(31, z -> z[30] > 4.6 ? 2 : Arrays.stream(z, 0, 30).sum() / Math.sqrt(30) / 4.5));
    }

    private static void assertAnswers(double exact, PerformanceFunction system) {
        assertAnswers(exact, system, search(system, 4_000));
    }

    private static void assertAnswers(double exact, PerformanceFunction system, CauseSearch.Found searched) {
        Event event = Event.above(1);
        CauseMixture.Parts parts = new CauseFit(system, event, Seed.of(2), WORKERS)
                .of(List.of(searched), Optional.empty(), new double[0][][], 5_000)
                .value();
        Estimate found = new ImportanceSampling("causes", "", system, new CauseMixture(parts))
                .run(event, 500, 60, Seed.of(3), WORKERS)
                .estimates()
                .get(0);
        assertEquals(exact, found.probability(), 4.5 * found.standardError());
        assertTrue(found.reliable() && found.standardError() < 0.07 * exact, found::toString);
    }

    @Test
    void twoRoutesAtOnceKeepExactWeights() {
        List<double[]> bursts = IntStream.range(0, 10)
                .mapToObj(k -> Vectors.tabulate(20, i -> i == k || i == k + 1 ? 2 : 0))
                .toList();
        Superposition both = new Superposition(Mixture.about(List.of(bursts), 20));
        Estimate found = new ImportanceSampling("mixture", "", function(20, z -> z[0] + z[1] + z[5] + z[6]), both)
                .run(Event.above(7), 500, 60, Seed.of(4), WORKERS)
                .estimates()
                .get(0);
        assertEquals(NormalTail.probability(3.5), found.probability(), 4.5 * found.standardError());
        assertTrue(found.standardError() < 0.1 * found.probability());
    }

    @Test
    void aGateWhoseKnownSetsDoNotOverlapIsStillCoveredWhole() {
        double[] bounds = {3, 3, 3};
        List<Cause> known =
                List.of(new Cause(new int[] {0, 1, 2}, bounds, 1), new Cause(new int[] {3, 4, 5}, bounds, 1));
        PerformanceFunction gate =
                function(6, z -> Arrays.stream(z).filter(draw -> draw > 3).count() >= 3 ? 1 : 0);
        assertAnswers(
                BinomialDistribution.of(6, NormalTail.probability(3)).survivalProbability(2),
                gate,
                new CauseSearch.Found(known, List.of(), 0, true, true, 0));
    }

    @Test
    void aLargeGateCountsThoughEachOfItsSetsIsNegligible() {
        assertAnswers(
                NormalTail.probability(5)
                        + BinomialDistribution.of(18, NormalTail.probability(2.45))
                                .survivalProbability(4),
                function(
                        19,
                        z -> z[18] > 5
                                        || Arrays.stream(z, 0, 18)
                                                        .filter(draw -> draw > 2.45)
                                                        .count()
                                                >= 5
                                ? 1
                                : 0));
    }
}
