package dev.longshot.models.gan;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.Symmetry;
import dev.longshot.models.internal.state.Alignment;
import dev.longshot.models.internal.state.Basis;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;
import org.apache.commons.rng.UniformRandomProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SearchTest {
    @ParameterizedTest
    @ValueSource(ints = {4, 7, 30, 37, 128})
    void alignmentFindsTheClosestImage(int dimension) {
        UniformRandomProvider random = Seed.of(dimension).random();
        for (Symmetry symmetry : Symmetry.values()) {
            Basis basis = new Basis(dimension, symmetry.periodic());
            for (int trial = 0; trial < 20; trial++) {
                double[][] pair = Latents.draw(2, dimension, random);
                IntToDoubleFunction distance =
                        element -> MathArrays.distance(pair[0], symmetry.apply(element, pair[1]));
                double closest = IntStream.range(0, symmetry.order(dimension))
                        .mapToDouble(distance)
                        .min()
                        .orElseThrow();

                Alignment found = Alignment.of(basis.coordinates(pair[0]), basis.coordinates(pair[1]), basis, symmetry);

                assertEquals(closest, distance.applyAsDouble(found.element()), 1e-12);
                assertEquals(closest * closest, found.squaredDistance(), 1e-10);
                assertArrayEquals(pair[0], basis.state(basis.coordinates(pair[0])), 1e-12);
            }
        }
    }

    @Test
    void aSwarmFindsAMinimumAndStaysInItsBox() {
        double[] target = {0.3, -0.8, 0.95, 0};
        Swarm<String> swarm = new Swarm<>(20, 4, Seed.of(1).random());
        for (int iteration = 0; iteration < 100; iteration++) {
            for (int i = 0; i < 20; i++) {
                assertTrue(Arrays.stream(swarm.positions()[i]).allMatch(z -> Math.abs(z) <= 1));
                swarm.tell(i, MathArrays.distance(swarm.positions()[i], target), "");
            }
            swarm.move();
        }
        assertArrayEquals(target, swarm.ranking().get(0).position(), 1e-3);
    }
}
