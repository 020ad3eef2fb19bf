package dev.longshot.models.gan;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.longshot.dynamics.Seed;
import dev.longshot.models.internal.engine.ActivationLayout;
import dev.longshot.models.internal.engine.Buffer;
import dev.longshot.models.internal.engine.Doubles;
import dev.longshot.models.internal.engine.Engine;
import dev.longshot.models.internal.engine.Lattice;
import dev.longshot.models.internal.nn.KernelDevice;
import dev.longshot.models.internal.nn.Network;
import dev.longshot.models.internal.nn.NetworkParameters;
import dev.longshot.models.internal.nn.Statistics;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Forward passes against their definitions, which a gradient check cannot see. */
class LayersTest {
    private static final Engine DOUBLE = Doubles.ENGINE;

    private static NetworkParameters parameters(double... values) {
        return NetworkParameters.in(new KernelDevice(DOUBLE), DOUBLE.buffer(values), DOUBLE.zeros(values.length));
    }

    /** The values of each sample in turn. */
    private static double[] apply(Network network, double... input) {
        ActivationLayout shape = network.input().shape();
        network.input()
                .write(IntStream.range(0, shape.batch())
                        .mapToObj(i -> Arrays.copyOfRange(input, i * shape.features(), (i + 1) * shape.features()))
                        .toList());
        network.forward();
        return flat(network.output().read(shape.batch()));
    }

    private static double[] flat(List<double[]> rows) {
        return rows.stream().flatMapToDouble(Arrays::stream).toArray();
    }

    @Test
    void convolutionsWrapOrPad() {
        // Taps of 100, 10 and 1 write each output's three inputs as its digits.
        Supplier<NetworkParameters> digits = () -> parameters(100, 10, 1, 0.5);
        assertArrayEquals(
                new double[] {412.5, 123.5, 234.5, 341.5},
                apply(new Network(Lattice.line(4, true), 1, 1, digits.get()).convolve(1, 1), 1, 2, 3, 4));
        assertArrayEquals(
                new double[] {12.5, 123.5, 234.5, 340.5},
                apply(new Network(Lattice.line(4, false), 1, 1, digits.get()).convolve(1, 1), 1, 2, 3, 4));
        assertArrayEquals(
                new double[] {612.5, 234.5, 456.5},
                apply(new Network(Lattice.line(6, true), 1, 1, digits.get()).convolveHalving(1, 1), 1, 2, 3, 4, 5, 6));
    }

    @Test
    void aPlaneWrapsAlongOneSideAndIsPaddedAlongTheOther() {
        Lattice plane = new Lattice(List.of(new Lattice.Side(2, false), new Lattice.Side(3, true)));
        // The taps above, to the left and to the right write their inputs as digits.
        Network network = new Network(plane, 1, 1, parameters(0, 100, 0, 10, 0, 1, 0, 0, 0, 0)).convolve(1, 1);

        assertArrayEquals(new double[] {32, 13, 21, 165, 246, 354}, apply(network, 1, 2, 3, 4, 5, 6));
    }

    @Test
    void flatteningGathersEachSample() {
        assertArrayEquals(
                new double[] {1234, 5678},
                apply(
                        new Network(Lattice.line(2, true), 2, 2, parameters(1_000, 100, 10, 1, 0))
                                .flatten()
                                .dense(1, 1),
                        1,
                        2,
                        3,
                        4,
                        5,
                        6,
                        7,
                        8));
    }

    @Test
    void aResidualAddsItsBody() {
        assertArrayEquals(
                new double[] {-5, 6},
                apply(new Network(Lattice.line(2, true), 1, 1, parameters(0.25)).residual(Network::prelu), -4, 3));
    }

    @Test
    void batchNormUsesTheBatchOrWhatIsStored() {
        assertArrayEquals(
                new double[] {8, 12},
                apply(
                        new Network(Lattice.line(1, true), 2, 1, parameters(2, 10, 1, 4, 0.25))
                                .normalisedPrelu(Statistics.BATCH, 1),
                        3,
                        7),
                1e-4);
        // A dense layer that passes its input on, then the same scale and shift, with mean 1 and variance 4.
        assertArrayEquals(
                new double[] {12, 16},
                apply(
                        new Network(
                                        Lattice.line(1, true),
                                        2,
                                        1,
                                        NetworkParameters.frozen(
                                                new KernelDevice(DOUBLE), new double[] {1, 0, 2, 10, 1, 4, 0.25}))
                                .dense(1, 1)
                                .normalisedPrelu(Statistics.BATCH, 1),
                        3,
                        7),
                1e-4);
    }

    @Test
    void aFrozenGeneratorAgreesWithTheOneThatTrains() {
        TrainingSet data = Fixtures.data(Fixtures.smallSystem(32), 40);
        for (boolean batchNorm : List.of(false, true)) {
            GeneratorSize size = new GeneratorSize(3, 4, 1, batchNorm);
            double[] initial = Generator.initialParameters(data.space(), size, Seed.of(1));
            Buffer values = DOUBLE.buffer(initial);
            Generator training = new Generator(
                    data.space(),
                    size,
                    8,
                    Statistics.RECORDED,
                    NetworkParameters.in(new KernelDevice(DOUBLE), values, DOUBLE.zeros(initial.length)));
            double[] observables = IntStream.range(0, 8)
                    .mapToDouble(i -> data.observable(10 * i))
                    .toArray();
            double[][] latents = Latents.draw(
                    8, Generator.latentDimension(data.space(), size), Seed.of(2).random());
            // One batch, again and again, until the stored statistics are its own.
            IntStream.range(0, 300).forEach(pass -> training.forward(observables, latents));
            assertArrayEquals(
                    flat(training.output().coordinates().read(8)),
                    new TrainedGenerator(data.space(), size, values.read())
                            .generate(observables, latents).stream()
                                    .flatMapToDouble(sample -> Arrays.stream(sample.coordinates()))
                                    .toArray(),
                    1e-3);
        }
    }

    @Test
    void theLoserGetsAtMostTenStepsAlone() {
        Balance balance = new Balance();
        assertEquals(Shard.Turn.BOTH, balance.after(0.5));
        for (int i = 0; i < 10; i++) {
            assertEquals(Shard.Turn.GENERATOR, balance.after(0.45));
        }
        assertEquals(Shard.Turn.BOTH, balance.after(0.45));
        assertEquals(Shard.Turn.DISCRIMINATOR, balance.after(0.61));
    }
}
