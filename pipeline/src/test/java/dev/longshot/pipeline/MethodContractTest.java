package dev.longshot.pipeline;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Model;
import dev.longshot.dynamics.OrnsteinUhlenbeck;
import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.TimeGrid;
import dev.longshot.dynamics.formula.Equations;
import dev.longshot.dynamics.formula.Formula;
import dev.longshot.dynamics.internal.jump.JumpProcess;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.auto.Answer;
import dev.longshot.sampling.auto.Estimator;
import dev.longshot.sampling.auto.Problem;
import dev.longshot.sampling.internal.methods.Candidates;
import dev.longshot.sampling.internal.problem.ProblemKind;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.DoubleUnaryOperator;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.statistics.distribution.NormalDistribution;
import org.apache.commons.statistics.distribution.PoissonDistribution;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * What every method owes, for every kind of problem that it serves. A method that joins the list is tested with no change here. Each
 * comparison with the exact answer allows 4.5 standard errors, so all of them together raise a false alarm about once in 1,000 seeds.
 */
@Tag("long")
class MethodContractTest {
    private static final int SEEDS = 6;

    private static final double STEP = 0.25;
    private static final int STEPS = 32;
    private static final double LEVEL = 2.2;
    private static final ArraySimulator NOISY = OrnsteinUhlenbeck.of(1, 1, STEP, STEPS * STEP);
    private static final NormalDistribution NORMAL = NormalDistribution.of(0, 1);

    /** A problem with its exact answer, and a budget that every method for it can work with. */
    private record Exact(Problem problem, double probability, long budget, int steps) {
        Estimator estimator(String method) {
            return Estimator.of(problem).method(method).budget(budget);
        }
    }

    /** A chaotic map that keeps the arcsine law, which its start has too. */
    private static final class LogisticMap implements Model {
        @Override
        public int steps() {
            return 24;
        }

        @Override
        public double timeStep() {
            return 1;
        }

        @Override
        public boolean stochastic() {
            return false;
        }

        @Override
        public double[] start(RandomGenerator random) {
            return new double[] {Math.cos(Math.PI * NORMAL.cumulativeProbability(random.nextGaussian()))};
        }

        @Override
        public void step(double[] x, int step, RandomGenerator random) {
            x[0] = 1 - 2 * x[0] * x[0];
        }

        @Override
        public double observe(double[] x) {
            return x[0];
        }
    }

    static Stream<Arguments> methods() {
        return Stream.concat(
                Stream.of(ProblemKind.values()).map(kind -> Arguments.of("auto", kind)),
                Candidates.all().stream()
                        .flatMap(method ->
                                method.kinds().stream().sorted().map(kind -> Arguments.of(method.type(), kind))));
    }

    private static Exact exact(String method, ProblemKind kind) {
        if (method.equals("tilted-rates")) {
            // Arrivals at the rate 1, whose count never falls.
            List<String> names = List.of("n");
            JumpProcess.Jump arrival = new JumpProcess.Jump(
                    Formula.parse("1", names),
                    Optional.empty(),
                    List.of(new JumpProcess.Change(0, Formula.parse("1", names))),
                    IllegalStateException::new);
            JumpProcess count = new JumpProcess(
                    names,
                    List.of(new Equations.Start.Normal(0, 0)),
                    List.of(arrival),
                    List.of(),
                    false,
                    Formula.parse("n", names),
                    TimeGrid.of(STEP, STEPS * STEP));
            Problem problem = kind == ProblemKind.HORIZON
                    ? Problem.atHorizon(count, Event.above(25))
                    : Problem.firstPassage(count, Event.above(25));
            return new Exact(problem, PoissonDistribution.of(STEPS * STEP).survivalProbability(24), 20_000, STEPS);
        }
        return switch (kind) {
            case HORIZON ->
                method.equals("restored-clones")
                        ? new Exact(
                                Problem.atHorizon(new LogisticMap(), Event.above(0.999)),
                                Math.acos(0.999) / Math.PI,
                                150_000,
                                24)
                        : new Exact(
                                Problem.atHorizon(NOISY, Event.above(LEVEL)),
                                NORMAL.survivalProbability(LEVEL / Math.sqrt(-Math.expm1(-2 * STEP * STEPS) / 2)),
                                40_000,
                                STEPS);
            case PATH ->
                new Exact(Problem.firstPassage(NOISY, Event.above(LEVEL + 0.5)), passage(LEVEL + 0.5), 20_000, STEPS);
            case BLACK_BOX ->
                new Exact(
                        Problem.blackBox(3, draws -> draws, x -> Math.abs(x[0] + x[1] - x[2]), Event.above(6)),
                        2 * NORMAL.survivalProbability(6 / Math.sqrt(3)),
                        40_000,
                        1);
        };
    }

