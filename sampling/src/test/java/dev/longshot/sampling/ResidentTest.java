package dev.longshot.sampling;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.longshot.dynamics.Lorenz96;
import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.Simulator;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** States that stay in their lanes give the bits of states that are moved in and out. */
class ResidentTest {
    private static final Lorenz96 SYSTEM = Lorenz96.of(7, 8, 0.01, 0.4);

    /** The same system, without a herd. */
    private record Plain(Lorenz96 system) implements Simulator<double[]> {
        @Override
        public int steps() {
            return system.steps();
        }

        @Override
        public double timeStep() {
            return system.timeStep();
        }

        @Override
        public double[] start(Seed seed) {
            return system.start(seed);
        }

        @Override
        public void advance(List<double[]> states, int from, int to, IntFunction<Seed> noise) {
            system.advance(states, from, to, noise);
        }

        @Override
        public double observe(double[] state) {
            return system.observe(state);
        }

        @Override
        public double[] copy(double[] state) {
            return state.clone();
        }
    }

    @ParameterizedTest
    @CsvSource({"3,1,1,false", "101,1,1,true", "101,2,1,false", "101,1,3,true", "17001,1,1,false"})
    void aSplitterGivesTheSameBits(int particles, double growth, int tries, boolean readsStates) {
        Score<double[]> score = (time, states, observables, seed) -> IntStream.range(0, observables.length)
                .mapToDouble(i -> 2 * observables[i] + (readsStates ? ((double[]) states.get(i))[3] : 0))
                .toArray();
        List<Replicate> runs = Stream.<Simulator<double[]>>of(SYSTEM, new Plain(SYSTEM))
                .map(system -> Splitting.of(system)
                        .particles(particles)
                        .replicates(1)
                        .selections(5)
                        .growth(growth)
                        .tries(tries)
                        .weights((side, pilot) -> score)
                        .cloner(Cloner.gaussian(0.1))
                        .workers(Workers.of(3))
                        .estimate(Event.above(1, 5), Seed.of(1))
                        .replicates()
                        .get(0))
                .toList();
        assertArrayEquals(runs.get(1).probabilities(), runs.get(0).probabilities());
        assertEquals(runs.get(1).selections(), runs.get(0).selections());
    }

    @Test
    void aBlowUpIsStillSeen() {
        Splitting<double[]> unstable = Splitting.of(Lorenz96.of(8, 256, 0.5, 20))
                .particles(9)
                .replicates(1)
                .selections(2)
                .weights(Weights.fixed(1e-300));
        assertThrows(BlowUpException.class, () -> unstable.estimate(Event.above(1), Seed.of(1)));
    }
}
