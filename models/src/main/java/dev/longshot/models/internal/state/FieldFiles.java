package dev.longshot.models.internal.state;

import dev.longshot.datasets.FieldFile;
import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.StateShape;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Reads a user's states for a system that has a shape. */
public final class FieldFiles {
    /** The name of the dimension that counts the fields. */
    public static final String FIELD = "field";

    private FieldFiles() {}

    /** The names of a state's dimensions, in order. */
    public static List<String> dimensions(StateShape shape) {
        List<String> names =
                new ArrayList<>(shape.axes().stream().map(StateShape.Axis::name).toList());
        if (shape.fields().size() > 1) {
            names.add(shape.fieldsAt(), FIELD);
        }
        return List.copyOf(names);
    }

    /** None for a system without a shape. What a file masks is taken from the system's starts, where two of them agree. */
    public static Optional<FieldFile> of(ArraySimulator system) {
        return system.stateShape()
                .map(shape ->
                        new FieldFile(dimensions(shape), shape.lengths(), shape.fields(), shape.fieldsAt(), () -> {
                            List<double[]> starts = system.startAll(List.of(Seed.of(0), Seed.of(1)));
                            return Vectors.tabulate(
                                    shape.size(),
                                    j -> starts.get(0)[j] == starts.get(1)[j] ? starts.get(0)[j] : Double.NaN);
                        }));
    }
}