    /** By the midpoint rule, backwards from the horizon. */
    private static double passage(double level) {
        double decay = Math.exp(-STEP);
        NormalDistribution kick = NormalDistribution.of(0, Math.sqrt((1 - decay * decay) / 2));
        double width = 0.02;
        double[] grid = IntStream.range(0, 400)
                .mapToDouble(i -> level - width * (i + 0.5))
                .toArray();
        DoubleUnaryOperator chance = x -> 0;
        for (int step = 0; step < STEPS; step++) {
            double[] later = Arrays.stream(grid).map(chance).toArray();
            chance = x -> kick.survivalProbability(level - decay * x)
                    + IntStream.range(0, grid.length)
                            .mapToDouble(i -> width * kick.density(grid[i] - decay * x) * later[i])
                            .sum();
        }
        return chance.applyAsDouble(0);
    }

    @ParameterizedTest
    @MethodSource("methods")
    void isUnbiasedWithinItsBudget(String method, ProblemKind kind) {
        Exact exact = exact(method, kind);
        int seeds = exact.budget > 100_000 ? 1 : SEEDS;
        double sum = 0;
        double variance = 0;

        for (int seed = 0; seed < seeds; seed++) {
            Answer answer = exact.estimator(method).estimate(Seed.of(seed));
            Estimate found = answer.estimates().get(0);
            double runs = (double) (answer.estimatorSteps() + answer.setupSteps()) / exact.steps;
            assertTrue(runs <= exact.budget, () -> runs + " runs");
            sum += found.probability();
            variance += found.standardError() * found.standardError();
        }
        double error = Math.sqrt(variance) / seeds;

        assertEquals(exact.probability, sum / seeds, 4.5 * error);
        assertTrue(error < 0.2 * exact.probability, () -> "an error of " + error + " tests nothing");
    }

    @ParameterizedTest
    @MethodSource("methods")
    void givesTheSameBitsOnAnyThreadsAndAfterAnInterruption(String method, ProblemKind kind, @TempDir Path folder) {
        Estimator estimator = exact(method, kind).estimator(method);
        AtomicLong whole = new AtomicLong();
        Answer alone =
                estimator.workers(Workers.of(1).reportingTo(whole::addAndGet)).estimate(Seed.of(1));
        AtomicLong first = new AtomicLong();
        Workers interrupted = Workers.of(2).reportingTo(work -> {
            if (first.addAndGet(work) > 0.7 * whole.get()) {
                throw new CancellationException();
            }
        });
        Estimator kept = estimator.folder(folder, "model");
        assertThrows(
                CancellationException.class, () -> kept.workers(interrupted).estimate(Seed.of(1)));
        AtomicLong second = new AtomicLong();

        Answer resumed =
                kept.workers(Workers.of(3).reportingTo(second::addAndGet)).estimate(Seed.of(1));

        assertEquals(alone.estimates(), resumed.estimates());
        assertEquals(alone.estimatorSteps(), resumed.estimatorSteps());
        // One population saves by the clock, so what it keeps here depends on the machine. KeptPathsRunTest stops it at
        // every save.
        double most = alone.method().equals("population") ? whole.get() : 0.7 * whole.get();
        assertTrue(second.get() <= most, () -> second + " of " + whole + " steps were made again");
    }
}
