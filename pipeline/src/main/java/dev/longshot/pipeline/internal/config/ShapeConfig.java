package dev.longshot.pipeline.internal.config;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.StateShape;
import dev.longshot.dynamics.Symmetry;
import dev.longshot.models.internal.state.FieldFiles;
import dev.longshot.pipeline.internal.settings.Kind;
import dev.longshot.pipeline.internal.settings.Section;
import dev.longshot.sampling.internal.math.Numbers;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ClassUtils;

/** Reads the keys of a {@code system} that say how its states lie on a grid. */
final class ShapeConfig {
    static final List<String> KEYS = List.of("shape", "dims", "fields", "periodic", "shifts");

    private static final List<String> AXES = List.of("z", "y", "x");

    /** They name other things in {@code paths.nc}. */
    private static final List<String> TAKEN = List.of(
            "path",
            "time",
            "weight",
            "outcome",
            "ancestor",
            "observable",
            "state",
            "end_time",
            "end_state",
            "end_observable");

    /** Where no names tell, an outer dimension that is shorter than this counts the fields. */
    private static final int FEWEST_POINTS = 8;

    private ShapeConfig() {}

    /**
     * None if the section gives no shape.
     *
     * @param dimension the values in a state; 0 for restart files
     * @param claimed by the simulator itself. For a state with a shape, it stands for shifts along every periodic axis
     */
    static Optional<StateShape> read(Section section, int dimension, Symmetry claimed) {
        if (!section.has("shape")) {
            KEYS.stream().filter(section::has).findFirst().ifPresent(key -> {
                throw section.key(key).error("this needs the state's shape; add one, as in 'shape: [2, 32, 32]'");
            });
            return Optional.empty();
        }
        List<Integer> lengths = section.list("shape", Kind.count(1, Integer.MAX_VALUE));
        double size = lengths.stream().mapToDouble(length -> length).reduce(1, (a, b) -> a * b);
        if (size != dimension || lengths.isEmpty() || lengths.size() > AXES.size() + 1) {
            throw section.key("shape")
                    .error(
                            dimension == 0
                                    ? "this program keeps its states in restart files, which have no shape for Longshot; leave it out"
                                    : size == dimension
                                            ? "it may have one to three axes, and a dimension of fields"
                                            : lengths + " holds " + Numbers.count((long) size)
                                                    + " values, but a state of this system has "
                                                    + Numbers.count(dimension));
        }
        List<String> dims = section.has("dims")
                ? section.list("dims", Kind.TEXT)
                : usual(
                        lengths,
                        section.has("fields")
                                ? section.list("fields", Kind.TEXT).size()
                                : 0);
        if (dims.size() != lengths.size()
                || Set.copyOf(dims).size() < dims.size()
                || dims.stream().anyMatch(TAKEN::contains)) {
            throw section.key("dims")
                    .error("give " + lengths.size() + " different names, one for each length of the shape, and none of "
                            + String.join(", ", TAKEN));
        }
        int fieldsAt = dims.indexOf(FieldFiles.FIELD);
        List<String> names =
                dims.stream().filter(name -> !name.equals(FieldFiles.FIELD)).toList();
        List<String> periodic = axes(section, "periodic", names, claimed.periodic() ? names : List.of());
        List<String> shifts = axes(section, "shifts", periodic, claimed.periodic() ? periodic : List.of());
        List<String> fields = fields(section, fieldsAt < 0 ? 1 : lengths.get(fieldsAt));
        return Optional.of(section.key(section.has("dims") ? "dims" : "shape")
                .blame(() -> new StateShape(
                        fields,
                        names.stream()
                                .map(name -> new StateShape.Axis(
                                        name,
                                        lengths.get(dims.indexOf(name)),
                                        periodic.contains(name),
                                        shifts.contains(name) ? 1 : 0))
                                .toList(),
                        Math.max(0, fieldsAt))));
    }

    /** A user's class with the shape that the configuration gives it. It keeps all its interfaces. */
    static ArraySimulator shaped(ArraySimulator simulator, StateShape shape) {
        Class<?>[] interfaces = ClassUtils.getAllInterfaces(simulator.getClass()).stream()
                .filter(type -> Modifier.isPublic(type.getModifiers()))
                .toArray(Class<?>[]::new);
        return (ArraySimulator) Proxy.newProxyInstance(
                simulator.getClass().getClassLoader(), interfaces, (proxy, method, arguments) -> {
                    if (method.getParameterCount() == 0
                            && List.of("stateShape", "symmetry").contains(method.getName())) {
                        return method.getReturnType() == Symmetry.class ? Symmetry.NONE : Optional.of(shape);
                    }
                    try {
                        return method.invoke(simulator, arguments);
                    } catch (InvocationTargetException own) {
                        throw own.getTargetException();
                    }
                });
    }

    /** @param fields how many are named; 0 if none is */
    private static List<String> usual(List<Integer> lengths, int fields) {
        int rank = lengths.size();
        IntPredicate counts =
                at -> fields > 1 ? lengths.get(at) == fields : fields == 0 && lengths.get(at) < FEWEST_POINTS;
        int fieldsAt = rank == 1
                ? -1
                : IntStream.of(0, rank - 1).filter(counts).findFirst().orElse(rank > AXES.size() ? 0 : -1);
        List<String> dims = new ArrayList<>(AXES.subList(AXES.size() - rank + (fieldsAt < 0 ? 0 : 1), AXES.size()));
        if (fieldsAt >= 0) {
            dims.add(fieldsAt, FieldFiles.FIELD);
        }
        return dims;
    }

    private static List<String> axes(Section section, String key, List<String> allowed, List<String> otherwise) {
        List<String> named = section.has(key) ? section.list(key, Kind.TEXT) : otherwise;
        named.stream().filter(name -> !allowed.contains(name)).findFirst().ifPresent(name -> {
            throw section.key(key)
                    .error("'" + name + "' is not among the " + (key.equals("shifts") ? "periodic " : "")
                            + "axes, which are " + allowed);
        });
        return named;
    }

    private static List<String> fields(Section section, int count) {
        List<String> fields = section.has("fields")
                ? section.list("fields", Kind.TEXT)
                : IntStream.range(0, count)
                        .mapToObj(field -> count == 1 ? "state" : "field" + field)
                        .toList();
        if (fields.size() != count) {
            throw section.key("fields")
                    .error("it names " + fields.size() + ", but the shape has " + count
                            + "; the dimension that counts them must be called 'field' in dims");
        }
        return fields;
    }
}
