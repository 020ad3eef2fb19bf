package dev.longshot.dynamics.internal.replay;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.dynamics.AdditiveNoise;
import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Burgers;
import dev.longshot.dynamics.KuramotoSivashinsky;
import dev.longshot.dynamics.Lorenz96;
import dev.longshot.dynamics.Model;
import dev.longshot.dynamics.OrnsteinUhlenbeck;
import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.internal.Draws;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import java.util.random.RandomGenerator;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;

/** Each of the 22 comparisons of laws has a false-alarm rate of 1e-4. */
class ReplaysTest {
    private static final List<ToDoubleFunction<RandomGenerator>> METHODS = List.of(
            RandomGenerator::nextGaussian,
            random -> random.nextGaussian(1, 2),
            RandomGenerator::nextDouble,
            random -> random.nextDouble(-2, 5),
            RandomGenerator::nextFloat,
            RandomGenerator::nextExponential,
            RandomGenerator::nextLong,
            random -> random.nextLong(1_000),
            random -> random.nextLong(Long.MIN_VALUE, 1L << 62),
            RandomGenerator::nextInt,
            random -> random.nextInt(7),
            random -> random.nextInt(Integer.MIN_VALUE, Integer.MAX_VALUE),
            random -> random.nextBoolean() ? 1 : 0);

    /** A sum of increments from a uniform start. */
    private static class Walk implements Model {
        private final ToDoubleFunction<RandomGenerator> increment;

        Walk(ToDoubleFunction<RandomGenerator> increment) {
            this.increment = increment;
        }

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
            return new double[] {random.nextDouble()};
        }

        @Override
        public void step(double[] state, int step, RandomGenerator random) {
            state[0] += increment.applyAsDouble(random);
        }

