package dev.longshot.dynamics;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class Lorenz96Test {
    @ParameterizedTest
    @ValueSource(ints = {4, 5, 32, 37, 1024})
    void vectorKernelFollowsThePlainOne(int dimension) {
        Lorenz96 system = Lorenz96.of(dimension, 256, 0.001, 0.1);
        List<double[]> vector =
                IntStream.range(0, 19).mapToObj(i -> system.start(Seed.of(i))).toList();
        List<double[]> plain = vector.stream().map(double[]::clone).toList();

        system.advance(vector, 0, 100, Seed::of);
        new PlainLorenz96Kernel(dimension, 256, 0.001).advance(plain, 100);

        assertTrue(system.vectorised());
        for (int i = 0; i < vector.size(); i++) {
            assertArrayEquals(plain.get(i), vector.get(i), 1e-10);
        }
    }

    @Test
    void oneStepIsTheMidpointRule() {
        // The rates at (1, 2, 3, 4) are (3, 5, 11, 1), so the midpoint is (1.75, 3.25, 5.75, 4.25).
        double[] x = {1, 2, 3, 4};
        Lorenz96.of(4, 8, 0.5, 0.5).advance(List.of(x), 0, 1, Seed::of);
        assertArrayEquals(new double[] {-1.1875, 5.6875, 8.1875, 1.5625}, x);
    }

    @Test
    void observesTheEnergy() {
        assertEquals(30.0 / 8, Lorenz96.of(4, 8, 0.5, 0.5).observe(new double[] {1, 2, 3, 4}));
        assertEquals(1270, Lorenz96.standard().steps());
        assertThrows(IllegalArgumentException.class, () -> Lorenz96.of(3, 8, 0.5, 0.5));
    }
}
