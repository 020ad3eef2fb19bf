package dev.longshot.sampling.internal.splitting;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.formula.Equations;
import dev.longshot.dynamics.formula.Formula;
import dev.longshot.sampling.Cloner;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.plan.Choices;
import dev.longshot.sampling.internal.plan.Ensemble;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.Pilot;
import dev.longshot.sampling.internal.plan.Stages;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ShapedClonerTest {
    /** Lorenz 63 with z in another unit, a random parameter r, and an accumulator s. */
    private static ArraySimulator lorenz(double unit, String observable, double damping) {
        List<String> names = List.of("x", "y", "z", "r", "s", "t");
        String[] drifts = {"10*(y - x)", "x*(r - z/u) - d*y", "u*x*y - 8/3*z", "0", "x"};
        double[] means = {1, 1, 25 * unit, 28, 0};
        double[] deviations = {1, 1, unit, 0.1, 0};
        Map<String, Double> parameters = Map.of("u", unit, "d", damping);
        return new Equations(
                        IntStream.range(0, 5)
                                .mapToObj(j -> new Equations.Variable(
                                        new Equations.Start.Normal(means[j], deviations[j]),
                                        Formula.parse(drifts[j], names, parameters),
                                        Optional.empty()))
                                .toList(),
                        Formula.parse(observable, names),
                        Equations.Scheme.RK4,
                        0.02,
                        16)
                .simulator();
    }

    private static Ensemble ensemble(ArraySimulator system) {
        Estimation job = Estimation.of(
                Optional.of(new Estimation.Subject(system, "", "")),
                Optional.empty(),
                1,
                Stages.inMemory(Workers.of(2)),
                Choices.UNHEARD);
        Pilot pilot = new Pilot(job, 2_000);
        pilot.needEnsemble();
        job.plan().run();
        return pilot.ensemble().value();
    }

    @ParameterizedTest
    @ValueSource(doubles = {1e-9, 1, 1e9})
    void chaosIsMeasuredInAnyUnit(double unit) {
        Ensemble ensemble = ensemble(lorenz(unit, "x", 1));
        assertEquals(0.906, ensemble.exponent(), 0.25);
        assertArrayEquals(new boolean[] {true, true, true, false, false}, ensemble.driving());
        assertTrue(ensemble.forgetsClones());
    }

    @Test
    void clonesAreNotForgottenByAnAccumulatorOrWithoutChaos() {
        assertFalse(ensemble(lorenz(1, "s", 1)).forgetsClones());
        assertFalse(ensemble(lorenz(1, "x", 40)).chaotic());
    }

    @Test
    void aCloneMovesByEachVariablesSpreadAndLeavesConstantsAccumulatorsAndBoundsAlone() {
        ArraySimulator system = lorenz(1e9, "y", 1);
        Ensemble ensemble = ensemble(system);
        double[][] states = ensemble.near(system.steps());
        List<Cloner.Brood<double[]>> broods = Arrays.stream(states)
                .map(state -> new Cloner.Brood<>(
                        state, state[1], Stream.generate(state::clone).limit(20).toList()))
                .toList();
        new ShapedCloner(system, ensemble, 0.05).perturb(16, broods, Seed.of(2));
        for (int j = 0; j < 5; j++) {
            int variable = j;
            double[] values =
                    Arrays.stream(states).mapToDouble(state -> state[variable]).toArray();
            double moved = Math.sqrt(broods.stream()
                    .flatMapToDouble(brood -> brood.clones().stream()
                            .mapToDouble(clone -> Math.pow(clone[variable] - brood.parent()[variable], 2)))
                    .average()
                    .orElseThrow());
            assertEquals(
                    j < 3 ? 0.05 : 0, moved / Math.sqrt(Moments.variance(values)), j < 3 ? 0.04 : 0, "variable " + j);
            DoubleSummaryStatistics range = Arrays.stream(values).summaryStatistics();
            assertTrue(broods.stream()
                    .flatMap(brood -> brood.clones().stream())
                    .allMatch(clone -> clone[variable] >= range.getMin() && clone[variable] <= range.getMax()));
        }
    }
}
