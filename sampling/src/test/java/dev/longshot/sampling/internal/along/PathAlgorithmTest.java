package dev.longshot.sampling.internal.along;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.OrnsteinUhlenbeck;
import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.formula.Equations;
import dev.longshot.dynamics.formula.Formula;
import dev.longshot.dynamics.internal.Draws;
import dev.longshot.dynamics.internal.replay.Replays;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.draws.Mixture;
import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.plan.Levels;
import dev.longshot.sampling.internal.plan.Setting;
import dev.longshot.sampling.internal.problem.PerformanceFunction;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.statistics.distribution.NormalDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Each algorithm by itself, with so few particles that a bias of order 1/N would show. The process has eight steps, and its exact
 * answers are by quadrature. Each comparison allows four standard errors: a false alarm in about 1 of 10,000 seeds.
 */
class PathAlgorithmTest {
    private static final int STEPS = 8;
    private static final double DECAY = Math.exp(-0.25);
    private static final NormalDistribution KICK = NormalDistribution.of(0, Math.sqrt((1 - DECAY * DECAY) / 2));
    private static final ArraySimulator SYSTEM = OrnsteinUhlenbeck.of(1, 1, 0.25, 0.25 * STEPS);
    private static final Draws DRAWS = Replays.of(SYSTEM).orElseThrow();
    private static final double LEVEL = 1.8;
    private static final double NEVER = -6;

    private static PathRules rules(PathEvent.Kind kind, double level, Optional<Double> before) {
        Event event = Event.above(level);
        return new PathRules(
                SYSTEM,
                new PathEvent(
                        kind,
                        event,
                        0,
                        Optional.empty(),
                        before.map(value -> PathEvent.Region.shortOf(value, event.side())),
                        false,
                        false,
                        0),
                Levels.bare(event),
                0,
                Setting.named("before"));
    }

    /** The chance of reaching the level before a floor. */
    private static double passage(double floor) {
        double width = (LEVEL - floor) / 400;
        double[] grid = IntStream.range(0, 400)
                .mapToDouble(i -> floor + width * (i + 0.5))
                .toArray();
        DoubleUnaryOperator chance = x -> 0;
        for (int step = 0; step < STEPS; step++) {
            double[] later = Arrays.stream(grid).map(chance).toArray();
            chance = x -> KICK.survivalProbability(LEVEL - DECAY * x)
                    + IntStream.range(0, grid.length)
                            .mapToDouble(i -> width * KICK.density(grid[i] - DECAY * x) * later[i])
                            .sum();
        }
        return chance.applyAsDouble(0);
    }

    private static void assertUnbiased(double exact, PathAlgorithm algorithm, PathRules rules) {
        double[] found = algorithm
                .run(
                        rules,
                        new PathAlgorithm.Size(20, 20_000, Double.POSITIVE_INFINITY),
                        new StepCap(Double.POSITIVE_INFINITY),
                        false,
                        Seed.of(1),
                        Workers.of(2))
                .stream()
                .mapToDouble(Passages::rarest)
                .toArray();
        double error = Math.sqrt(Moments.variance(found) / found.length);

        assertEquals(exact, Moments.mean(found), 4 * error);
        assertTrue(error < 0.02 * exact, () -> "a relative error of " + error / exact + " tests little");
    }

    static Stream<PathAlgorithm> forPassages() {
        double[] push = IntStream.range(0, STEPS)
                .mapToDouble(step -> 1 / Math.sqrt(STEPS))
                .toArray();
        Mixture pushed = new Mixture(
                new double[][] {push},
                List.of(new Mixture.Part(new double[] {0}, 1, 0.3), new Mixture.Part(new double[] {2}, 1.2, 0.7)));
        return Stream.of(
                new PlainRuns(),
                new AdaptiveMultilevelSplitting(Coordinate.observable(0), Copies.EXACT, false),
                new PassageSplitter(
                        Coordinate.observable(0),
                        new Depths(new double[] {0.5, 1, 1.5}, new double[] {1, 2, 3}),
                        1,
                        Copies.EXACT),
                new PathSubset(DRAWS, new double[] {1, 1.5}, new double[] {0.7, 0.5}, false, Optional.empty()),
                new PathImportanceSampling("mixture", "", DRAWS, pushed));
    }

    @ParameterizedTest
    @MethodSource("forPassages")
    void aFirstPassage(PathAlgorithm algorithm) {
        assertUnbiased(passage(NEVER), algorithm, rules(PathEvent.Kind.ANY_TIME, LEVEL, Optional.empty()));
    }

    @ParameterizedTest
    @MethodSource("forPassages")
    void aPassageBeforeAFall(PathAlgorithm algorithm) {
        assertUnbiased(passage(-0.2), algorithm, rules(PathEvent.Kind.ANY_TIME, LEVEL, Optional.of(-0.2)));
    }

    @Test
    void aMeanByItsRunningSum() {
        double variance = IntStream.rangeClosed(1, STEPS)
                .mapToDouble(left ->
                        Math.pow((1 - Math.pow(DECAY, left)) / (1 - DECAY) / STEPS, 2) * KICK.getVariance())
                .sum();

        assertUnbiased(
                NormalDistribution.of(0, Math.sqrt(variance)).survivalProbability(1.1),
                new MeanSplitter(List.of(new MeanSplitter.Rung(5, 0, 1)), STEPS, Optional.empty(), Copies.EXACT, false),
                rules(PathEvent.Kind.MEAN, 1.1, Optional.empty()));
    }

    @ParameterizedTest
    @CsvSource({"ANY_TIME, false", "MEAN, false", "ANY_TIME, true", "MEAN, true"})
    void aPathsGradientAgreesWithDifferences(PathEvent.Kind kind, boolean typed) {
        ArraySimulator system = typed ? nonlinear() : SYSTEM;
        Event far = Event.below(-Double.MAX_VALUE);
        Draws path = new PathDraws(
                new PathRules(
                        system,
                        new PathEvent(kind, far, 0.5, Optional.empty(), Optional.empty(), false, false, 0),
                        Levels.bare(far),
                        0,
                        Setting.named("before")),
                Replays.of(system).orElseThrow());
        double[] draws =
                PerformanceFunction.normal(Seed.of(2)).samples(path.count()).toArray();
        double[] gradient = new double[draws.length];

        double value = path.gradient(draws, gradient);

        assertEquals(path.observables(List.of(draws))[0], value, 1e-12);
        assertTrue(Vectors.norm(gradient) > 0.01);
        for (int i = 0; i < draws.length; i++) {
            double[] up = draws.clone();
            double[] down = draws.clone();
            up[i] += 1e-5;
            down[i] -= 1e-5;
            double[] ends = path.observables(List.of(up, down));
            assertEquals((ends[0] - ends[1]) / 2e-5, gradient[i], 1e-7);
        }
    }

    private static ArraySimulator nonlinear() {
        List<String> names = List.of("x", "y", "t");
        Function<String, Formula> formula = text -> Formula.parse(text, names, Map.of());
        return new Equations(
                        List.of(
                                new Equations.Variable(
                                        new Equations.Start.Normal(0.3, 0.2),
                                        formula.apply("y - x^3"),
                                        Optional.of(formula.apply("0.3 + 0.1 * cos(y)"))),
                                new Equations.Variable(
                                        new Equations.Start.Normal(1, 0),
                                        formula.apply("-x + sin(t)"),
                                        Optional.of(formula.apply("0.4")))),
                        formula.apply("x * y"),
                        Equations.Scheme.EULER,
                        0.25,
                        3)
                .simulator();
    }
}
