package dev.longshot.models.internal.nn;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.longshot.dynamics.Seed;
import dev.longshot.models.internal.engine.ActivationLayout;
import dev.longshot.models.internal.engine.Buffer;
import dev.longshot.models.internal.engine.Engine;
import dev.longshot.models.internal.engine.Lattice;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** A small network with every kind of layer, on which devices are compared. */
public record EveryLayer(Lattice lattice, int batch, int channels, int filters) {
    /** Lines, planes and a volume, with and without walls, and with batches that fill blocks in part. */
    public static List<EveryLayer> cases() {
        return List.of(
                new EveryLayer(Lattice.line(6, true), 5, 1, 3),
                new EveryLayer(Lattice.line(5, false), 32, 3, 17),
                new EveryLayer(Lattice.line(4, true), 70, 6, 24),
                new EveryLayer(Lattice.line(8, false), 33, 4, 8),
                new EveryLayer(new Lattice(List.of(new Lattice.Side(5, false), new Lattice.Side(4, true))), 9, 2, 6),
                new EveryLayer(
                        new Lattice(List.of(
                                new Lattice.Side(1, true), new Lattice.Side(4, false), new Lattice.Side(6, true))),
                        3,
                        2,
                        4));
    }

    /** Compares the output, both gradients, the recorded statistics, and the output once frozen. */
    public void assertAgreement(Device reference, Device device, double tolerance) {
        List<double[]> expected = passes(reference);
        List<double[]> found = passes(device);
        for (int part = 0; part < found.size(); part++) {
            double largest =
                    Arrays.stream(expected.get(part)).map(Math::abs).max().orElseThrow();
            assertArrayEquals(
                    expected.get(part), found.get(part), tolerance * largest, device.arithmetic() + ", part " + part);
            assertEquals(0, Arrays.stream(found.get(part)).filter(Double::isNaN).count());
        }
    }

    static List<double[]> rows(ActivationLayout shape, Seed seed) {
        return IntStream.range(0, shape.batch())
                .mapToObj(i ->
                        seed.child(i).random().doubles(shape.features(), -1, 1).toArray())
                .toList();
    }

    private Network network(NetworkParameters parameters) {
        return new Network(lattice, batch, channels, parameters)
                .convolve(filters, 1)
                .normalisedPrelu(Statistics.RECORDED, 1)
                .residual(block -> block.convolveDilated(filters, 2, 1).prelu())
                .residual(Network::prelu)
                .residual(block -> block.convolve(2 * filters, 1).gate())
                .convolveHalving(5, 1)
                .flatten()
                .dense(3, 1)
                .fixed(new double[][] {{1, 2}, {-1, 0}, {0.5, 3}}, new double[] {1, -1});
    }

    /** The padding is NaN, which would show in any sum that read it. */
    private static double[] spoiled(ActivationLayout shape, Seed seed) {
        return Arrays.stream(shape.pack(rows(shape, seed)))
                .map(value -> value == 0 ? Double.NaN : value)
                .toArray();
    }

    private static double[] flat(List<double[]> rows) {
        return rows.stream().flatMapToDouble(Arrays::stream).toArray();
    }

    private List<double[]> passes(Device device) {
        Engine engine = device.engine();
        double[] initial = NetworkParameters.initial(this::network, Seed.of(1));
        Arrays.setAll(initial, i -> initial[i] + 0.05 * Math.sin(i));
        Buffer values = engine.buffer(initial);
        Buffer gradient = engine.buffer(initial);
        try (Network network = network(NetworkParameters.in(device, values, gradient));
                Network frozen = network(NetworkParameters.frozen(device, initial))) {
            ActivationLayout shape = network.input().shape();
            network.input().values().write(spoiled(shape, Seed.of(2)));
            network.forward();
            Buffer back =
                    network.backward(engine.buffer(spoiled(network.output().shape(), Seed.of(3))), true);
            return List.of(
                    flat(network.output().read(batch)),
                    flat(shape.unpack(back.read(), batch)),
                    gradient.read(),
                    values.read(),
                    flat(Blueprint.forward(frozen, rows(shape, Seed.of(2)))));
        }
    }
}
