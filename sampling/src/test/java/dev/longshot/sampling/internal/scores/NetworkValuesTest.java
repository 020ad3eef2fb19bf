package dev.longshot.sampling.internal.scores;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.longshot.dynamics.Seed;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class NetworkValuesTest {
    @Test
    void manyPointsGetTheBitsThatEachWouldAlone() {
        Perceptron network = Perceptron.random(3, -2, Seed.of(1));
        double[][] columns = IntStream.range(0, 3)
                .mapToObj(j -> Seed.of(j).random().doubles(40, -8, 8).toArray())
                .toArray(double[][]::new);
        double[] values = new double[40];
        network.values(columns, 37, values, new double[40]);
        for (int i = 0; i < 37; i++) {
            assertEquals(network.value(new double[] {columns[0][i], columns[1][i], columns[2][i]}), values[i]);
        }
    }
}
