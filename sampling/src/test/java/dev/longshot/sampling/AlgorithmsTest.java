package dev.longshot.sampling;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.internal.math.Moments;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.statistics.distribution.NormalDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Every variant of the splitter against the exact tail of Ornstein-Uhlenbeck. */
class AlgorithmsTest {
    private static final Splitting<double[]> OU =
            Splitting.of(Exact.OU).selections(15).weights(Weights.fixed(2.5));

    static Stream<Arguments> resampling() {
        return Stream.of(Resampler.systematic(), Resampler.stratified(), Resampler.multinomial())
                .flatMap(scheme -> Stream.of(1.0, 0.5, 0.0).map(below -> Arguments.of(scheme, below)));
    }

    @ParameterizedTest
    @MethodSource("resampling")
    void alwaysSometimesAndNeverResamplingAreAllUnbiased(Resampler scheme, double below) {
        Tail tail = OU.particles(20).replicates(8_000).resampler(scheme, below).estimate(Event.above(1.5), Seed.of(1));
        Exact.assertAgrees(Exact.ouTail(1.5), tail.estimates().get(0), 0.03);
        double resampled = tail.replicates().stream()
                        .flatMap(run -> run.selections().stream())
                        .filter(selection -> selection.pruned() > 0)
                        .count()
                / (15.0 * 8_000);
        assertTrue(
                below == 0 ? resampled == 0 : below == 1 ? resampled > 0.9 : resampled > 0.1 && resampled < 0.7,
                () -> "" + resampled);
    }

    @Test
    void theNonInteractingAlgorithmIsUnbiasedAndSurvivesExtinction() {
        Tail tail = OU.interacting(false).particles(3).replicates(60_000).estimate(Event.above(1.5), Seed.of(2));
        Exact.assertAgrees(Exact.ouTail(1.5), tail.estimates().get(0), 0.02);
        assertTrue(tail.replicates().stream().anyMatch(run -> run.steps() < 3 * 16));
        assertEquals(1, tail.estimatorSteps() / (60_000.0 * 3 * 32), 0.15, "the population stays level");
    }

    @Test
    void aNonInteractingPopulationThatExplodesStopsTheRun() {
        Splitting<double[]> greedy = OU.interacting(false).weights((Weights<double[]>)
                (side, pilot) -> (time, states, observables, seed) ->
                        Arrays.stream(observables).map(q -> 100 * time).toArray());
        assertTrue(assertThrows(IllegalStateException.class, () -> greedy.estimate(Event.above(1), Seed.of(1)))
                .getMessage()
                .contains("would grow"));
    }

    /** Noise after each of 3 selections adds its variance, decayed to the horizon, to the process's own. */
    @Test
    void perturbingEveryParticleIsExactForTheNoisySystem() {
        double variance = Exact.OU_VARIANCE + 0.25 * (Math.exp(-3) + Math.exp(-2) + Math.exp(-1));
        Tail tail = OU.selections(3)
                .replicates(3_000)
                .resampler(Resampler.systematic(), 0.4)
                .cloner(Cloner.gaussian(0.5))
                .perturbAll(true)
                .estimate(Event.above(1.8), Seed.of(3));
        Exact.assertAgrees(
                NormalDistribution.of(0, Math.sqrt(variance)).survivalProbability(1.8),
                tail.estimates().get(0),
                0.02);
    }

    @Test
    void aLadderAnswersEachThresholdFromTheRungThatSuitsIt() {
        Tail tail = OU.selections(31)
                .particles(2_000)
                .replicates(100)
                .ladder(List.of(Weights.selfSimilar(-1), Weights.selfSimilar(-4.2)))
                .estimate(Event.below(-4.45, -1), Seed.of(4));
        assertEquals(List.of(1, 0), tail.rungs());
        Exact.assertAgrees(Exact.ouTail(4.45), tail.estimates().get(0), 0.2);
        Exact.assertAgrees(Exact.ouTail(1), tail.estimates().get(1), 0.01);
        assertEquals(2 * 100 * 2_000L * 32, tail.estimatorSteps());
        assertEquals((1 + 2 * Splitting.LADDER_TRIALS) * 2_000L * 32, tail.setupSteps());
    }

