package dev.longshot.dynamics.formula;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.internal.Draws;
import dev.longshot.dynamics.internal.lanes.Functions;
import dev.longshot.dynamics.internal.lanes.LaneFunctions;
import dev.longshot.dynamics.internal.lanes.LaneNormals;
import dev.longshot.dynamics.internal.stepwise.Stepwise;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Equations in SIMD lanes give the bits of the plain loops, so it does not matter when a run changes from one to the other. */
class LanesTest {
    private static final List<String> FUNCTIONS = Arrays.stream(Elementary.values())
            .filter(one -> one != Elementary.NOT)
            .map(one -> one.name().toLowerCase(Locale.ROOT))
            .toList();
    private static final List<String> FORMS = List.of(
            "(%s + %s)",
            "(%s - %s)",
            "(%s * %s)",
            "(%s / %s)",
            "(%s + %s)^3",
            "abs(%s)^%s",
            "min(%s, %s)",
            "max(%s, %s)",
            "hypot(%s, %s)",
            "atan2(%s, %s)",
            "(%s < %s)",
            "(%s >= %s)",
            "(%s <= 0.5 and not %s > 1)",
            "(%s == 2 or %s != t)",
            "if(%s > 0, %s, -t)");

    @ParameterizedTest
    @CsvSource({"EULER,1,4", "EULER,3,3", "MIDPOINT,2,4", "RK4,3,3", "RK4,12,2", "EULER,12,2"})
    void randomEquationsGiveTheSameBits(Equations.Scheme scheme, int dimension, int depth) {
        UniformRandomProvider random = Seed.of(dimension).child(scheme.name()).random();
        List<String> names = Stream.concat(IntStream.range(0, dimension).mapToObj(j -> "x" + j), Stream.of("t"))
                .toList();
        Supplier<Formula> formula = () -> Formula.parse(text(random, names, depth), names);
        boolean noisy = scheme == Equations.Scheme.EULER;
        int finite = 0;
        for (int trial = 0; trial < 4; trial++) {
            Equations equations = new Equations(
                    IntStream.range(0, dimension)
                            .mapToObj(j -> new Equations.Variable(
                                    new Equations.Start.Normal(0.5, 0.3),
                                    formula.get(),
                                    noisy && j % 2 == 0 ? Optional.of(formula.get()) : Optional.empty()))
                            .toList(),
                    Formula.parse("x0", names),
                    scheme,
                    0.01,
                    1);
            List<Equations.Shared> shared = noisy
                    ? List.of(
                            new Equations.Shared(dimension - 1, 7, formula.get()),
                            new Equations.Shared(0, 7, formula.get()))
                    : List.of();
            CompiledEquations plain = new CompiledEquations(equations, shared);
            CompiledEquations lanes = new CompiledEquations(equations, shared);
            assertTrue(lanes.lanes(1, Integer.MAX_VALUE).isPresent());
            double[][] expected = ends(plain);
            assertArrayEquals(expected, ends(lanes));
            finite += (int) Arrays.stream(expected)
                    .flatMapToDouble(Arrays::stream)
                    .filter(Double::isFinite)
                    .count();
        }
        assertTrue(finite > 100, "only " + finite + " values were finite");
    }

    @Test
    void theDrawsAreTheLibrarys() {
        int particles = 37;
        LaneNormals normals = new LaneNormals(particles);
        normals.seed(particles, i -> Seed.of(3).child(i).value());
        List<ContinuousSampler> library = IntStream.range(0, particles)
                .<ContinuousSampler>mapToObj(i -> ZigguratSampler.NormalizedGaussian.of(
                        Seed.of(3).child(i).random()))
                .toList();
        double[] draws = new double[particles + LaneFunctions.WIDTH];
        for (int step = 0; step < 10_000; step++) {
            normals.next(draws, 0);
            assertArrayEquals(
                    library.stream().mapToDouble(ContinuousSampler::sample).toArray(), Arrays.copyOf(draws, particles));
        }
    }

    @Test
    void theFunctionsAreWithinFourUnitsInTheLastPlaceAndTheSameInLanes() {
        check(StrictMath::exp, Functions::exp, LaneFunctions::exp);
        check(StrictMath::log, Functions::log, LaneFunctions::log);
        check(StrictMath::sin, Functions::sin, LaneFunctions::sin);
        check(StrictMath::cos, Functions::cos, LaneFunctions::cos);
        check(StrictMath::tanh, Functions::tanh, LaneFunctions::tanh);
        assertArrayEquals(new double[] {1, 0, 0, 1, 0}, new double[] {
            Functions.exp(0), Functions.log(1), Functions.sin(0), Functions.cos(0), Functions.tanh(0)
        });
    }

    private interface InLanes {
        void apply(double[] values, int from, int to, int count);
    }

