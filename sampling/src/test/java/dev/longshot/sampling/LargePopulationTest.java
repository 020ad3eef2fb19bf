package dev.longshot.sampling;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.longshot.dynamics.Lorenz96;
import dev.longshot.dynamics.OrnsteinUhlenbeck;
import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.internal.population.Parentage;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.statistics.distribution.NormalDistribution;
import org.junit.jupiter.api.Test;

/** Populations that are cut into parts. */
class LargePopulationTest {
    @Test
    void offspringFollowTheirParentsInOrder() {
        assertArrayEquals(
                new int[] {1, 1, 3, 4, 4, 4},
                Parentage.of(new int[] {0, 2, 0, 1, 3, 0}).parents());
        assertArrayEquals(new int[0], Parentage.of(new int[] {0, 0}).parents());
    }

    @Test
    void everyCloneIsPerturbedOnceWithNoiseOfItsOwn() {
        // The second family spans two whole parts.
        int[] offspring =
                IntStream.range(0, 10_000).map(i -> i == 1 ? 20_000 : i % 3).toArray();
        Parentage parentage = Parentage.of(offspring);
        Population.Offspring<double[]> made =
                new Population.Offspring<>(new Solver<>(Lorenz96.standard(), Workers.of(3)), parentage);
        List<double[]> states = made.copied(IntStream.range(0, offspring.length)
                .mapToObj(i -> new double[] {0, i})
                .toList());
        assertArrayEquals(
                parentage.parents(),
                states.stream().mapToInt(state -> (int) state[1]).toArray());
        List<Clones> clones = made.perturb(states, new double[states.size()], Cloner.gaussian(1), false, 0, Seed.of(1));
        long extras =
                Arrays.stream(offspring).map(count -> Math.max(0, count - 1)).sum();
        assertEquals(List.of(extras), clones.stream().map(Clones::count).toList());
        assertEquals(
                extras,
                states.stream()
                        .mapToDouble(state -> state[0])
                        .filter(x -> x != 0)
                        .distinct()
                        .count());
    }

    /** Four standard errors: a false alarm once in 10,000 seeds. */
    @Test
    void threadsChangeNothingAndTheAnswerIsExact() {
        Score<double[]> score = new Score<>() {
            @Override
            public double[] evaluate(double time, List<? extends double[]> states, double[] observables, Seed seed) {
                UniformRandomProvider random = seed.random();
                return Arrays.stream(observables)
                        .map(x -> time * x + 0.1 * random.nextDouble())
                        .toArray();
            }

            @Override
            public boolean separable() {
                return true;
            }
        };
        List<Estimate> found = Stream.of(1, 3)
                .map(threads -> Splitting.of(OrnsteinUhlenbeck.standard())
                        .particles(30_000)
                        .replicates(1)
                        .selections(15)
                        .weights((side, pilot) -> score)
                        .workers(Workers.of(threads))
                        .estimate(Event.above(2), Seed.of(2))
                        .estimates()
                        .get(0))
                .toList();
        assertEquals(found.get(0), found.get(1));
        assertEquals(
                NormalDistribution.of(0, Math.sqrt((1 - Math.exp(-4)) / 2)).survivalProbability(2),
                found.get(0).probability(),
                4 * found.get(0).standardError());
    }
}
