package dev.longshot.sampling.internal.particles;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Model;
import dev.longshot.dynamics.OrnsteinUhlenbeck;
import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.formula.Equations;
import dev.longshot.dynamics.formula.Formula;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Trajectories;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.auto.Answer;
import dev.longshot.sampling.auto.Estimator;
import dev.longshot.sampling.auto.Problem;
import dev.longshot.sampling.internal.choice.Verdict;
import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.NormalTail;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * One population through the library. A mean over seeds is allowed four of its own standard errors, which is a false alarm in about 1 of
 * 1,000 sets of seeds for each comparison.
 */
class PopulationTest {
    private static final ArraySimulator NOISY = OrnsteinUhlenbeck.of(1, 1, 0.0625, 10);

    /** A deterministic map, or with noise a diffusion in a double well. */
    private record Example(int steps, boolean stochastic) implements Model {
        @Override
        public double timeStep() {
            return 1;
        }

        @Override
        public double[] start(RandomGenerator random) {
            return stochastic
                    ? new double[] {-1}
                    : new double[] {0.1 * Math.tanh(random.nextGaussian()), 0.1 * Math.tanh(random.nextGaussian())};
        }

        @Override
        public void step(double[] x, int step, RandomGenerator random) {
            if (stochastic) {
                x[0] += 0.05 * (x[0] - x[0] * x[0] * x[0]) + 0.2 * Math.sqrt(0.05) * random.nextGaussian();
            } else {
                double next = 1 - 1.4 * x[0] * x[0] + x[1];
                x[1] = 0.3 * x[0];
                x[0] = next;
            }
        }

        @Override
        public double observe(double[] x) {
            return x[0];
        }
    }

    private static List<Answer> answers(Problem problem, int budget, int seeds) {
        return Workers.of(2)
                .map(
                        seeds,
                        seed -> Estimator.of(problem)
                                .budget(budget)
                                .workers(Workers.of(1))
                                .estimate(Seed.of(seed)));
    }

    /** @param known the relative error of the truth, and any bias that is allowed */
    private static void assertFinds(double truth, double known, Problem problem, int budget, int steps) {
        List<Answer> answers = answers(problem, budget, 16);
        double[] ratios =
                Vectors.of(answers, answer -> answer.estimates().get(0).probability() / truth);
        double error = Math.sqrt(Moments.variance(ratios) / ratios.length);

        assertEquals(1, Moments.mean(ratios), 4 * Math.hypot(error, known));
        assertTrue(error < 0.25, () -> "an error of " + error + " tests little");
        for (Answer answer : answers) {
            assertEquals("population", answer.method());
            assertTrue(answer.estimatorSteps() + answer.setupSteps() <= (long) budget * steps);
        }
    }

    @Test
    void aFinalValue() {
        assertFinds(NormalTail.probability(3 * Math.sqrt(2)), 0, Problem.atHorizon(NOISY, Event.above(3)), 600, 160);
    }

    @Test
    void aMeanInTheLowerTail() {
        double decay = Math.exp(-0.0625);
        double variance = IntStream.rangeClosed(1, 160)
                .mapToDouble(left ->
                        Math.pow((1 - Math.pow(decay, left)) / (1 - decay) / 160, 2) * (1 - decay * decay) / 2)
                .sum();

        assertFinds(
                NormalTail.probability(1.2 / Math.sqrt(variance)), 0, Problem.mean(NOISY, Event.below(-1.2)), 600, 160);
    }

    /** The exact value is by quadrature. */
    @Test
    void aFirstPassage() {
        assertFinds(6.6915e-7, 0, Problem.firstPassage(NOISY, Event.above(4)), 1_000, 160);
    }

    /**
     * The event takes two or three leaps, so most estimates are low. The exact values are by quadrature. If 95% of the intervals cover,
     * more than 11 of 80 miss for 1 set of seeds in 2,000.
     */
    @Test
    @Tag("long")
    void coarseStepsWidenTheInterval() {
        List<String> names = List.of("x", "t");
        ArraySimulator coarse = new Equations(
                        List.of(new Equations.Variable(
                                new Equations.Start.Normal(0, 0),
                                Formula.parse("-x", names),
                                Optional.of(Formula.parse("1", names)))),
                        Formula.parse("x", names),
                        Equations.Scheme.EULER,
                        0.4,
                        20)
                .simulator();

        List<Answer> answers =
                answers(Problem.firstPassage(coarse, Event.above(4)).withReturnTimes(), 3_000, 80);
        long missed = answers.stream()
                .map(answer -> answer.estimates().get(0))
                .filter(found -> found.lower() > 9.852e-6 || found.upper() < 9.852e-6)
                .count();

        assertTrue(missed <= 11, () -> missed + " intervals miss");
        long missedTimes = answers.stream()
                .flatMap(answer -> answer.returnTime(0).stream())
                .filter(time -> time.lower() > 1.922e6 || time.upper() < 1.922e6)
                .count();
        assertTrue(missedTimes <= 11, () -> missedTimes + " return times miss");
    }

