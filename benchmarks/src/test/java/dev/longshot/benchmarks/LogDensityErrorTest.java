package dev.longshot.benchmarks;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.longshot.datasets.Npz;
import dev.longshot.dynamics.Seed;
import dev.longshot.models.design.BlackBox;
import dev.longshot.models.design.Surrogate;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.MathArrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The values come from an independent implementation of the authors' measure. */
class LogDensityErrorTest {
    private final LogDensityError error = LogDensityError.oscillator();

    @Test
    void matchesKnownValues() {
        assertEquals(0, error.of(error.truth()));
        assertEquals(
                3.952, error.of(Arrays.stream(error.truth()).map(y -> 1.1 * y).toArray()), 2e-3);
        assertEquals(
                2.944, error.of(Arrays.stream(error.truth()).map(y -> y + 0.1).toArray()), 2e-3);
        assertEquals(
                18.813,
                error.of(Arrays.stream(error.points())
                        .mapToDouble(x -> -0.25 * x[0])
                        .toArray()),
                2e-3);
    }

    @Test
    void matchesTheKnownValueForAFixedSurrogate(@TempDir Path folder) throws IOException {
        BlackBox oscillator = BlackBox.oscillator(2);
        double[][] grid = IntStream.range(0, 25)
                .mapToObj(i -> new double[] {3 * (i % 5) - 6, 3 * (i / 5) - 6})
                .toArray(double[][]::new);
        double[] outputs = Arrays.stream(grid)
                .mapToDouble(x -> oscillator.output(x, Seed.of(0)))
                .toArray();
        double deviation = Math.sqrt(StatUtils.populationVariance(outputs));
        Path file = folder.resolve("surrogate.npz");
        try (OutputStream out = Files.newOutputStream(file)) {
            Npz.empty()
                    .stamp("surrogate", 1)
                    .put("inputs", "x1\nx2")
                    .put("axes", new double[][] {{0, -1, 1}, {0, -1, 1}})
                    .put("output_scale", 0, 0, deviation)
                    .put("kernel", "gaussian")
                    .put("signal", 1)
                    .put("lengths", 2.5, 4)
                    .put("noise", 1e-3 + 1e-8)
                    .put("points", grid)
                    .put("outputs", MathArrays.scale(1 / deviation, outputs))
                    .write(out);
        }
        assertEquals(-0.52143403, Surrogate.load(file).predict(1.5, -1).value(), 1e-8);
        assertEquals(3.45654722, error.of(Surrogate.load(file)), 1e-7);
    }
}
