package dev.longshot.models.internal.nn;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.Symmetry;
import dev.longshot.models.internal.engine.Buffer;
import dev.longshot.models.internal.engine.Engine;
import java.util.List;
import org.apache.commons.math3.util.MathArrays;
import org.junit.jupiter.api.Test;

class DilatedTest {
    private static final int POSITIONS = 12;
    private static final Blueprint BLUEPRINT = new Blueprint(
            POSITIONS, 2, network -> network.convolveDilated(3, 5, 1).convolveDilated(1, 2, 1));

    private static double[] output(double[] parameters, double[] row) {
        return new Fitted(BLUEPRINT, parameters, 4).apply(List.of(row)).get(0);
    }

    @Test
    void aShiftedFieldGivesAShiftedOutput() {
        double[] parameters = BLUEPRINT.initial(Seed.of(1));
        double[] row = Seed.of(2).random().doubles(2 * POSITIONS).toArray();

        assertArrayEquals(
                Symmetry.SHIFTS.apply(7, output(parameters, row)),
                output(parameters, Symmetry.SHIFTS.apply(14, row)),
                1e-5);
    }

    /** The output is linear in each parameter, so a large step gives the slope exactly. */
    @Test
    void theGradientMatchesFiniteDifferences() {
        double[] parameters = BLUEPRINT.initial(Seed.of(1));
        double[] row = Seed.of(2).random().doubles(2 * POSITIONS).toArray();
        double[] slopes = Seed.of(3).random().doubles(POSITIONS).toArray();
        Engine engine = Engine.cpu();
        Buffer gradient = engine.zeros(parameters.length);
        Network network =
                BLUEPRINT.build(4, NetworkParameters.in(new KernelDevice(engine), engine.buffer(parameters), gradient));

        Blueprint.forward(network, List.of(row));
        network.backward(engine.buffer(network.output().shape().pack(List.of(slopes))), true);

        double here = MathArrays.linearCombination(slopes, output(parameters, row));
        for (int i = 0; i < parameters.length; i++) {
            double[] ahead = parameters.clone();
            ahead[i]++;
            assertEquals(
                    MathArrays.linearCombination(slopes, output(ahead, row)) - here,
                    gradient.read()[i],
                    1e-4,
                    "parameter " + i);
        }
    }
}
