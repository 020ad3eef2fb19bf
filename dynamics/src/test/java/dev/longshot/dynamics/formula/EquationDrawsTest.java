package dev.longshot.dynamics.formula;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.formula.Equations.Scheme;
import dev.longshot.dynamics.formula.Equations.Start;
import dev.longshot.dynamics.formula.Equations.Variable;
import dev.longshot.dynamics.internal.Diagnosed;
import dev.longshot.dynamics.internal.Draws;
import dev.longshot.dynamics.internal.replay.Laws;
import dev.longshot.dynamics.internal.replay.Replays;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each of the 5 comparisons of laws has a false-alarm rate of 1e-4. */
class EquationDrawsTest {
    private static final Start LOGNORMAL = new Start.Other(z -> Math.exp(0.3 * z));

    private static Formula formula(String text) {
        return Formula.parse(text, List.of("x", "y", "z", "t"));
    }

    private static Variable variable(Start start, String drift, String... diffusion) {
        return new Variable(
                start, formula(drift), Arrays.stream(diffusion).findFirst().map(EquationDrawsTest::formula));
    }

    private static Start fixed(double value) {
        return new Start.Normal(value, 0);
    }

    private static ArraySimulator system(
            Scheme scheme, double dt, String observable, Variable x, Variable y, Variable z) {
        return new Equations(List.of(x, y, z), formula(observable), scheme, dt, 2).simulator();
    }

    /** One variable under test, and two that give the run its draws. */
    private static ArraySimulator around(Scheme scheme, String observable, Variable x) {
        return system(scheme, 0.1, observable, x, variable(new Start.Normal(0, 1), "0"), variable(LOGNORMAL, "0"));
    }

    private static void assertSound(ArraySimulator simulator, int atStart, int perStep) {
        Draws draws = Replays.of(simulator).orElseThrow();
        assertEquals(
                List.of(atStart + perStep * simulator.steps(), atStart, perStep),
                List.of(draws.count(), draws.atStart(), draws.perStep()));
        Laws.assertReplays(simulator, draws);
        Laws.assertDifferentiates(draws);
    }

    @ParameterizedTest
    @EnumSource(Scheme.class)
    void deterministicEquationsKeepTheirLawAndHaveAnAdjoint(Scheme scheme) {
        assertSound(
                system(
                        scheme,
                        0.1,
                        "x*y + z^2",
                        variable(fixed(1), "y"),
                        variable(new Start.Normal(0, 0.5), "-z*sin(x) + cos(t)*y/4"),
                        variable(LOGNORMAL, "y")),
                2,
                0);
    }

    @Test
    void noisyEquationsKeepTheirLawAndHaveAnAdjoint() {
        assertSound(
                system(
                        Scheme.EULER,
                        0.1,
                        "max(x, y) + z",
                        variable(LOGNORMAL, "-x + y", "0.3*sqrt(1 + x^2 + t*z^2)"),
                        variable(fixed(0), "-y*t"),
                        variable(fixed(1), "x - z", "x")),
                1,
                2);
        assertSound(
                system(
                        Scheme.EULER,
                        0.1,
                        "x",
                        variable(fixed(0), "y - x", "1"),
                        variable(new Start.Normal(1, 2), "z"),
                        variable(fixed(0), "-y")),
                1,
                1);
    }

    @Test
    void everyFunctionAndOperatorHasItsSlope() {
        String functions = Arrays.stream(Elementary.values())
                .map(function -> function.name().toLowerCase(Locale.ROOT) + "(0.4 + y/10)")
                .collect(Collectors.joining(" + "));
        String operators = "y/z - y^2 + y^3*z^4 + z^y + z^1.5 + min(y, z, 1) + 2*max(y, z) + atan2(y, z) + hypot(y, z)";
        Laws.assertDifferentiates(
                Replays.of(around(Scheme.MIDPOINT, "x", variable(fixed(0), functions + " + " + operators)))
                        .orElseThrow());
    }

    @Test
    void aLongRunIsDifferentiatedFromCheckpoints() {
        Laws.assertDifferentiates(Replays.of(system(
                        Scheme.EULER,
                        2.0 / 800_000,
                        "x",
                        variable(LOGNORMAL, "y*t"),
                        variable(LOGNORMAL, "-x*z"),
                        variable(fixed(1), "-z")))
                .orElseThrow());
    }

