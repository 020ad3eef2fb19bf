package dev.longshot.sampling.internal.particles;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Lorenz96;
import dev.longshot.dynamics.Model;
import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Cloner;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.auto.Answer;
import dev.longshot.sampling.auto.Estimator;
import dev.longshot.sampling.auto.Problem;
import dev.longshot.sampling.internal.along.PathEvent;
import dev.longshot.sampling.internal.along.PathRules;
import dev.longshot.sampling.internal.along.Run;
import dev.longshot.sampling.internal.choice.Verdict;
import dev.longshot.sampling.internal.emulation.StateMap;
import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.NormalTail;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.plan.Levels;
import dev.longshot.sampling.internal.plan.Setting;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.random.RandomGenerator;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * A population with an emulator, through the library. A mean over seeds is allowed four of its own standard errors, which is a false alarm
 * in about 1 of 200 sets of eight seeds for each comparison.
 */
class SteeringTest {
    private static final ArraySimulator RING = Lorenz96.of(20, 8, 0.01, 12);
    private static final ArraySimulator COARSE = Lorenz96.of(20, 8, 0.02, 12);

    /** Its forecasts are of no use, and some are not finite. */
    private static final ArraySimulator BROKEN = new StateMap(RING, 2) {
        @Override
        protected void apply(List<double[]> states, int times) {
            states.forEach(state -> Arrays.fill(state, state[0] > 4 ? Double.NaN : 1));
        }
    };

    /** It foresees as well as the coarse one does, but its observable is too high. */
    private static final ArraySimulator HOTTER = new Model() {
        @Override
        public int steps() {
            return COARSE.steps();
        }

        @Override
        public double timeStep() {
            return COARSE.timeStep();
        }

        @Override
        public boolean stochastic() {
            return false;
        }

        @Override
        public double[] start(RandomGenerator random) {
            return COARSE.start(Seed.of(random.nextLong()));
        }

        @Override
        public void step(double[] state, int step, RandomGenerator random) {
            COARSE.advance(List.<double[]>of(state), step, step + 1, Seed::of);
        }

        @Override
        public double observe(double[] state) {
            return COARSE.observe(state) + 2;
        }
    };

    private static Answer answer(Problem problem, ArraySimulator emulator, int seed, int threads) {
        return Estimator.of(problem)
                .emulator(emulator)
                .budget(400)
                .workers(Workers.of(threads))
                .estimate(Seed.of(seed));
    }

    private static String reasons(Answer answer) {
        return String.join(" ", answer.choices());
    }

    private static Problem problem(String kind) {
        return switch (kind) {
            case "final" -> Problem.atHorizon(RING, Event.above(13));
            case "mean" -> Problem.mean(RING, Event.above(10.6)).from(4);
            case "window" ->
                Problem.firstPassage(RING, Event.above(13.2)).from(4).window(2);
            default -> Problem.firstPassage(RING, Event.above(14.3)).from(4);
        };
    }

    @Tag("long")
    @ParameterizedTest
    @ValueSource(strings = {"final", "mean", "window", "peak"})
    void itAgreesWithPlainRuns(String kind) {
        Estimate plain = Estimator.of(problem(kind))
                .method("monte-carlo")
                .budget(100_000)
                .estimate(Seed.of(99))
                .estimates()
                .get(0);
        List<Answer> answers = Workers.of(2).map(8, seed -> answer(problem(kind), COARSE, seed, 1));
        double[] ratios =
                Vectors.of(answers, answer -> answer.estimates().get(0).probability() / plain.probability());
        double error = Math.hypot(Math.sqrt(Moments.variance(ratios) / ratios.length), Verdict.error(plain));

        assertEquals(1, Moments.mean(ratios), 4 * error);
        assertTrue(error < 0.2, () -> "an error of " + error + " tests little");
        // A window is at the edge of this emulator's sight, so a pilot may rightly leave it out.
        long steered = answers.stream()
                .filter(answer -> reasons(answer).contains("kicks of each particle"))
                .count();
        assertTrue(steered > (kind.equals("window") ? 4 : 7), () -> steered + " of 8 were steered");
    }

