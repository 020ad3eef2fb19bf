package dev.longshot.dynamics;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleBinaryOperator;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class KolmogorovFlowTest {
    private static double[] field(int points, DoubleBinaryOperator ofXAndY) {
        return IntStream.range(0, points * points)
                .mapToDouble(j ->
                        ofXAndY.applyAsDouble(2 * Math.PI * (j % points) / points, 2 * Math.PI * (j / points) / points))
                .toArray();
    }

    private static double[] after(KolmogorovFlow flow, double[] start, int steps) {
        double[] state = start.clone();
        flow.advance(List.of(state), 0, steps, Seed::of);
        return state;
    }

    @ParameterizedTest
    @ValueSource(ints = {16, 32, 64, 128, 256})
    void aFluidAtRestSpinsUpAsTheExactSolutionDoes(int points) {
        KolmogorovFlow flow = KolmogorovFlow.of(points, 10, 3, 0.002, 1);
        double amplitude = 10.0 / 3 * Math.expm1(-0.9 * 0.01);

        double[] state = after(flow, new double[points * points], 5);

        assertArrayEquals(field(points, (x, y) -> amplitude * Math.cos(3 * y)), state, 1e-12);
        assertEquals(amplitude * amplitude / 20, flow.observe(state), 1e-14);
    }

    /** With ψ = cos x + sin 2y, the vorticity is cos x + 4 sin 2y, and u·∇ω is 6 sin x cos 2y. */
    @Test
    void theSlopeIsThatOfTheEquation() {
        double step = 1e-7;
        double[] start = field(16, (x, y) -> Math.cos(x) + 4 * Math.sin(2 * y));

        double[] state = after(KolmogorovFlow.of(16, 40, 4, step, 1), start, 1);

        assertArrayEquals(
                field(
                        16,
                        (x, y) -> -6 * Math.sin(x) * Math.cos(2 * y)
                                - (Math.cos(x) + 16 * Math.sin(2 * y)) / 40
                                - 4 * Math.cos(4 * y)),
                IntStream.range(0, start.length)
                        .mapToDouble(j -> (state[j] - start[j]) / step)
                        .toArray(),
                1e-5);
    }

    @ParameterizedTest
    @ValueSource(ints = {16, 32, 64, 128, 256})
    void bothKernelsAgree(int points) {
        KolmogorovFlow flow = KolmogorovFlow.of(points, 40, 4, 0.02, 1).initialNoise(5);
        double[] plain = flow.start(Seed.of(1));
        double[] start = plain.clone();

        new PlainKolmogorovKernel(new Vorticity(points, 40, 4, 0.02)).advance(List.of(plain), 3);

        assertTrue(flow.vectorised());
        assertArrayEquals(plain, after(flow, start, 3), 1e-12);
    }

    @Test
    void theSchemeIsOfFourthOrder() {
        double[] start =
                after(KolmogorovFlow.standard(), KolmogorovFlow.standard().start(Seed.of(2)), 500);
        IntFunction<double[]> end = steps -> after(KolmogorovFlow.of(32, 40, 4, 0.4 / steps, 0.4), start, steps);

        assertEquals(16, miss(end.apply(20), end.apply(160)) / miss(end.apply(40), end.apply(160)), 1.5);
    }

    @Test
    void aStatesBitsDoNotDependOnItsNeighbours() {
        KolmogorovFlow flow = KolmogorovFlow.standard();
        List<double[]> states =
                flow.startAll(IntStream.range(0, 11).mapToObj(Seed::of).toList());
        Arrays.fill(states.get(1), Double.NaN);

        flow.advance(states, 0, 20, Seed::of);

        assertArrayEquals(after(flow, flow.start(Seed.of(9)), 20), states.get(9));
        assertArrayEquals(after(flow, flow.start(Seed.of(0)), 20), states.get(0));
    }

    @ParameterizedTest
    @ValueSource(ints = {3, 4, 6})
    void itHasTheSymmetriesThatItClaims(int wavenumber) {
        KolmogorovFlow flow = KolmogorovFlow.of(32, 40, wavenumber, 0.04, 4);
        StateShape shape = flow.stateShape().orElseThrow();
        int[] by = {shape.axes().get(0).shift(), 1};
        double[] start = flow.start(Seed.of(3));

        assertArrayEquals(shape.shifted(after(flow, start, 30), by), after(flow, shape.shifted(start, by), 30), 1e-11);
    }

    @Test
    void aGridThatItCannotTakeIsRefused() {
        assertThrows(IllegalArgumentException.class, () -> KolmogorovFlow.of(48, 40, 4, 0.04, 4));
        assertThrows(IllegalArgumentException.class, () -> KolmogorovFlow.of(16, 40, 6, 0.04, 4));
    }

    private static double miss(double[] one, double[] other) {
        return IntStream.range(0, one.length)
                .mapToDouble(j -> Math.abs(one[j] - other[j]))
                .sum();
    }
}
