package dev.longshot.models.internal.nn;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.longshot.dynamics.Seed;
import dev.longshot.models.internal.engine.Buffer;
import dev.longshot.models.internal.engine.Engine;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.List;
import org.junit.jupiter.api.Test;

class GateTest {
    private static final int POSITIONS = 6;
    private static final Blueprint BLUEPRINT = new Blueprint(
            POSITIONS,
            1,
            whole -> whole.residual(change -> change.convolveWide(4, 5, 2)
                    .residual(block -> block.convolve(8, 1).gate())
                    .convolve(1, 0.3)));
    private static final double[] PARAMETERS = BLUEPRINT.initial(Seed.of(1));
    private static final double[] ROW = Seed.of(2).random().doubles(POSITIONS).toArray();

    private static double[] output(double[] parameters, double[] row, int passes) {
        return new Fitted(BLUEPRINT, parameters, 4).apply(List.of(row), passes).get(0);
    }

    @Test
    void theGateLevelsOffSmoothly() {
        Fitted gate = new Fitted(new Blueprint(1, 2, Network::gate), new double[0], 4);

        List<double[]> outputs =
                gate.apply(List.of(new double[] {2, 0.75}, new double[] {2, 1.5}, new double[] {2, -9}));

        assertArrayEquals(new double[] {1.375, 2, -2}, Vectors.of(outputs, output -> output[0]), 1e-6);
    }

    @Test
    void severalPassesAreOneAfterAnother() {
        assertArrayEquals(output(PARAMETERS, output(PARAMETERS, ROW, 2), 1), output(PARAMETERS, ROW, 3));
    }

    @Test
    void theGradientMatchesFiniteDifferences() {
        double[] slopes = Seed.of(3).random().doubles(POSITIONS).toArray();
        Engine engine = Engine.cpu();
        Buffer gradient = engine.zeros(PARAMETERS.length);
        Network network =
                BLUEPRINT.build(4, NetworkParameters.in(new KernelDevice(engine), engine.buffer(PARAMETERS), gradient));

        Blueprint.forward(network, List.of(ROW));
        network.backward(engine.buffer(network.output().shape().pack(List.of(slopes))), true);

        for (int i = 0; i < PARAMETERS.length; i++) {
            double[] step = new double[PARAMETERS.length];
            step[i] = 2e-3;
            double ahead = Vectors.dot(slopes, output(Vectors.less(PARAMETERS, -1, step), ROW, 1));
            double behind = Vectors.dot(slopes, output(Vectors.less(PARAMETERS, 1, step), ROW, 1));
            assertEquals((ahead - behind) / 4e-3, gradient.read()[i], 5e-3, "parameter " + i);
        }
    }
}
