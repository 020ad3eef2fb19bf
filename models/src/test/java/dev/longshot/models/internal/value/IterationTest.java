package dev.longshot.models.internal.value;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Model;
import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Cloner;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.plan.Stage;
import dev.longshot.sampling.internal.population.Branching;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;
import org.apache.commons.statistics.distribution.NormalDistribution;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A value that only its clones move, by a standard normal step at each of three selections. Its chance of ending beyond a level is known. */
class IterationTest {
    private static final int[] STEPS = {1, 2, 3};
    private static final double TARGET = 5;
    private static final NormalDistribution NORMAL = NormalDistribution.of(0, 1);

    private static final ArraySimulator STILL = new Model() {
        @Override
        public int steps() {
            return 4;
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

    private static final ForecastFeatures FEATURES = new ForecastFeatures(STILL, false, 0);
    private static final Reward REWARD = new Reward(TARGET, 2, 2.5);

    private static Iteration iteration(int tries) {
        return new Iteration(
                FEATURES,
                Cloner.gaussian(1),
                new ValueScore.Timing(STEPS, 0),
                new Branching(2, tries, false),
                REWARD,
                20_000);
    }

    private static double[] logs(ValueScore score, int step, double... values) {
        List<double[]> states =
                Arrays.stream(values).mapToObj(value -> new double[] {value}).toList();
        return MathArrays.scale(1 / ValueScore.POWER, score.score(FEATURES).evaluate(step, states, values, Seed.of(0)));
    }

    /** By quadrature over the steps that are left. */
    private static double exact(double value, int moves) {
        return Math.log(IntStream.rangeClosed(-800, 800)
                .mapToDouble(i -> 0.01 * NORMAL.density(0.01 * i) * REWARD.of(value + Math.sqrt(moves) * 0.01 * i))
                .sum());
    }

    /** With one try, the move comes after the score, so one more is left. The values span a factor of 20 and more. */
    @ParameterizedTest
    @CsvSource({"3,2", "1,3"})
    @Tag("long")
    void theValuesAreTheExactOnes(int tries, int movesLeft) {
        Stage.Done<ValueScore> fitted = iteration(tries).fit("still", Seed.of(1), Workers.of(2));

        for (int step = 1; step <= 2; step++) {
            for (double value = 0; value <= 2.5; value += 0.5) {
                assertEquals(
                        exact(value, movesLeft + 1 - step),
                        logs(fitted.value(), step, value)[0],
                        0.4,
                        "at " + value + " in step " + step);
            }
        }
        assertTrue(fitted.steps() <= 4 * 20_000 && fitted.steps() > 3 * 20_000, () -> fitted.steps() + " steps");
    }

    /** A score that was fitted for a nearer target is too flat. */
    @ParameterizedTest
    @Tag("long")
    @ValueSource(booleans = {true, false})
    void continuationsCorrectAScoreThatIsWrong(boolean chosen) {
        Iteration right = iteration(3);
        ValueScore wrong = new Iteration(
                        FEATURES,
                        right.cloner(),
                        right.timing(),
                        right.branching(),
                        new Reward(TARGET - 1.5, 2, 2.5),
                        20_000)
                .fit("still", Seed.of(1), Workers.of(2))
                .value();

        ValueScore mended = new Continuations(right, 90, chosen)
                .correct(wrong, Seed.of(2), Workers.of(2))
                .value();

        ToDoubleFunction<ValueScore> miss =
                score -> Math.abs(logs(score, 2, 4)[0] - logs(score, 2, 2)[0] - exact(4, 1) + exact(2, 1));
        assertTrue(
                miss.applyAsDouble(mended) < miss.applyAsDouble(wrong) / 2,
                () -> miss.applyAsDouble(mended) + " after " + miss.applyAsDouble(wrong));
        assertArrayEquals(logs(mended, 2, 1, 3), logs(ValueScore.from(mended.archive()), 2, 1, 3));
    }
}
