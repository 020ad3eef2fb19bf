package dev.longshot.sampling.internal.problem;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.KolmogorovFlow;
import dev.longshot.dynamics.KuramotoSivashinsky;
import dev.longshot.dynamics.Lorenz96;
import dev.longshot.dynamics.Model;
import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.StateShape;
import java.util.List;
import java.util.Optional;
import java.util.random.RandomGenerator;
import org.junit.jupiter.api.Test;

class SymmetryCheckTest {
    private static final KolmogorovFlow FLOW = KolmogorovFlow.of(16, 40, 2, 0.04, 1);

    /** The flow, with a shape that claims shifts by some points along y. */
    private record Claiming(int rows, int shift) implements Model {
        @Override
        public int steps() {
            return FLOW.steps();
        }

        @Override
        public double timeStep() {
            return FLOW.timeStep();
        }

        @Override
        public double[] start(RandomGenerator random) {
            return FLOW.start(Seed.of(random.nextLong()));
        }

        @Override
        public void step(double[] state, int step, RandomGenerator random) {
            FLOW.advance(List.of(state), 0, 1, Seed::of);
        }

        @Override
        public double observe(double[] state) {
            return FLOW.observe(state);
        }

        @Override
        public Optional<StateShape> stateShape() {
            return Optional.of(StateShape.of(
                    List.of("w"), new StateShape.Axis("y", rows, true, shift), new StateShape.Axis("x", 16, true, 1)));
        }
    }

    @Test
    void trueClaimsPass() {
        for (ArraySimulator system :
                List.of(new Claiming(16, 8), KuramotoSivashinsky.standard(), Lorenz96.standard())) {
            assertEquals(Optional.empty(), SymmetryCheck.fault(system));
        }
    }

    @Test
    void aShiftThatMovesTheForceIsFound() {
        assertTrue(
                SymmetryCheck.fault(new Claiming(16, 1)).orElseThrow().contains("a shift along y changes its steps"));
    }

    @Test
    void aShapeOfAnotherSizeIsFound() {
        assertTrue(SymmetryCheck.fault(new Claiming(8, 0))
                .orElseThrow()
                .contains("holds 128 values, but the system's states have 256"));
    }
}
