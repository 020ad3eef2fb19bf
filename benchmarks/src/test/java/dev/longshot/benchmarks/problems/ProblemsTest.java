package dev.longshot.benchmarks.problems;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.benchmarks.problems.TransferOperator.Axis;
import dev.longshot.benchmarks.problems.TransferOperator.Grid;
import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.formula.Equations.Scheme;
import dev.longshot.sampling.Event.Side;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ProblemsTest {
    private static final int RUNS = 5_000;

    private static double[] observables(Problem problem, int runs, Seed seed) {
        ArraySimulator simulator = problem.simulator();
        List<double[]> states = simulator.startAll(
                IntStream.range(0, runs).mapToObj(seed.child("start")::child).toList());
        simulator.advance(states, 0, simulator.steps(), seed.child("steps")::child);
        double[] observables = simulator.observeAll(states);
        assertTrue(Arrays.stream(observables).allMatch(Double::isFinite), problem.yaml());
        return observables;
    }

    private static List<Boolean> hits(Problem problem, int runs, Seed seed) {
        return Arrays.stream(observables(problem, runs, seed))
                .mapToObj(q -> problem.event().side().reaches(q, problem.threshold()))
                .toList();
    }

    /** The error of plain Monte Carlo, in standard deviations. */
    private static double score(Problem problem, Seed seed) {
        long hits = hits(problem, RUNS, seed).stream().filter(hit -> hit).count();
        return (hits - RUNS * problem.truth()) / Math.sqrt(RUNS * problem.truth() * (1 - problem.truth()));
    }

    /** Each bound is of 4.8 standard deviations, so the false-alarm rate of them all is about 2e-4. */
    @Test
    void truthsAgreeWithMonteCarloAtACommonLevel() {
        Set<String> kinds = new HashSet<>();
        double sum = 0;
        int count = 64;
        for (int i = 0; i < count; i++) {
            Problem problem = Problems.generate(Seed.of(1).child(i), 0.1);
            double score = score(problem, Seed.of(i));
            assertEquals(0, score, 4.8, problem.yaml());
            kinds.add(problem.kind());
            sum += score;
        }
        assertEquals(0, sum / Math.sqrt(count), 4.8);
        assertEquals(Set.copyOf(Problems.KINDS), kinds);
    }

    @Test
    void problemsAreRareShortAndRepeatable() {
        for (int i = 0; i < 24; i++) {
            Problem problem = Problems.generate(Seed.of(i));
            assertTrue(problem.truth() >= 1e-9 && problem.truth() <= 1e-3, problem.yaml());
            assertTrue(problem.simulator().steps() >= 10 && problem.simulator().steps() <= 500, problem.yaml());
            assertEquals(problem.yaml(), Problems.generate(Seed.of(i)).yaml());
        }
    }

    /** The bystanders change the streams, so they alone are judged by sampling, at a false-alarm rate of 3e-5. */
    @Test
    void transformationsKeepTheEvent() {
        for (int i = 0; i < 6; i++) {
            Seed seed = Seed.of(2).child(i);
            Problem problem = Problems.generate(seed, 0.1);
            List<Problem> others =
                    new ArrayList<>(List.of(problem.mirrored(), problem.withUnit(0, i % 2 == 0 ? 1e8 : 1e-8)));
            Arrays.stream(MonotoneMap.values()).map(problem::mapped).forEach(others::add);
            List<Boolean> expected = hits(problem, 300, seed);
            others.forEach(other -> assertEquals(expected, hits(other, 300, seed), other.yaml()));
            assertEquals(0, score(problem.withBystander(Bystander.values()[i % 3], seed), seed), 4.8);
        }
    }

    @Test
    void theTransferOperatorSolvesALinearEquationOnAnyAxis() {
        LinearSystem system = LinearSystem.of(1);
        system.matrix[0][0] = -0.8;
        system.noise[0] = 0.5;
        system.startMean[0] = 1;
        Clock clock = new Clock(Scheme.EULER, 0.05, 60);
        Gaussian exact = system.law(system.only(0), clock);
        for (Grid grid : List.of(new Grid(Axis.LINEAR, -5, 5, 0.5), new Grid(Axis.HYPERBOLIC, -2.3, 2.3, 0.1))) {
            TransferOperator law = new TransferOperator(system.definition("x1", clock), grid, TransferOperator.DENSITY);
            for (Side side : Side.values()) {
                double level = exact.mean() + 6 * side.sign() * exact.deviation();
                assertEquals(1, law.tail(side, level) / exact.tail(side, level), 1e-6);
            }
        }
    }

    @Test
    void aFinerAndWiderGridChangesNoTruth() {
        for (int i = 0; i < 24; i++) {
            NonlinearProblem problem = NonlinearProblem.any(new Dice(Seed.of(i)), 1e-9);
            double level = problem.solved().level(1e-9);
            Grid grid = problem.grid();
            Grid wider = new Grid(grid.axis(), grid.from() - 0.5, grid.to() + 0.5, grid.noise());
            TransferOperator finer = new TransferOperator(problem.definition(), wider, 1.7 * TransferOperator.DENSITY);
            assertEquals(
                    1,
                    finer.tail(problem.side(), level) / 1e-9,
                    1e-4,
                    problem.definition().yaml());
        }
    }

    @Test
    void aFinerQuadratureChangesNoTruth() {
        for (int i = 0; i < 24; i++) {
            double level = UncertainProblems.rateAndStart(new Dice(Seed.of(i)), UncertainProblems.SPACING)
                    .level(1e-9);
            Solved finer = UncertainProblems.rateAndStart(new Dice(Seed.of(i)), UncertainProblems.SPACING / 3);
            assertEquals(
                    1,
                    finer.tail().applyAsDouble(level) / 1e-9,
                    1e-3,
                    finer.definition().yaml());
        }
    }

    /** With eigenvalues in pairs, the sum is of exponentials, here of means 2 and 20. */
    @Test
    void theChiSquareSeriesHoldsFarInTheTail() {
        double exact = (10 * Math.exp(-420 / 20.0) - Math.exp(-420 / 2.0)) / 9;
        assertEquals(
                1,
                QuadraticProblems.tail(new double[] {1, 1, 10, 10}, Side.UPPER).applyAsDouble(420) / exact,
                1e-9);
    }
}
