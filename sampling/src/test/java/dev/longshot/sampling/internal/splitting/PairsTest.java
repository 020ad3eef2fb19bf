package dev.longshot.sampling.internal.splitting;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Model;
import dev.longshot.sampling.Cloner;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.plan.Choices;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.PairedTest;
import dev.longshot.sampling.internal.plan.Pilot;
import dev.longshot.sampling.internal.plan.Stages;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleBinaryOperator;
import java.util.random.RandomGenerator;
import org.apache.commons.statistics.distribution.NormalDistribution;
import org.junit.jupiter.api.Test;

/** The paired test on a standard normal value that only clones move. Each comparison allows four standard errors: a false alarm once in 15,000 seeds. */
class PairsTest {
    private static final ArraySimulator STILL = new Model() {
        @Override
        public int steps() {
            return 10;
        }

        @Override
        public double timeStep() {
            return 1;
        }

        @Override
        public double[] start(RandomGenerator random) {
            return new double[] {random.nextGaussian()};
        }

        @Override
        public void step(double[] state, int step, RandomGenerator random) {}

        @Override
        public double observe(double[] state) {
            return state[0];
        }
    };

    private static PairedTest test(Event event, DoubleBinaryOperator move) {
        Estimation job = Estimation.of(
                Optional.of(new Estimation.Subject(STILL, "", "")),
                Optional.of(event),
                1,
                Stages.inMemory(Workers.of(2)),
                Choices.UNHEARD);
        Pilot pilot = new Pilot(job, 20_000);
        pilot.need();
        job.plan().run();
        Cloner<double[]> cloner = (time, broods, seed) -> {
            RandomGenerator random = seed.random()::nextLong;
            broods.forEach(brood ->
                    brood.clones().forEach(clone -> clone[0] = move.applyAsDouble(clone[0], random.nextGaussian())));
            return List.of();
        };
        PairedTest test = new Pairs(job, pilot, new int[] {2, 4, 6, 8})
                .test(job.handle("test", 90_000), new Cloning.Moves(cloner, 1, ""), 90_000);
        assertEquals((20_000 + 90_000) * 10, job.stages().steps());
        return test;
    }

    private static Estimate exact(double threshold) {
        double p = NormalDistribution.of(0, 1).survivalProbability(threshold);
        return new Estimate(threshold, p, p / 1e3, 0.998 * p, 1.002 * p, List.of());
    }

    @Test
    void largeMovesThatKeepTheLawAreSafe() {
        PairedTest test = test(Event.above(2.5), (value, noise) -> 0.8 * value + 0.6 * noise);

        assertEquals(0, test.shift(), 4 * test.error());
        assertTrue(test.error() < 0.008 && test.allowFor(exact(3), 0).reliable(), test::toString);
    }

    /** It is read after the third and the fourth move, so the shift is that of three and a half. */
    @Test
    void aDriftIsMeasuredAndAllowedFor() {
        PairedTest upper = test(Event.above(2.5), (value, noise) -> value + 0.01);
        PairedTest lower = test(Event.below(-2.5), (value, noise) -> value + 0.01);

        assertEquals(0.035, upper.shift(), 0.002);
        assertEquals(-0.035, lower.shift(), 0.002);
        assertFalse(upper.safe(3));
        assertEquals(
                Math.hypot(Math.log(exact(3 - 0.035).probability() / exact(3).probability()), unresolved(upper)),
                upper.bias(exact(3), 0),
                0.01);
        assertTrue(upper.allowFor(exact(3), 0).upper() > exact(3 - 0.04).probability());
    }

    @Test
    void evenFaultlessClonesAreNotVouchedForBeyondTheTestsReach() {
        PairedTest test = test(Event.above(2.5), (value, noise) -> value);

        assertEquals(unresolved(test), test.bias(exact(3), 0), 1e-12);
        assertEquals(List.of("clone-bias"), test.allowFor(exact(5), 0).doubtCodes());
    }

    @Test
    void aFaultInTheFarTailAloneIsSeenAtTheThreshold() {
        PairedTest test = test(Event.above(2.7), (value, noise) -> Math.abs(value - 2.8) < 0.1 ? 2.69 : value);

        assertTrue(Math.abs(test.shift()) < 0.01, test::toString);
        assertFalse(test.safe(2.7) || test.allowFor(exact(2.7), 0).reliable(), test::toString);
    }

    @Test
    void clonesThatBlowUpAreNeverSafe() {
        PairedTest test = test(Event.above(2.5), (value, noise) -> noise > 3 ? Double.NaN : value);

        assertTrue(test.blewUp());
        assertFalse(test.safe(0) || test.allowFor(exact(2.5), 0).reliable());
    }

    private static double unresolved(PairedTest test) {
        double hits = test.readings() * exact(3).probability();
        return Math.sqrt(0.25 / hits + 1 / (hits * hits));
    }
}
