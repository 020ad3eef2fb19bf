package dev.longshot.sampling.internal.math;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import dev.longshot.dynamics.Seed;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.junit.jupiter.api.Test;

class StrictExpTest {
    private static void assertStrict(double[] logs, double shift) {
        double[] results = new double[logs.length];
        StrictExp.shifted(logs, shift, results, 0, logs.length / 3);
        StrictExp.shifted(logs, shift, results, logs.length / 3, logs.length);
        assertArrayEquals(
                Arrays.stream(logs).map(log -> StrictMath.exp(log - shift)).toArray(), results);
    }

    @Test
    void argumentsOfEverySizeGetThePlatformsBits() {
        UniformRandomProvider random = Seed.of(1).random();
        for (double size = 1e-12; size < 2_000; size *= 2) {
            assertStrict(random.doubles(50_000, -size, size / 10).toArray(), size / 20);
        }
    }

    @Test
    void soDoThoseWhereThePowerOfTwoChanges() {
        UniformRandomProvider random = Seed.of(2).random();
        for (double width : new double[] {1e-15, 1e-12, 1e-9, 1e-6, 1e-5}) {
            assertStrict(
                    IntStream.range(0, 100_000)
                            .mapToDouble(i -> -(i % 10 + 0.5) * Math.log(2) + random.nextDouble(-width, width))
                            .toArray(),
                    0);
        }
        assertStrict(
                DoubleStream.of(0, -0.0, -700, -708.5, -745.1, -746, Double.NaN, Double.NEGATIVE_INFINITY)
                        .toArray(),
                0);
    }

    @Test
    void noWeightStaysNoneAmongNothingButItsLike() {
        double[] results = {1};
        StrictExp.shifted(new double[] {Double.NEGATIVE_INFINITY}, Double.NEGATIVE_INFINITY, results, 0, 1);
        assertArrayEquals(new double[] {0}, results);
    }
}
