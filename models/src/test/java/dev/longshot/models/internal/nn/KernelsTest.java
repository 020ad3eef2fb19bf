package dev.longshot.models.internal.nn;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.longshot.dynamics.Seed;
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
import org.junit.jupiter.params.provider.MethodSource;

/** The vector kernels , against the plain ones in double precision. GradientTest holds those to finite differences. */
class KernelsTest {
    @ParameterizedTest
    @MethodSource("dev.longshot.models.internal.nn.EveryLayer#cases")
    void everyEngineAgreesWithTheReference(EveryLayer network) {
        for (Engine engine : List.of(Engine.cpu(), Doubles.SINGLE)) {
            network.assertAgreement(new KernelDevice(Doubles.ENGINE), new KernelDevice(engine), 2e-5);
        }
    }

    @Test
    void aSamplesBitsDoNotDependOnItsNeighbours() {
        Blueprint blueprint =
                new Blueprint(6, 2, network -> network.convolve(7, 1).prelu().convolve(1, 1));
        Fitted network = new Fitted(blueprint, blueprint.initial(Seed.of(1)), ActivationLayout.LANES);
        List<double[]> rows = EveryLayer.rows(new ActivationLayout(6, 50, 2), Seed.of(2));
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