    private static void check(DoubleUnaryOperator exact, DoubleUnaryOperator own, InLanes lanes) {
        UniformRandomProvider random = Seed.of(1).random();
        double[] odd = {
            0,
            -0.0,
            Double.NaN,
            Double.POSITIVE_INFINITY,
            Double.NEGATIVE_INFINITY,
            Double.MIN_VALUE,
            Double.MAX_VALUE,
            709.7,
            -745,
            1e22
        };
        int count = 16;
        for (int trial = 0; trial < 10_000; trial++) {
            double scale = Math.pow(10, random.nextDouble(-12, 6));
            int kind = trial % 5;
            double[] values = new double[2 * count];
            Arrays.setAll(values, i -> switch (kind) {
                case 0 -> scale * random.nextDouble(-1, 1);
                case 1 -> 1 + Math.min(scale, 1) * random.nextDouble(-1, 1);
                case 2 -> Math.PI / 2 * random.nextInt(60_000);
                case 3 -> Math.exp(random.nextDouble(-700, 700));
                default -> random.nextDouble(-20, 20);
            });
            if (trial % 7 == 0) {
                values[trial % count] = odd[trial / 7 % odd.length];
            }
            lanes.apply(values, 0, count, count);
            for (int i = 0; i < count; i++) {
                double x = values[i];
                double truth = exact.applyAsDouble(x);
                assertEquals(own.applyAsDouble(x), values[count + i], () -> "at " + x);
                assertEquals(
                        truth, values[count + i], Double.isFinite(truth) ? 4 * Math.ulp(truth) : 0, () -> "at " + x);
            }
        }
    }

    /** More particles than a row holds, and no multiple of any width; by their seeds, and then on given draws. */
    private static double[][] ends(CompiledEquations system) {
        List<double[]> states =
                system.startAll(IntStream.range(0, 133).mapToObj(Seed::of).toList());
        system.advance(states, 2, 5, Seed.of(1)::child);
        Draws draws = system.draws().orElseThrow();
        ContinuousSampler normal =
                ZigguratSampler.NormalizedGaussian.of(Seed.of(2).random());
        List<double[]> runs = Stream.generate(
                        () -> normal.samples(draws.count()).toArray())
                .limit(21)
                .toList();
        return Stream.concat(
                        states.stream(),
                        Arrays.stream(draws.states(runs, new int[] {1, 3})).flatMap(Arrays::stream))
                .toArray(double[][]::new);
    }

    private static String text(UniformRandomProvider random, List<String> names, int depth) {
        if (depth == 0) {
            return random.nextInt(4) == 0
                    ? String.valueOf(random.nextInt(5) / 2.0)
                    : names.get(random.nextInt(names.size()));
        }
        return random.nextInt(4) == 0
                ? FUNCTIONS.get(random.nextInt(FUNCTIONS.size())) + "(" + text(random, names, depth - 1) + ")"
                : FORMS.get(random.nextInt(FORMS.size()))
                        .formatted(text(random, names, depth - 1), text(random, names, depth - 1));
    }

    @Test
    void runsInLockstepGetTheBitsOfSingleMoves() {
        List<String> names = List.of("x", "y", "t");
        Function<String, Formula> of = text -> Formula.parse(text, names);
        Equations equations = new Equations(
                Stream.of("y - exp(x)", "sqrt(x + 2)")
                        .map(drift -> new Equations.Variable(
                                new Equations.Start.Normal(0, 1), of.apply(drift), Optional.of(of.apply("cos(y)"))))
                        .toList(),
                of.apply("x * y"),
                Equations.Scheme.EULER,
                0.1,
                1);
        CompiledEquations system = new CompiledEquations(equations, List.of());
        assertTrue(system.lanes(1, Integer.MAX_VALUE).isPresent());
        List<double[]> together = system.startAll(IntStream.range(0, Stepwise.Lockstep.SIZE - 1)
                .mapToObj(Seed::of)
                .toList());
        together.get(5)[0] = -3;
        List<double[]> alone = together.stream().map(double[]::clone).toList();
        double[] observables = new double[together.size()];
        system.walk(Seed.of(1))
                .flatMap(Stepwise.Walk::lockstep)
                .orElseThrow()
                .step(together, new double[together.size()], observables);
        Stepwise.Walk walk = system.walk(Seed.of(1)).orElseThrow();
        for (int i = 0; i < alone.size(); i++) {
            walk.move(alone.get(i), 0, 1);
            assertArrayEquals(alone.get(i), together.get(i));
            assertEquals(walk.observe(alone.get(i)), observables[i]);
        }
        assertTrue(system.fault(together.get(5)).orElseThrow().contains("sqrt(x + 2)"));
    }
}
