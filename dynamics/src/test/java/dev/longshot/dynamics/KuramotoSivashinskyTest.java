package dev.longshot.dynamics;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class KuramotoSivashinskyTest {
    private static double[] advanced(KuramotoSivashinsky system, double[] state) {
        double[] result = state.clone();
        system.advance(List.of(result), 0, system.steps(), Seed::of);
        return result;
    }

    private static double[] wave(int points, int mode, double amplitude) {
        return IntStream.range(0, points)
                .mapToDouble(j -> amplitude * Math.cos(2 * Math.PI * mode * j / points))
                .toArray();
    }

    @ParameterizedTest
    @ValueSource(ints = {4, 8, 16, 32, 64, 128, 256, 512})
    void vectorKernelFollowsThePlainOne(int points) {
        double length = points * Math.PI / 4;
        KuramotoSivashinsky system = KuramotoSivashinsky.of(points, length, 0.25, 10);
        // 19 fills no SIMD width evenly.
        List<double[]> vector =
                IntStream.range(0, 19).mapToObj(i -> system.start(Seed.of(i))).toList();
        List<double[]> plain = vector.stream().map(double[]::clone).toList();

        system.advance(vector, 0, 40, Seed::of);
        new PlainKsKernel(Etdrk4.table(points, length, 0.25)).advance(plain, 40);

        assertTrue(system.vectorised());
        for (int i = 0; i < vector.size(); i++) {
            assertArrayEquals(plain.get(i), vector.get(i), 1e-11);
        }
    }

    @ParameterizedTest
    @CsvSource({"128, 3", "128, 11", "128, 20", "90, 11", "54, 17"})
    void aSmallWaveGrowsAtTheLinearRate(int points, int mode) {
        double k = mode / 16.0;
        double growth = Math.exp(5 * (k * k - k * k * k * k));
        double[] result = advanced(KuramotoSivashinsky.of(points, 32 * Math.PI, 0.25, 5), wave(points, mode, 1e-9));
        assertArrayEquals(wave(points, mode, 1e-9 * growth), result, 1e-16);
    }

    /** For u = A cos kx, u_t = (k² − k⁴)u + ½A²k sin 2kx; without the equation's ½ the last term would double. */
    @ParameterizedTest
    @ValueSource(ints = {128, 96})
    void theRateOfChangeIsTheEquations(int points) {
        double dt = 1e-6;
        double k = 5 / 16.0;
        double[] start = wave(points, 5, 2);
        double[] result = advanced(KuramotoSivashinsky.of(points, 32 * Math.PI, dt, dt), start);
        for (int j = 0; j < points; j++) {
            double rate = (k * k - k * k * k * k) * start[j] + 2 * k * Math.sin(4 * Math.PI * 5 * j / points);
            assertEquals(rate, (result[j] - start[j]) / dt, 1e-5);
        }
    }

    @Test
    void convergesAtFourthOrder() {
        double[] start = wave(32, 2, 1);
        DoubleFunction<double[]> solution = dt -> advanced(KuramotoSivashinsky.of(32, 8 * Math.PI, dt, 4), start);
        double[] exact = solution.apply(1.0 / 1024);
        DoubleUnaryOperator error = dt -> {
            double[] result = solution.apply(dt);
            return IntStream.range(0, 32)
                    .mapToDouble(j -> Math.abs(result[j] - exact[j]))
                    .max()
                    .orElseThrow();
        };
        assertEquals(4, Math.log(error.applyAsDouble(1.0 / 32) / error.applyAsDouble(1.0 / 64)) / Math.log(2), 0.4);
    }

    @Test
    void everySymmetryCommutesWithTheSteps() {
        KuramotoSivashinsky system = KuramotoSivashinsky.of(32, 8 * Math.PI, 0.25, 10);
        double[] start = system.start(Seed.of(1));
        for (int element = 0; element < 64; element++) {
            assertArrayEquals(
                    system.symmetry().apply(element, advanced(system, start)),
                    advanced(system, system.symmetry().apply(element, start)),
                    1e-11);
        }
    }

    @Test
    void aParticlesBitsDoNotDependOnItsNeighbours() {
        KuramotoSivashinsky system = KuramotoSivashinsky.of(32, 8 * Math.PI, 0.25, 50);
        double[] alone = advanced(system, system.start(Seed.of(1)));
        List<double[]> batch = List.of(wave(32, 1, Double.NaN), system.start(Seed.of(1)), wave(32, 1, 1e200));
        system.advance(batch, 0, system.steps(), Seed::of);
        assertArrayEquals(alone, batch.get(1));
    }

    /** Stored runs go on with this kernel. One that gives other bits needs a new revision of their stages. */
    @ParameterizedTest
    @CsvSource({"4, 159824752", "8, -611036913", "64, -1417383950", "128, 1047922508"})
    void theBitsAreThoseOfStoredRuns(int points, int hash) {
        KuramotoSivashinsky system = KuramotoSivashinsky.of(points, points * Math.PI / 4, 0.25, 5);
        List<double[]> states =
                system.startAll(IntStream.range(0, 5).mapToObj(Seed::of).toList());
        system.advance(states, 0, 7, Seed::of);
        system.advance(states, 7, 20, Seed::of);
        assertEquals(hash, Arrays.deepHashCode(states.toArray()));
    }

    @Test
    void startsFromThePapersProfile() {
        KuramotoSivashinsky system = KuramotoSivashinsky.standard().initialNoise(0);
        double[] start = system.start(Seed.of(1));
        assertEquals(600, system.steps());
        assertEquals(1, start[127], 1e-15);
        assertEquals(0.625, system.observe(start), 1e-15);
    }

    @Test
    void refusesWhatItCannotSolve() {
        assertThrows(IllegalArgumentException.class, () -> KuramotoSivashinsky.of(127, 100, 0.25, 150));
        assertThrows(IllegalArgumentException.class, () -> KuramotoSivashinsky.of(128, 100, 0.7, 150));
        assertThrows(IllegalArgumentException.class, () -> KuramotoSivashinsky.of(128, Double.NaN, 0.25, 150));
        assertThrows(
                IllegalArgumentException.class,
                () -> KuramotoSivashinsky.standard().initialState(new double[64]));
    }
}
