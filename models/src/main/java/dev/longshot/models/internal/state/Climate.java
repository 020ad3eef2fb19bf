package dev.longshot.models.internal.state;

import dev.longshot.datasets.Npz;
import dev.longshot.dynamics.StateShape;
import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The mean and the scales of a system's fields.
 *
 * @param mean a state, which has the system's symmetries
 * @param free for each value, 0 if it never changes, as on a wall or under a mask, and otherwise 1
 * @param scales for each field, the root mean square of its free values about the mean; 0 if it has none
 */
public record Climate(StateShape shape, double[] mean, double[] free, double[] scales) {
    /** It is measured on states with about this many values in all, and on at least the second number. */
    private static final int MEASURED_VALUES = 1 << 23;

    private static final int FEWEST_STATES = 16;

    /** How many states are enough to measure it on. */
    public static int sample(StateShape shape) {
        return Math.max(FEWEST_STATES, MEASURED_VALUES / shape.size());
    }

    public static Climate of(StateShape shape, List<double[]> states) {
        double[] mean = new double[shape.size()];
        double[] free = new double[shape.size()];
        double[] first = states.get(0);
        for (double[] state : states) {
            Vectors.add(mean, 1.0 / states.size(), state);
            Arrays.setAll(free, j -> state[j] == first[j] ? free[j] : 1);
        }
        double[] even = symmetric(shape, mean);
        Arrays.setAll(mean, j -> free[j] > 0 ? even[j] : first[j]);
        double[] scales = Vectors.tabulate(
                shape.fields().size(),
                field -> Math.sqrt(states.stream()
                                .map(state -> shape.field(Vectors.less(state, 1, mean), field))
                                .mapToDouble(apart -> Vectors.quickDot(apart, apart))
                                .sum()
                        / states.size()
                        / Math.max(1, Arrays.stream(shape.field(free, field)).sum())));
        return new Climate(shape, mean, free, scales);
    }

    /** That of fields which are taken as they are. */
    public static Climate plain(StateShape shape) {
        return new Climate(
                shape,
                new double[shape.size()],
                Vectors.tabulate(shape.size(), j -> 1),
                Vectors.tabulate(shape.fields().size(), field -> 1));
    }

    /** One field of a state about its mean, in units of its scale. */
    double[] anomaly(double[] state, int field) {
        return Vectors.scaled(
                Vectors.less(shape.field(state, field), 1, shape.field(mean, field)),
                scales[field] > 0 ? 1 / scales[field] : 0);
    }

    /** The root mean square of the deviations of a state's values. */
    public double spread() {
        return Math.sqrt(IntStream.range(0, scales.length)
                .mapToDouble(field -> scales[field] * scales[field] * Moments.mean(shape.field(free, field)))
                .average()
                .orElseThrow());
    }

    static Climate from(Npz archive) {
        String[] names = archive.text("axes").split(" ", -1);
        double[][] axes = archive.array("axis_points").rows();
        if (axes.length != names.length || axes[0].length != 3) {
            throw archive.damaged("its axes do not fit together");
        }
        StateShape shape;
        try {
            shape = new StateShape(
                    List.of(archive.text("fields").split(" ", -1)),
                    IntStream.range(0, names.length)
                            .mapToObj(k ->
                                    new StateShape.Axis(names[k], (int) axes[k][0], axes[k][1] != 0, (int) axes[k][2]))
                            .toList(),
                    (int) archive.number("fields_at"));
        } catch (IllegalArgumentException impossible) {
            throw archive.damaged("it has no possible shape");
        }
        Climate climate = new Climate(
                shape, archive.values("mean_state"), archive.values("free"), archive.values("field_scales"));
        if (climate.mean.length != shape.size()
                || climate.free.length != shape.size()
                || climate.scales.length != shape.fields().size()
                || !Stream.of(climate.mean, climate.free, climate.scales)
                        .flatMapToDouble(Arrays::stream)
                        .allMatch(Double::isFinite)) {
            throw archive.damaged("its fields have values that are not finite, or that do not fit their shape");
        }
        return climate;
    }

    void addTo(Npz archive) {
        archive.put("fields", String.join(" ", shape.fields()))
                .put("fields_at", shape.fieldsAt())
                .put("axes", shape.axes().stream().map(StateShape.Axis::name).collect(Collectors.joining(" ")))
                .put(
                        "axis_points",
                        shape.axes().stream()
                                .map(axis -> new double[] {axis.points(), axis.periodic() ? 1 : 0, axis.shift()})
                                .toArray(double[][]::new))
                .put("mean_state", mean)
                .put("free", free)
                .put("field_scales", scales);
    }

    /** The mean of a state's shifts. */
    private static double[] symmetric(StateShape shape, double[] state) {
        double[] even = state;
        for (StateShape.Axis axis : shape.axes()) {
            double[] sum = new double[state.length];
            for (int k = 0; k < Images.shifts(axis); k++) {
                int points = k * axis.shift();
                Vectors.add(
                        sum,
                        1.0 / Images.shifts(axis),
                        shape.shifted(
                                even,
                                shape.axes().stream()
                                        .mapToInt(other -> other.equals(axis) ? points : 0)
                                        .toArray()));
            }
            even = sum;
        }
        return even;
    }
}
