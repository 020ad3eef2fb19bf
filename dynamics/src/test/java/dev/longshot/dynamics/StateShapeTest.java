package dev.longshot.dynamics;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StateShapeTest {
    private static final List<StateShape.Axis> AXES =
            List.of(new StateShape.Axis("y", 2, true, 1), new StateShape.Axis("x", 3, true, 1));

    /** The digits of each value are its field, its row and its column. */
    @ParameterizedTest
    @CsvSource({
        "0, 100 101 102 110 111 112 200 201 202 210 211 212",
        "1, 100 101 102 200 201 202 110 111 112 210 211 212",
        "2, 100 200 101 201 102 202 110 210 111 211 112 212"
    })
    void fieldsAreFoundAndShiftedWhereverTheirDimensionStands(int fieldsAt, String values) {
        StateShape shape = new StateShape(List.of("u", "v"), AXES, fieldsAt);
        double[] state = Arrays.stream(values.split(" "))
                .mapToDouble(Double::parseDouble)
                .toArray();
        double[] rebuilt = new double[12];

        shape.setField(rebuilt, 0, new double[] {100, 101, 102, 110, 111, 112});
        shape.setField(rebuilt, 1, shape.field(state, 1));

        assertArrayEquals(state, rebuilt);
        assertArrayEquals(new double[] {212, 210, 211, 202, 200, 201}, shape.field(shape.shifted(state, 1, -1), 1));
        assertEquals(2, shape.lengths().get(fieldsAt));
    }

    @Test
    void impossibleShapesAreRefused() {
        assertThrows(IllegalArgumentException.class, () -> new StateShape.Axis("y", 8, false, 1));
        assertThrows(IllegalArgumentException.class, () -> new StateShape(List.of("u", "u"), AXES, 0));
        assertThrows(IllegalArgumentException.class, () -> new StateShape(List.of("<u>"), AXES, 0));
    }
}
