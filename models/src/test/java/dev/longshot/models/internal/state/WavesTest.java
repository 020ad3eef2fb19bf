package dev.longshot.models.internal.state;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.datasets.DataFileException;
import dev.longshot.datasets.Npz;
import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.StateShape;
import dev.longshot.models.internal.engine.Lattice;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.junit.jupiter.api.Test;

class WavesTest {
    /** Two fields in very different units, between walls in y. */
    private static final StateShape CHANNEL = StateShape.of(
            List.of("u", "p"), new StateShape.Axis("y", 20, false, 0), new StateShape.Axis("x", 48, true, 1));

    private static double[] state(int index) {
        UniformRandomProvider random = Seed.of(index).random();
        double[] phases = random.doubles(2, 0, 2 * Math.PI).toArray();
        return Vectors.tabulate(CHANNEL.size(), j -> {
            int field = j / 960;
            double wave = Math.cos(2 * Math.PI * 5 * (j % 48) / 48 + phases[field])
                    * Math.cos(Math.PI * 3 * (j % 960 / 48 + 0.5) / 20);
            return field == 0 ? wave : 1e5 + 300 * wave;
        });
    }

    private static Waves waves() {
        return Waves.of(
                CHANNEL, IntStream.range(0, 30).mapToObj(WavesTest::state).toList(), 1_024);
    }

    @Test
    void theGridIsJustFineEnoughAndEachFieldHasItsOwnScale() {
        Waves waves = waves();
        double[] coordinates = waves.coordinates(state(50));

        assertEquals(
                List.of(new Lattice.Side(8, false), new Lattice.Side(12, true)),
                waves.lattice().sides());
        assertArrayEquals(new double[] {0.5, 150}, waves.climate().scales(), 1e-6);
        assertArrayEquals(state(50), waves.state(coordinates), 1e-8);
        assertEquals(Math.sqrt(waves.dimension()), Vectors.norm(waves.toGrid(coordinates)), 1e-9);
        assertArrayEquals(coordinates, waves.fromGrid(waves.toGrid(coordinates)), 1e-12);
    }

    @Test
    void derivativesAreExact() {
        Waves waves = Waves.plain(
                StateShape.of(
                        List.of("u"), new StateShape.Axis("y", 6, false, 0), new StateShape.Axis("x", 8, true, 0)),
                64);
        IntToDoubleFunction x = j -> 2 * Math.PI * 3 * (j % 8) / 8;
        IntToDoubleFunction y = j -> Math.PI * 2 * (j / 8 + 0.5) / 6;
        double[] own = waves.coordinates(
                Vectors.tabulate(48, j -> Math.sin(x.applyAsDouble(j) + 1) * Math.cos(y.applyAsDouble(j))));

        assertArrayEquals(
                Vectors.tabulate(
                        48, j -> -2 * Math.PI * Math.sin(x.applyAsDouble(j) + 1) * Math.sin(y.applyAsDouble(j))),
                waves.onGrid(own, 0),
                1e-12);
        assertArrayEquals(
                Vectors.tabulate(
                        48, j -> 6 * Math.PI * Math.cos(x.applyAsDouble(j) + 1) * Math.cos(y.applyAsDouble(j))),
                waves.onGrid(own, 1),
                1e-12);
    }

    @Test
    void aChangeLeavesWhatNeverChanges() {
        StateShape masked =
                StateShape.of(CHANNEL.fields(), CHANNEL.axes().get(0), new StateShape.Axis("x", 48, true, 0));
        List<double[]> states =
                IntStream.range(0, 30).mapToObj(WavesTest::state).toList();
        states.forEach(state -> Arrays.fill(state, 0, 10, -999));
        Waves waves = Waves.of(masked, states, 1_024);

        double[] state =
                waves.state(Seed.of(1).random().doubles(waves.dimension()).toArray());

        assertTrue(Arrays.stream(state, 0, 10).allMatch(value -> value == -999) && Math.abs(state[10]) < 100);
    }

    @Test
    void theClosestImageOfAShiftedStateIsTheStateItself() {
        Waves waves = waves();
        double[] sample = CHANNEL.shifted(state(7), 0, 20);

        Alignment found = waves.closest(waves.coordinates(state(7)), waves.coordinates(sample));

        assertArrayEquals(state(7), Images.apply(CHANNEL, found.element(), sample), 1e-8);
    }

    @Test
    void itComesBackFromItsFileUnlessThatIsDamaged() {
        Npz archive = Npz.empty();
        waves().addTo(archive);

        assertArrayEquals(waves().coordinates(state(3)), Waves.from(archive).coordinates(state(3)));
        assertThrows(DataFileException.class, () -> Waves.from(archive.put("grid", 8, 400)));
    }
}