    @Test
    void theAdjointOfAChaoticRunFollowsTheObservedOne() {
        Draws draws = Replays.of(new Equations(
                                List.of(
                                        variable(LOGNORMAL, "10*(y-x)"),
                                        variable(LOGNORMAL, "x*(28-z)-y"),
                                        variable(fixed(25), "x*y-8/3*z")),
                                formula("x"),
                                Scheme.RK4,
                                0.02,
                                100)
                        .simulator())
                .orElseThrow();
        double[] run = {0.3, -1};
        assertEquals(draws.observables(List.of(run))[0], draws.gradient(run, new double[2]));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "abs(x)", "sqrt(abs(x))", "sqrt(max(x, 0))", "max(x, y)", "min(x, y, 0)", "hypot(x, y)",
                "sqrt(x^2 + y^2)", "abs(x)^0.5", "cbrt(x)", "min(1/abs(x), 0)", "atan2(x, y)", "0*sqrt(x)"
            })
    void kinksLeaveTheGradientFinite(String kink) {
        Draws draws = Replays.of(around(Scheme.EULER, "x + " + kink, variable(new Start.Normal(0, 1), kink, kink)))
                .orElseThrow();
        double[] gradient = new double[draws.count()];
        assertEquals(0, draws.gradient(new double[draws.count()], gradient));
        assertTrue(Arrays.stream(gradient).allMatch(Double::isFinite), Arrays.toString(gradient));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '"',
            value = {
                "EULER    | 0.25  | 0*sqrt(x) - 1 | x      | the drift of x, '0*sqrt(x) - 1', is NaN at time 0.3, where x = -0.05",
                "RK4      | 0.22  | 0*sqrt(x) - 1 | x      | the drift of x, '0*sqrt(x) - 1', is NaN at time 0.25, where x = -0.03",
                "EULER    | 0     | 1/x           | x      | the drift of x, '1/x', is infinite at time 0, where x = 0",
                "EULER    | 10    | x^3           | x      | x overflowed at time 0.6, under its drift 'x^3'",
                "EULER    | 1e200 | x^3 - x^2     | x      | x overflowed at time 0.1, under its drift 'x^3 - x^2'",
                "RK4      | 1.75e308 | x          | x      | x overflowed at time 0.1, under its drift 'x'",
                "EULER    | -1    | 0             | log(x) | the observable, 'log(x)', is NaN, where x = -1",
                "EULER    | NaN   | 0             | y      | the start of x is NaN"
            })
    void aFaultNamesItsFormulaVariableAndTime(
            Scheme scheme, double start, String drift, String observable, String fault) {
        ArraySimulator simulator = around(scheme, observable, variable(fixed(start), drift));
        double[] state = simulator.start(Seed.of(1));
        for (int step = 0; step < simulator.steps(); step += 2) {
            simulator.advance(List.of(state), step, step + 2, Seed::of);
        }
        assertEquals(Optional.of(fault), ((Diagnosed) simulator).fault(state));
        Draws draws = Replays.of(simulator).orElseThrow();
        assertEquals(Optional.of(fault), draws.fault(new double[2]));
        assertFalse(Double.isFinite(draws.observables(List.of(new double[2]))[0]));
        assertFalse(Double.isFinite(draws.gradient(new double[2], new double[2])));
    }

    @Test
    void eachNoisyParticleHasItsOwnFault() {
        ArraySimulator simulator = system(
                Scheme.EULER,
                0.1,
                "x",
                variable(fixed(0.5), "0", "sqrt(x)"),
                variable(fixed(0), "x"),
                variable(fixed(0), "0"));
        Diagnosed diagnosed = (Diagnosed) simulator;
        Draws draws = Replays.of(simulator).orElseThrow();
        List<double[]> states =
                simulator.startAll(IntStream.range(0, 300).mapToObj(Seed::of).toList());
        simulator.advance(states, 0, simulator.steps(), Seed::of);
        int faults = 0;
        for (int i = 0; i < states.size(); i++) {
            double[] run = ZigguratSampler.NormalizedGaussian.of(Seed.of(i).random())
                    .samples(draws.count())
                    .toArray();
            double[] state = states.get(i);
            assertArrayEquals(state, draws.states(List.of(run), new int[] {simulator.steps()})[0][0]);
            Optional<String> fault = diagnosed.fault(state);
            assertEquals(draws.fault(run), fault);
            assertEquals(Double.isNaN(state[0]), fault.isPresent());
            if (fault.isPresent()) {
                faults++;
                assertTrue(fault.get().startsWith("the diffusion of x, 'sqrt(x)', is NaN at time "), fault.get());
                assertEquals(Optional.of("x is NaN"), diagnosed.fault(state.clone()));
                Arrays.fill(state, 1);
                assertEquals(Optional.empty(), diagnosed.fault(state));
            }
        }
        assertTrue(faults > 50);
    }
}
