package dev.longshot.sampling;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.dynamics.Lorenz96;
import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.Simulator;
import java.util.Arrays;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.DoubleFunction;
import java.util.function.IntFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SplittingTest {
    private static final Splitting<double[]> OU = Splitting.of(Exact.OU).selections(15);

    @Test
    void theExactTailIsThePublishedOne() {
        assertEquals(9.2595e-6, Exact.ouTail(3), 1e-10);
    }

    /** A bias of order 1/N, which a wrong normaliser gives, would be tens of percent at these sizes. */
    @ParameterizedTest
    @CsvSource({"2, 1, 1", "5, 2, 1.5", "20, 3, 2"})
    void isUnbiasedEvenWithAFewParticles(int particles, double c, double level) {
        Tail tail = OU.selections(7)
                .particles(particles)
                .replicates(400_000 / particles)
                .weights(Weights.fixed(c))
                .estimate(Event.above(level), Seed.of(1));
        Exact.assertAgrees(Exact.ouTail(level), tail.estimates().get(0), 0.025);
    }

    @Test
    void reachesFarBeyondMonteCarloWithRarePathWeights() {
        Tail tail = OU.selections(31)
                .particles(1_000)
                .replicates(500)
                .weights(Weights.rarePath(1.6))
                .estimate(Event.above(2, 3), Seed.of(2));
        Exact.assertAgrees(Exact.ouTail(2), tail.estimates().get(0), 0.015);
        Exact.assertAgrees(Exact.ouTail(3), tail.estimates().get(1), 0.06);
        assertEquals(2_000L * 32, tail.setupSteps());
        assertEquals(500_000L * 32, tail.estimatorSteps());
    }

    @Test
    void findsLowerTails() {
        Tail tail = OU.particles(500)
                .replicates(200)
                .weights(Weights.rarePath(-1.5))
                .estimate(Event.below(-2), Seed.of(3));
        Exact.assertAgrees(Exact.ouTail(2), tail.estimates().get(0), 0.04);
    }

    @Test
    void scoresFarOutsideTheRangeOfExpChangeNothing() {
        Splitting<double[]> small = OU.particles(50).replicates(20);
        DoubleFunction<Double> shiftedBy = shift -> small.weights((Weights<double[]>)
                        (side, pilot) -> (time, states, observables, seed) -> Arrays.stream(observables)
                                .map(q -> 2 * q + shift * time)
                                .toArray())
                .estimate(Event.above(1), Seed.of(4))
                .estimates()
                .get(0)
                .probability();
        assertEquals(shiftedBy.apply(0), shiftedBy.apply(-16_000), 1e-9);
    }

    @Test
    void aConstantScoreIsPlainMonteCarlo() {
        Tail tail = OU.particles(40).replicates(1_000).weights(Weights.fixed(0)).estimate(Event.above(1), Seed.of(5));
        for (Replicate replicate : tail.replicates()) {
            assertEquals(Math.rint(replicate.probabilities()[0] * 40), replicate.probabilities()[0] * 40, 1e-12);
            assertTrue(replicate.selections().stream().allMatch(selection -> selection.pruned() == 0));
        }
        Exact.assertAgrees(Exact.ouTail(1), tail.estimates().get(0), 0.02);
    }

    @Test
    void aScoreThatIsNotFiniteStopsTheRun() {
        Splitting<double[]> broken =
                OU.weights((Weights<double[]>) (side, pilot) -> (time, states, observables, seed) ->
                        Arrays.stream(observables).map(Math::log).toArray());
        String message = assertThrows(IllegalStateException.class, () -> broken.estimate(Event.above(1), Seed.of(1)))
                .getMessage();
        assertTrue(message.contains("score") && message.contains("NaN"), message);
    }

    @Test
    void anUnreachedOrBarelyReachedLevelIsNotReliable() {
        List<Estimate> found = OU.particles(10)
                .replicates(5)
                .weights(Weights.fixed(2))
                .estimate(Event.above(1, 50), Seed.of(6))
                .estimates();
        assertTrue(found.get(0).doubts().get(0).contains("ancestors carry"));
        assertTrue(found.get(1).doubts().get(0).contains("not reached"));
        assertEquals(1, found.get(1).upper());
    }

    /** 700 particles span several batches, so that threads share a replicate too. */
    @Test
    void threadsAndLaterReplicatesChangeNoBit() {
        Splitting<double[]> lorenz = Splitting.of(Lorenz96.standard())
                .particles(700)
                .weights(Weights.rarePath(1_300))
                .cloner(Cloner.gaussian(0.871));
        Tail one = lorenz.replicates(3).workers(Workers.of(1)).estimate(Event.above(1_300, 1_500), Seed.of(7));
        Tail many = lorenz.replicates(5).workers(Workers.of(8)).estimate(Event.above(1_300, 1_500), Seed.of(7));
        for (int i = 0; i < 3; i++) {
            assertArrayEquals(
                    one.replicates().get(i).probabilities(),
                    many.replicates().get(i).probabilities());
            assertEquals(
                    one.replicates().get(i).selections(),
                    many.replicates().get(i).selections());
        }
    }

    @Test
    void randomCloningMatchesThePublishedTailOfLorenz96() {
        Tail tail = Splitting.of(Lorenz96.standard())
                .particles(1_000)
                .weights(Weights.rarePath(1_300))
                .cloner(Cloner.gaussian(0.871))
                .estimate(Event.above(1_560), Seed.of(42));
        Exact.assertAgrees(2.72e-3, tail.estimates().get(0), 0.05);
    }

    @Test
    void opaqueStatesAreReleasedAndNeverOutnumberThePopulation() {
        Set<StringBuilder> live = Collections.newSetFromMap(new IdentityHashMap<>());
        AtomicInteger most = new AtomicInteger();
        Simulator<StringBuilder> coins = new Simulator<>() {
            @Override
            public int steps() {
                return 20;
            }

            @Override
            public double timeStep() {
                return 1;
            }

            @Override
            public StringBuilder start(Seed seed) {
                return copy(new StringBuilder());
            }

            @Override
            public void advance(List<StringBuilder> states, int from, int to, IntFunction<Seed> noise) {
                for (int i = 0; i < states.size(); i++) {
                    states.get(i).append("h".repeat((int) noise.apply(i)
                            .random()
                            .ints(to - from, 0, 2)
                            .sum()));
                }
            }

            @Override
            public double observe(StringBuilder state) {
                assertTrue(live.contains(state));
                return state.length();
            }

            @Override
            public StringBuilder copy(StringBuilder state) {
                StringBuilder copy = new StringBuilder(state);
                live.add(copy);
                most.accumulateAndGet(live.size(), Math::max);
                return copy;
            }

            @Override
            public void release(StringBuilder state) {
                assertTrue(live.remove(state));
            }
        };
        Tail tail = Splitting.of(coins)
                .workers(Workers.of(1))
                .replicates(400)
                .weights(Weights.fixed(2))
                .estimate(Event.above(18), Seed.of(8));
        Exact.assertAgrees(211.0 / (1 << 20), tail.estimates().get(0), 0.03);
        assertEquals(Set.of(), live);
        assertEquals(100, most.get());
    }
}