        @Override
        public double observe(double[] state) {
            return state[0];
        }
    }

    /** A user's class that scribbles on its noise, and adds to its gradient. */
    private static final class Careless extends Walk implements AdditiveNoise {
        Careless() {
            super(RandomGenerator::nextGaussian);
        }

        @Override
        public double[] start(RandomGenerator random) {
            return new double[1];
        }

        @Override
        public boolean stochastic() {
            return true;
        }

        @Override
        public int noiseLength() {
            return steps();
        }

        @Override
        public List<double[]> finalStates(List<double[]> noises) {
            return noises.stream().map(noise -> path(noise)[steps()]).toList();
        }

        @Override
        public double[][] path(double[] noise) {
            Arrays.parallelPrefix(noise, Double::sum);
            return DoubleStream.concat(DoubleStream.of(0), Arrays.stream(noise))
                    .mapToObj(x -> new double[] {x})
                    .toArray(double[][]::new);
        }

        @Override
        public double gradient(double[] noise, double[] gradient) {
            Arrays.setAll(gradient, i -> gradient[i] + 1);
            return path(noise)[steps()][0];
        }
    }

    private static Draws replayed(ArraySimulator simulator, int count, int atStart, int perStep) {
        Draws draws = Replays.of(simulator).orElseThrow();
        assertEquals(List.of(count, atStart, perStep), List.of(draws.count(), draws.atStart(), draws.perStep()));
        Laws.assertReplays(simulator, draws);
        return draws;
    }

    @Test
    void builtInSystemsKeepTheirLaws() {
        assertFalse(
                replayed(Lorenz96.of(8, 8, 0.01, 0.5).initialNoise(2), 8, 8, 0).differentiable());
        replayed(KuramotoSivashinsky.of(16, 22, 0.25, 2), 16, 16, 0);
        Laws.assertDifferentiates(replayed(OrnsteinUhlenbeck.standard(), 32, 0, 1));
        Laws.assertDifferentiates(replayed(Burgers.of(16, 0.5, 12, 1, 0.5, Burgers.Scheme.EXPONENTIAL), 120, 0, 10));
    }

    @Test
    void aUsersAdditiveNoiseHasNoKnownLayoutAndCannotChangeTheDraws() {
        Laws.assertDifferentiates(replayed(new Careless(), 10, 0, 0));
    }

    @Test
    void aModelsStepsEachReadTheirOwnBlock() {
        Draws draws = replayed(new Walk(random -> random.nextBoolean() ? random.nextGaussian() : 0), 21, 1, 2);
        double[] run = new double[21];
        System.arraycopy(new double[] {0, -1, 100, 1, 3}, 0, run, 0, 5);
        assertArrayEquals(new double[][] {{0.5}, {0.5}, {3.5}}, draws.states(List.of(run), new int[] {0, 1, 2})[0]);
    }

    @Test
    void drawsBeyondABlockKeepTheLawAndAreRepeatable() {
        Model jumps = new Walk(random -> {
            double sum = 0;
            while (random.nextDouble() < 0.6) {
                sum += random.nextExponential();
            }
            return sum;
        });
        Laws.assertReplays(jumps, Replays.of(jumps).orElseThrow());
        Laws.assertReplays(jumps, new ModelDraws(jumps, 0, 1));
    }

    @Test
    void everyMethodOfTheGeneratorKeepsItsLawAndRisesWithItsDraw() {
        double[] scores = Laws.normal(1, 4_000).get(0);
        RandomGenerator plain = Seed.of(3).random()::nextLong;
        for (ToDoubleFunction<RandomGenerator> method : METHODS) {
            Laws.assertSameLaw(
                    DoubleStream.generate(() -> method.applyAsDouble(plain))
                            .limit(scores.length)
                            .toArray(),
                    Arrays.stream(scores).map(z -> method.applyAsDouble(at(z))).toArray());
            for (int i = -400; i < 400; i++) {
                assertTrue(method.applyAsDouble(at(i / 8.0)) <= method.applyAsDouble(at((i + 1) / 8.0)), "at " + i);
            }
        }
        Laws.assertSameLaw(
                DoubleStream.generate(() -> plain.nextLong() & 1023)
                        .limit(scores.length)
                        .toArray(),
                Arrays.stream(scores).map(z -> at(z).nextLong() & 1023).toArray());
    }

    @Test
    void theGeneratorIsAccurateInBothTails() {
        double tail = 7.619853024160527e-24; // Φ(−10)
        assertEquals(1, at(-10).nextDouble() / tail, 1e-12);
        assertEquals(1, at(-10).nextExponential() / tail, 1e-12);
        assertEquals(-Math.log(tail), at(10).nextExponential(), 1e-12);
        assertEquals(at(36.999999999).nextExponential(), at(37.000000001).nextExponential(), 1e-5);
        assertTrue(at(50).nextDouble() < 1 && at(50).nextFloat() < 1);
        assertEquals(List.of(0, 6), List.of(at(-50).nextInt(7), at(50).nextInt(7)));
    }

    @Test
    void aModelWhoseRunsAreNotItsStepsHasNoDraws() {
        ToDoubleFunction<RandomGenerator> normal = RandomGenerator::nextGaussian;
        List<Model> models = List.of(
                new Walk(normal) {
                    @Override
                    public void advance(List<double[]> states, int from, int to, IntFunction<Seed> noise) {}
                },
                new Walk(normal) {
                    @Override
                    public double[] start(Seed seed) {
                        return new double[1];
                    }
                },
                new Walk(normal) {
                    @Override
                    public List<double[]> startAll(List<Seed> seeds) {
                        return seeds.stream().map(seed -> new double[1]).toList();
                    }
                },
                new Walk(random -> {
                    throw new UnsupportedOperationException();
                }));
        models.forEach(model -> assertEquals(Optional.empty(), Replays.of(model)));
    }

    @Test
    void thereAreNoDrawsWithoutRandomnessOrWithTooMuch() {
        assertEquals(Optional.empty(), Replays.of(Lorenz96.standard().initialNoise(0)));
        assertEquals(Optional.empty(), Replays.of(OrnsteinUhlenbeck.of(1, 1, 1, (1 << 24) + 1)));
        assertEquals(Optional.empty(), Replays.of(new Walk(random -> 1) {
            @Override
            public double[] start(RandomGenerator random) {
                return new double[1];
            }
        }));
    }

    private static RandomGenerator at(double score) {
        return new NormalScores(() -> score);
    }
}