    /** A run crosses at any time and then stays, which no forecast from plain runs foresees. The value is by a transfer operator. */
    @Test
    void aFinalValueBeyondABarrier() {
        assertFinds(1.26e-5, 0.01, Problem.atHorizon(new Example(400, true), Event.above(0.5)), 600, 400);
    }

    @Test
    @Tag("long")
    void aPassageBeforeAFall() {
        Problem transition = Problem.firstPassage(NOISY, Event.above(2.5)).before(-0.1);
        Estimate plain = Estimator.of(transition)
                .method("monte-carlo")
                .budget(200_000)
                .estimate(Seed.of(99))
                .estimates()
                .get(0);

        assertFinds(plain.probability(), Verdict.error(plain), transition, 200, 160);
    }

    @Test
    @Tag("long")
    void aChaoticMapWhoseClonesCanEscape() {
        Problem mean = Problem.mean(new Example(120, false), Event.above(0.33)).from(20);
        Estimate plain = Estimator.of(mean)
                .method("monte-carlo")
                .budget(400_000)
                .estimate(Seed.of(99))
                .estimates()
                .get(0);

        assertFinds(plain.probability(), Math.hypot(0.03, Verdict.error(plain)), mean, 1_000, 120);
    }

    /** The attractor ends at −1.285, so only a clone that has left it gets to −1.3. */
    @ParameterizedTest
    @ValueSource(strings = {"auto", "splitting", "ams"})
    void aCloneThatEscapesIsNoReliableHit(String method) {
        Problem beyond =
                Problem.firstPassage(new Example(50, false), Event.below(-1.3)).from(45);

        assertFalse(Estimator.of(beyond)
                .method(method)
                .budget(10_000)
                .estimate(Seed.of(1))
                .estimates()
                .get(0)
                .reliable());
    }

    /** A window that fills all the time that counts is the mean over that time, and one of a single step changes nothing. */
    @Test
    void aWindowAtItsExtremes() {
        Function<Problem, Double> plain = problem -> Estimator.of(problem)
                .method("subset")
                .budget(4_000)
                .estimate(Seed.of(1))
                .estimates()
                .get(0)
                .probability();
        Problem passage = Problem.firstPassage(NOISY, Event.above(0.8)).from(5);

        assertEquals(
                1,
                plain.apply(passage.window(5))
                        / plain.apply(Problem.mean(NOISY, Event.above(0.8)).from(5)),
                0.5);
        assertEquals(1, plain.apply(passage.window(0.0625)) / plain.apply(passage), 0.15);
    }

    /** With honest intervals, fewer than 33 of 40 cover in under 1 of 1,000 sets of seeds. */
    @Test
    @Tag("long")
    void itsIntervalsCoverWhereOneBurstMakesTheMean() {
        List<String> names = List.of("x", "t");
        ArraySimulator wind = new Equations(
                        List.of(new Equations.Variable(
                                new Equations.Start.Normal(0, 0),
                                Formula.parse("-x", names),
                                Optional.of(Formula.parse("1", names)))),
                        Formula.parse("max(x, 0)^3", names),
                        Equations.Scheme.EULER,
                        0.2,
                        30)
                .simulator();

        long covering = answers(Problem.mean(wind, Event.above(3)), 1_000, 40).stream()
                .map(answer -> answer.estimates().get(0))
                .filter(found -> found.lower() <= 5.455e-7 && 5.455e-7 <= found.upper())
                .count();

        assertTrue(covering >= 33, () -> covering + " of 40");
    }

    @Test
    void aControlRunTakesThePilotsPlace() {
        int[] steps = IntStream.rangeClosed(100, 8_000).map(step -> 2 * step).toArray();
        double[][][] control =
                Trajectories.sample(OrnsteinUhlenbeck.of(1, 1, 0.0625, 1_000), 1, steps, Seed.of(1), Workers.of(1));

        Answer answer = Estimator.of(Problem.firstPassage(NOISY, Event.above(4)))
                .control(control, 0.125, false)
                .budget(2_000)
                .estimate(Seed.of(1));

        assertEquals(0, answer.setupSteps());
        Estimate found = answer.estimates().get(0);
        assertEquals(0, Math.log(found.probability() / 6.6915e-7), 4 * Verdict.error(found));
    }

    @Test
    void aBudgetThatIsTooSmallIsRefusedWithTheLeast() {
        Estimator estimator = Estimator.of(Problem.mean(NOISY, Event.above(1)));

        String refusal = assertThrows(
                        IllegalArgumentException.class,
                        () -> estimator.budget(50).estimate(Seed.of(1)))
                .getMessage();

        assertTrue(refusal.endsWith("the least that would do is 88"), refusal);
        assertEquals(88 * 160, estimator.budget(88).estimate(Seed.of(1)).setupSteps() + 64 * 160);
    }
}
