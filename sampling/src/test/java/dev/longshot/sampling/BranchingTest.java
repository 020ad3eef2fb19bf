package dev.longshot.sampling;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.dynamics.KuramotoSivashinsky;
import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.internal.math.Moments;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class BranchingTest {
    private static final Splitting<double[]> OU =
            Splitting.of(Exact.OU).selections(4).window(0.5, 1.75).weights(Weights.fixed(2));

    @ParameterizedTest
    @CsvSource({"3.5, 1", "1, 3", "2.5, 4"})
    void growthAndTriesAreUnbiasedWithAFewParticles(double growth, int tries) {
        Splitting<double[]> splitting =
                OU.particles(4).growth(growth).tries(tries).replicates(40_000);
        Tail tail = splitting.estimate(Event.above(1.5), Seed.of(1));
        Exact.assertAgrees(Exact.ouTail(1.5), tail.estimates().get(0), 0.025);
        assertEquals(40_000 * splitting.cost(Score.none()), tail.estimatorSteps());
    }

    @Test
    void aWindowHoldsTheFirstAndLastSelections() {
        assertArrayEquals(new int[] {8, 15, 21, 28}, OU.selectionSteps());
        assertThrows(IllegalArgumentException.class, () -> OU.window(1, 2));
        assertThrows(IllegalArgumentException.class, () -> OU.window(1, 1.1).selectionSteps());
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 5, 13})
    void offspringAddUpAndFollowTheWeights(int size) {
        double[] weights = {0.1, 2.4, 0, 1.5, 1};
        double[] means = new double[weights.length];
        UniformRandomProvider random = Seed.of(1).random();
        for (int trial = 0; trial < 40_000; trial++) {
            int[] offspring = Splitter.offspring(Resampler.systematic(), weights, size, random);
            assertEquals(size, Arrays.stream(offspring).sum());
            Arrays.setAll(means, i -> means[i] + offspring[i] / 40_000.0);
        }
        // Six standard errors.
        assertArrayEquals(
                Arrays.stream(weights).map(weight -> weight * size / 5).toArray(), means, 0.015);
    }

    @Test
    void aPoolsWeightsUndoTheSelection() {
        Score<Object> tilt = Weights.fixed(2).score(Event.Side.UPPER, null);
        Pool<double[]> last = OU.particles(2_000)
                .tries(2)
                .rehearsal(tilt)
                .pools(20, Seed.of(1))
                .get(3);
        double mean = IntStream.range(0, last.weights().length)
                .mapToDouble(i -> last.weights()[i] * last.recent()[0][i])
                .sum();
        // The standard errors are about 0.02; unweighted, the mean is above 0.5.
        assertEquals(1, Arrays.stream(last.weights()).sum(), 0.1);
        assertEquals(0, mean, 0.1);
    }

    @Test
    void aCoarseForecastFollowsTheSolverAtAFractionOfItsCost() {
        KuramotoSivashinsky system = KuramotoSivashinsky.standard();
        List<double[]> states = Arrays.stream(
                        Trajectories.sample(system, 64, new int[] {540}, Seed.of(1), Workers.of(1)))
                .map(run -> run[0])
                .toList();
        double[] first = states.get(0).clone();
        Function<Forecaster<double[]>, double[]> finals =
                forecaster -> Arrays.stream(forecaster.predict(540, states, Seed.of(1)))
                        .mapToDouble(forecast -> forecast[0])
                        .toArray();
        double[] exact = finals.apply(Forecaster.full(system));
        assertTrue(Moments.correlation(exact, finals.apply(Forecaster.coarse(system))) > 0.9);
        assertArrayEquals(first, states.get(0));
        system.advance(List.of(first), 540, 600, Seed::of);
        assertEquals(system.observe(first), exact[0], 1e-9);
        assertEquals(20, Forecaster.coarse(system).cost(540));
        assertEquals(0, Forecaster.coarse(system).within(10).cost(540));
    }
}
