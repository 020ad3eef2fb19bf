package dev.longshot.dynamics.formula;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.dynamics.AdditiveNoise;
import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Seed;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.DoubleStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EquationsTest {
    private static final List<String> NAMES = List.of("x", "y", "t");

    private static Formula formula(String text) {
        return Formula.parse(text, NAMES, Map.of("k", 0.7));
    }

    private static ArraySimulator system(
            Equations.Scheme scheme, double dt, String first, String second, String... diffusions) {
        return new Equations(
                        List.of(
                                new Equations.Variable(
                                        new Equations.Start.Normal(1, diffusions.length > 0 ? 0.2 : 0),
                                        formula(first),
                                        Arrays.stream(diffusions).findFirst().map(EquationsTest::formula)),
                                new Equations.Variable(
                                        new Equations.Start.Normal(0, 0), formula(second), Optional.empty())),
                        formula("x + y^2"),
                        scheme,
                        dt,
                        1)
                .simulator();
    }

    @ParameterizedTest
    @CsvSource({"EULER, 1", "MIDPOINT, 2", "RK4, 4"})
    void eachSchemeHasItsOrder(Equations.Scheme scheme, int order) {
        // x = cos t + t and y = sin t.
        double[] errors = DoubleStream.of(0.02, 0.01)
                .map(dt -> {
                    ArraySimulator system = system(scheme, dt, "1 - y", "x - t");
                    double[] state = system.start(Seed.of(1));
                    system.advance(List.of(state), 0, system.steps(), Seed::of);
                    return Math.hypot(state[0] - Math.cos(1) - 1, state[1] - Math.sin(1));
                })
                .toArray();
        assertEquals(order, Math.log(errors[0] / errors[1]) / Math.log(2), 0.05);
    }

    @Test
    void onlyAdditiveNoiseHasAnAdjoint() {
        assertFalse(system(Equations.Scheme.EULER, 0.1, "-x", "x", "0.1*x") instanceof AdditiveNoise);
        AdditiveNoise system =
                (AdditiveNoise) system(Equations.Scheme.EULER, 0.1, "x - x^3 - k*y", "sin(x*t) - y", "0.5 + t");
        double[] noise =
                Seed.of(1).random().doubles(system.noiseLength(), -1, 1).toArray();
        double[] gradient = new double[noise.length];
        system.gradient(noise, gradient);
        for (int i = 0; i < noise.length; i++) {
            double[] up = noise.clone();
            double[] down = noise.clone();
            up[i] += 1e-5;
            down[i] -= 1e-5;
            double[] ends = system.observeAll(system.finalStates(List.of(up, down)));
            assertEquals((ends[0] - ends[1]) / 2e-5, gradient[i], 1e-8);
        }
    }

    /** For random formulas: the bytecode agrees with the tree, and the derivative with finite differences. */
    @Test
    void bytecodeAndDerivativesAgreeWithTheFormula() {
        UniformRandomProvider random = Seed.of(1).random();
        int compared = 0;
        for (int trial = 0; trial < 400; trial++) {
            String text = grown(3, random);
            Formula formula = formula(text);
            double x = random.nextDouble(0.1, 0.9);
            double value = formula.value(x, 0.4, 2);
            double slope = new Derivative(0).of(formula.root()).value(new double[] {x, 0.4, 2});
            if (Math.abs(value) < 100 && Math.abs(slope) < 100) {
                double[] out = new double[1];
                formula.compiled().accept(new double[][] {{x}, {0.4}, {2}}, out);
                assertEquals(value, out[0], 1e-10, text);
                assertEquals(
                        (formula.value(x + 1e-7, 0.4, 2) - formula.value(x - 1e-7, 0.4, 2)) / 2e-7, slope, 1e-5, text);
                compared++;
            }
        }
        assertTrue(compared > 250);
    }

    @Test
    void aFormulaTooLongToCompileStillRuns() {
        double[] out = new double[2];
        formula("x*y+".repeat(3_000) + "t").compiled().accept(new double[][] {{1, 2}, {1, 1}, {5, 5}}, out);
        assertArrayEquals(new double[] {3_005, 6_005}, out);
    }

    private static String grown(int depth, UniformRandomProvider random) {
        if (depth == 0) {
            return List.of("x", "x", "y", "k", "1.3").get(random.nextInt(5));
        }
        String inner = grown(depth - 1, random);
        return switch (random.nextInt(4)) {
            case 0 ->
                Elementary.values()[random.nextInt(Elementary.values().length)]
                                .name()
                                .toLowerCase(Locale.ROOT) + "(" + inner + " + 0.01)";
            case 1 ->
                List.of("min", "max", "hypot", "atan2", "pow").get(random.nextInt(5)) + "(" + inner + ", 0.02 + "
                        + grown(depth - 1, random) + ")";
            case 2 -> "(" + inner + ")^" + (2 + random.nextInt(4));
            default -> "(" + inner + "+-*/".charAt(random.nextInt(4)) + grown(depth - 1, random) + ")";
        };
    }
}