    @Test
    void theFluctuationPathPrunesLessThanFixedWeightsAndGivesTheExactMeanPath() {
        double[] times =
                IntStream.rangeClosed(0, 32).mapToDouble(step -> step / 16.0).toArray();
        double[] path =
                Arrays.stream(times).map(t -> 3 * Math.sinh(t) / Math.sinh(2)).toArray();
        Splitting<double[]> large = OU.selections(31).particles(10_000).replicates(20);
        Tail along = large.weights(Weights.along(times, path)).estimate(Event.above(3), Seed.of(5));
        Tail fixed = large.weights(Weights.fixedAimedAt(3)).estimate(Event.above(3), Seed.of(5));

        Exact.assertAgrees(Exact.ouTail(3), along.estimates().get(0), 0.06);
        Ancestry tree = Ancestry.pooled(along.replicates()).orElseThrow();
        assertTrue(tree.ancestors()[0]
                > 5 * Ancestry.pooled(fixed.replicates()).orElseThrow().ancestors()[0]);
        // Given the event, the end lies at 3.15 on average. The error of a point on the path is about 0.06.
        assertArrayEquals(Arrays.stream(path).map(x -> x * 3.15 / 3).toArray(), tree.meanPaths()[0], 0.25);
    }

    /** If 95% were the truth, 200 runs would cover in fewer than 178 about twice in 10,000 seeds. */
    @ParameterizedTest
    @CsvSource({"1, 3000", "20, 150"})
    void intervalsCoverTheTruth(int replicates, int particles) {
        Splitting<double[]> splitting =
                OU.weights(Weights.fixed(3)).particles(particles).replicates(replicates);
        List<Estimate> runs = IntStream.range(0, 200)
                .mapToObj(run -> splitting
                        .estimate(Event.above(2), Seed.of(6).child(run))
                        .estimates()
                        .get(0))
                .toList();
        long covering = runs.stream()
                .filter(found -> found.lower() <= Exact.ouTail(2) && Exact.ouTail(2) <= found.upper())
                .count();
        assertTrue(covering >= 178, () -> covering + " of 200");
        double stated = Math.sqrt(runs.stream()
                .mapToDouble(found -> found.standardError() * found.standardError())
                .average()
                .orElseThrow());
        assertEquals(
                1,
                stated
                        / Math.sqrt(Moments.variance(
                                runs.stream().mapToDouble(Estimate::probability).toArray())),
                0.25);
    }

    /** Weights that are too strong give such replicates, and a mean that is half the truth with a narrow interval. */
    @Test
    void replicatesThatAFewOutweighAreNotReliable() {
        Replicate usual = new Replicate(new double[] {1e-5}, new double[] {1}, 0, List.of(), Optional.empty());
        Replicate large = new Replicate(new double[] {1e-3}, new double[] {1}, 0, List.of(), Optional.empty());
        Replicate none = new Replicate(new double[] {0}, new double[] {0}, 0, List.of(), Optional.empty());
        Function<Replicate, Estimate> among = rest -> ErrorBars.ofSplitting(
                        Event.above(1),
                        IntStream.range(0, 400)
                                .mapToObj(i -> i < 30 ? large : rest)
                                .toList(),
                        100)
                .get(0);
        assertTrue(among.apply(usual).doubts().get(0).contains("of 400 replicates carry"));
        assertTrue(among.apply(none).reliable(), "30 equal hits are an ordinary count");
    }

    @Test
    void aCertainEventHasProbabilityOne() {
        Estimate found = OU.weights(Weights.fixed(0))
                .estimate(Event.above(-50), Seed.of(7))
                .estimates()
                .get(0);
        assertEquals(1, found.probability(), 1e-12);
        assertTrue(found.reliable());
    }
}
