package dev.longshot.models.internal.nn;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.longshot.dynamics.Seed;
import dev.longshot.models.internal.cuda.SimulatedGpu;
import dev.longshot.models.internal.engine.ActivationLayout;
import dev.longshot.models.internal.engine.Buffer;
import dev.longshot.models.internal.engine.Doubles;
import dev.longshot.models.internal.engine.Engine;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.SingularValueDecomposition;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The vector kernels and the GPU's, against the plain ones in double precision. GradientTest holds those to finite differences. */
class KernelsTest {
    private static Network everyLayer(
            ActivationLayout input, int filters, boolean periodic, NetworkParameters parameters) {
        return new Network(input, periodic, parameters)
                .convolve(filters, 1)
                .normalisedPrelu(Statistics.RECORDED, 1)
                .residual(block -> block.convolveDilated(filters, 2, 1).prelu())
                .residual(Network::prelu)
                .convolveHalving(5, 1)
                .flatten()
                .dense(3, 1);
    }

    private static List<double[]> rows(ActivationLayout shape, Seed seed) {
        return IntStream.range(0, shape.batch())
                .mapToObj(i ->
                        seed.child(i).random().doubles(shape.features(), -1, 1).toArray())
                .toList();
    }

    /** The padding is NaN, which would show in any sum that read it. */
    private static double[] spoiled(ActivationLayout shape, Seed seed) {
        double[] values = shape.pack(rows(shape, seed));
        return Arrays.stream(values)
                .map(value -> value == 0 ? Double.NaN : value)
                .toArray();
    }

    private static double[] flat(List<double[]> rows) {
        return rows.stream().flatMapToDouble(Arrays::stream).toArray();
    }

    /** The output, both gradients, the recorded statistics, and the output once frozen. */
    private static List<double[]> passes(Engine engine, ActivationLayout shape, int filters, boolean periodic) {
        double[] initial =
                NetworkParameters.initial(parameters -> everyLayer(shape, filters, periodic, parameters), Seed.of(1));
        Arrays.setAll(initial, i -> initial[i] + 0.05 * Math.sin(i));
        Buffer values = engine.buffer(initial);
        Buffer gradient = engine.buffer(initial);
        Network network = everyLayer(shape, filters, periodic, NetworkParameters.in(engine, values, gradient));
        network.input().values().write(spoiled(shape, Seed.of(2)));
        network.forward();
        Buffer back = network.backward(engine.buffer(spoiled(network.output().shape(), Seed.of(3))), true);
        Network frozen = everyLayer(shape, filters, periodic, NetworkParameters.frozen(engine, initial));
        return List.of(
                flat(network.output().read(shape.batch())),
                flat(shape.unpack(back.read(), shape.batch())),
                gradient.read(),
                values.read(),
                flat(Blueprint.forward(frozen, rows(shape, Seed.of(2)))));
    }

    @ParameterizedTest
    @CsvSource({"6,5,1,3,true", "5,32,3,17,false", "4,70,6,24,true", "8,33,4,8,false"})
    void everyEngineAgreesWithTheReference(int positions, int batch, int channels, int filters, boolean periodic) {
        ActivationLayout shape = new ActivationLayout(positions, batch, channels);
        List<double[]> expected = passes(Doubles.ENGINE, shape, filters, periodic);
        try (Engine gpu = SimulatedGpu.sound().open()) {
            for (Engine engine : List.of(Engine.cpu(), Doubles.SINGLE, gpu)) {
                List<double[]> found = passes(engine, shape, filters, periodic);
                for (int part = 0; part < found.size(); part++) {
                    double largest = Arrays.stream(expected.get(part))
                            .map(Math::abs)
                            .max()
                            .orElseThrow();
                    assertArrayEquals(
                            expected.get(part),
                            found.get(part),
                            1e-5 * largest,
                            engine.arithmetic() + ", part " + part);
                    assertEquals(
                            0,
                            Arrays.stream(found.get(part)).filter(Double::isNaN).count());
                }
            }
        }
    }

    @Test
    void aSamplesBitsDoNotDependOnItsNeighbours() {
        Blueprint blueprint =
                new Blueprint(6, 2, network -> network.convolve(7, 1).prelu().convolve(1, 1));
        Fitted network = new Fitted(blueprint, blueprint.initial(Seed.of(1)), ActivationLayout.LANES);
        List<double[]> rows = rows(new ActivationLayout(6, 50, 2), Seed.of(2));
        assertArrayEquals(
                network.apply(rows).get(45), network.apply(rows.subList(45, 46)).get(0));
    }

    @Test
    void adamsFirstStepsHaveTheSizeOfTheRate() {
        Optimiser optimiser = new Optimiser(Engine.cpu(), new double[] {1, 1});
        for (int step = 0; step < 3; step++) {
            optimiser.step(List.of(Engine.cpu().buffer(5, -0.03), Engine.cpu().buffer(-1, 0.01)), 0.1);
        }
        assertArrayEquals(new double[] {0.7, 1.3}, optimiser.values().read(), 1e-5);
    }

    @Test
    void anEvenedStepKeepsItsLengthAndLosesItsWeakDirections() {
        double[] step = Seed.of(1).random().doubles(5 * 40).toArray();
        Buffer steps = Engine.cpu().buffer(step);
        new Orthogonaliser(Engine.cpu(), steps, new NetworkParameters.Place(0, 5, 40)).run();
        SingularValueDecomposition before = decomposed(step);
        SingularValueDecomposition after = decomposed(steps.read());
        assertEquals(before.getS().getFrobeniusNorm(), after.getS().getFrobeniusNorm(), 1e-4);
        assertEquals(List.of(true, true), List.of(before.getConditionNumber() > 4, after.getConditionNumber() < 1.8));
    }

    private static SingularValueDecomposition decomposed(double[] columns) {
        return new SingularValueDecomposition(MatrixUtils.createRealMatrix(IntStream.range(0, 40)
                .mapToObj(column -> Arrays.copyOfRange(columns, 5 * column, 5 * column + 5))
                .toArray(double[][]::new)));
    }
}