    @Test
    void itKeepsItsBudgetAndItsBits() {
        Answer one = answer(problem("final"), COARSE, 1, 1);

        assertTrue(reasons(one).contains("kicks of each particle"), reasons(one));
        assertTrue(one.estimatorSteps() + one.setupSteps() <= 400L * RING.steps());
        assertEquals(one.estimates(), answer(problem("final"), COARSE, 1, 2).estimates());
    }

    @Test
    void theKicksAreTestedOnlyOnAnEmulatorOfTheSameClimate() {
        String same = reasons(answer(problem("mean"), COARSE, 1, 2));
        String other = reasons(answer(problem("mean"), HOTTER, 1, 2));

        assertTrue(same.contains("In a paired test on the emulator"), same);
        assertTrue(other.contains("its climate is not the system's") && !other.contains("paired test"), other);
    }

    @Test
    void anEmulatorWithNoSkillIsLeftOut() {
        Answer answer = answer(problem("mean"), BROKEN, 1, 2);

        assertTrue(reasons(answer).contains("The emulator was left out"), reasons(answer));
        assertTrue(answer.estimates().get(0).probability() > 0);
    }

    @Test
    void aChosenTryIsTheOneThatWasForecast() {
        PathRules rules = new PathRules(
                RING,
                PathEvent.atHorizon(Event.above(13), 12),
                Levels.bare(Event.above(13)),
                0,
                Setting.named("event"));
        Workers workers = Workers.of(2);
        List<Particle> particles = new Batches(rules, Optional.empty(), workers)
                .start(70, founder -> false, Seed.of(1)).stream()
                        .map(run -> new Particle(run, new double[1]))
                        .toList();
        Outlook outlook = new Outlook(COARSE, rules, new Grid(4, RING.steps()), 2, Double::isFinite, 0);
        Optional<Cloner<double[]>> cloner = Optional.of(Cloner.gaussian(0.5));
        Tries tries = new Tries(particles, 9, List.of(cloner, cloner), outlook, Seed.of(2), workers);
        int[] indices = {0, 5, 251, 252, 300, 629};

        List<Particle> forecast = tries.forecast();
        // The first batch is taken as it was kept, and the others are made again.
        tries.kept().keySet().retainAll(List.of(0));
        List<Particle> chosen = tries.chosen(indices);

        for (int i = 0; i < indices.length; i++) {
            Run run = chosen.get(i).run;
            double[] row = forecast.get(indices[i]).glimpse(rules, 0).row();
            assertEquals(indices[i] % 9 > 0, run.perturbed);
            assertEquals(indices[i] / 9, run.founder);
            assertEquals(-Math.log(9), run.logWeight, 1e-12);
            assertEquals(row[row.length - 1], outlook.of(List.of(run.state), 0, 2, Seed.of(3))[0][1]);
        }
    }

    /** Noise enters a line of 30 cells, and is summed at its far end. Nothing but the state's hidden part foretells that sum. */
    private record Conveyor(boolean stochastic) implements Model {
        @Override
        public int steps() {
            return 80;
        }

        @Override
        public double timeStep() {
            return 1;
        }

        @Override
        public double[] start(RandomGenerator random) {
            return new double[31];
        }

        @Override
        public void step(double[] x, int step, RandomGenerator random) {
            x[30] = 0.9 * x[30] + x[29];
            System.arraycopy(x, 0, x, 1, 29);
            x[0] = stochastic ? random.nextGaussian() : 0;
        }

        @Override
        public double observe(double[] x) {
            return x[30];
        }
    }

    @Test
    void aNoisySystemIsSteeredWithoutBias() {
        double deviation = Math.sqrt((1 - Math.pow(0.81, 50)) / 0.19);
        Problem problem = Problem.atHorizon(new Conveyor(true), Event.above(4 * deviation));
        List<Answer> answers = Workers.of(2).map(16, seed -> answer(problem, new Conveyor(false), seed, 1));
        double[] ratios =
                Vectors.of(answers, answer -> answer.estimates().get(0).probability() / NormalTail.probability(4));
        double error = Math.sqrt(Moments.variance(ratios) / ratios.length);

        assertEquals(1, Moments.mean(ratios), 4 * error);
        assertTrue(error < 0.25, () -> "an error of " + error + " tests little");
        assertTrue(reasons(answers.get(0)).contains("its forecasts guide the selections"), reasons(answers.get(0)));
    }
}
