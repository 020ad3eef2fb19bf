package dev.longshot.sampling.auto;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.dynamics.Model;
import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.BlowUpException;
import dev.longshot.sampling.Cloner;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Splitting;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.plan.Ensemble;
import dev.longshot.sampling.internal.splitting.ShapedCloner;
import java.util.List;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Hénon's attractor lies close to the edge of its basin, so clones fall off. */
class StrayClonesTest {
    /** The observable is a mean of x that keeps this much of itself at each step, and acts back a little. */
    private record Henon(double memory, double spread) implements Model {
        @Override
        public int steps() {
            return 60;
        }

        @Override
        public double timeStep() {
            return 1;
        }

        @Override
        public double[] start(RandomGenerator random) {
            return new double[] {spread * random.nextDouble(), spread * random.nextDouble(), 0};
        }

        @Override
        public void step(double[] state, int step, RandomGenerator random) {
            double x = state[0];
            state[0] = 1 - 1.4 * x * x + state[1] + 0.01 * memory * state[2];
            state[1] = 0.3 * x;
            state[2] = memory * state[2] + (1 - memory) * state[0];
        }

        @Override
        public double observe(double[] state) {
            return memory == 0 ? state[0] : state[2];
        }

        double[] end(RandomGenerator random) {
            double[] state = start(random);
            IntStream.range(0, steps()).forEach(step -> step(state, step, random));
            return state;
        }
    }

    private static final Henon PLAIN = new Henon(0, 0.1);

    private static Splitting<double[]> cloned(Henon system, double size) {
        RandomGenerator random = new SplittableRandom(1);
        double[][] states =
                IntStream.range(0, 100).mapToObj(i -> PLAIN.end(random)).toArray(double[][]::new);
        return Splitting.of(system)
                .cloner(new ShapedCloner(system, Ensemble.of(states, new boolean[] {true, true, false}), size))
                .workers(Workers.of(1));
    }

    private static Estimate estimate(Splitting<double[]> splitting) {
        return splitting.estimate(Event.above(1), Seed.of(1)).estimates().get(0);
    }

    @Test
    void aFewLostClonesLeaveTheEstimateAsItIs() {
        RandomGenerator random = new SplittableRandom(2);
        double plain = IntStream.range(0, 100_000)
                        .filter(i -> PLAIN.end(random)[0] >= 1)
                        .count()
                / 1e5;
        Splitting<double[]> splitting = cloned(PLAIN, 0.08).selections(1).perturbAll(true);
        Estimate found = estimate(splitting);
        assertEquals(plain, found.probability(), 3 * found.standardError());
        assertTrue(found.reliable() && found.standardError() < 0.05 * plain, found::toString);
        assertThrows(BlowUpException.class, () -> estimate(splitting.cloner(Cloner.gaussian(0.08))));
    }

    @Test
    void manyLostClonesAreDoubtedEvenWherePopulationsDieOut() {
        Splitting<double[]> splitting =
                cloned(PLAIN, 0.5).particles(2).selections(20).perturbAll(true);
        assertTrue(estimate(splitting).doubtCodes().contains("blow-ups"));
        assertTrue(estimate(splitting.tries(2)).doubtCodes().contains("blow-ups"));
    }

    @Test
    void clonesOnTheirWayOutAreNoReliableHits() {
        List<Estimate> found = Estimator.of(Problem.atHorizon(PLAIN, Event.below(-1.284, -1e3)))
                .method("splitting")
                .budget(20_000)
                .estimate(Seed.of(1))
                .estimates();
        assertTrue(found.get(0).doubtCodes().contains("blow-ups"), found::toString);
        assertTrue(found.get(1).doubtCodes().contains("blow-ups"), found::toString);
    }

    @Test
    void aLongMemoryAgreesWithMonteCarlo() {
        Henon system = new Henon(0.9, 0.1);
        RandomGenerator random = new SplittableRandom(2);
        double plain = IntStream.range(0, 200_000)
                        .filter(i -> system.end(random)[2] >= 0.51)
                        .count()
                / 2e5;
        Estimate found = Estimator.of(Problem.atHorizon(system, Event.above(0.51)))
                .method("splitting")
                .budget(20_000)
                .estimate(Seed.of(1))
                .estimates()
                .get(0);
        assertTrue(found.reliable() && found.lower() < plain && plain < found.upper(), found::toString);
    }

    @Test
    void aRunThatWasNeverPerturbedIsStillAnError() {
        assertThrows(BlowUpException.class, () -> estimate(cloned(new Henon(0, 3), 0.08)));
    }
}
