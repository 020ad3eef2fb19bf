package dev.longshot.models.internal.state;

import dev.longshot.datasets.Npz;
import dev.longshot.dynamics.StateShape;
import dev.longshot.models.internal.engine.Lattice;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.ArithmeticUtils;
import org.apache.commons.math3.util.MathArrays;

/**
 * The long waves of a state's fields, about their mean and each in its own scale. They are as many as the points of a coarser grid, on which the
 * networks see them. So a network's size follows the detail that the fields have, and not the solver's grid. The coordinates of each field come in turn.
 */
public final class Waves implements Expansion {
    /** The grid may lose this share of the variance. */
    private static final double LOST = 0.01;

    /** Its sides are multiples of this, and at least twice as long, unless the state's are shorter. */
    private static final int UNIT = 4;

    /** The most entries in an axis's matrix. */
    private static final int MOST_ENTRIES = 1 << 24;

    private final Climate climate;
    private final StateShape shape;
    private final Lattice lattice;
    private final List<AxisWaves> fine;
    private final List<AxisWaves> coarse;
    private final List<AxisWaves> slopes;

    /** Each wave's squared wavenumber, over that of the longest. */
    private final double[] squares;

    /** Keeps a field's amplitude from one grid to the other. */
    private final double shrinking;

    private Waves(Climate climate, int[] sides) {
        this.climate = climate;
        shape = climate.shape();
        List<StateShape.Axis> axes = shape.axes();
        lattice = new Lattice(IntStream.range(0, sides.length)
                .mapToObj(k -> new Lattice.Side(sides[k], axes.get(k).periodic()))
                .toList());
        fine = IntStream.range(0, sides.length)
                .mapToObj(k -> AxisWaves.of(axes.get(k).points(), axes.get(k).periodic(), sides[k], false))
                .toList();
        coarse = lattice.sides().stream()
                .map(side -> AxisWaves.of(side.points(), side.periodic(), side.points(), false))
                .toList();
        slopes = lattice.sides().stream()
                .map(side -> AxisWaves.of(side.points(), side.periodic(), side.points(), true))
                .toList();
        shrinking = Math.sqrt((double) lattice.points() / shape.points());
        double[] sums = {0};
        for (int k = 0; k < sides.length; k++) {
            StateShape.Axis axis = axes.get(k);
            double[] own = Vectors.tabulate(
                    sides[k], wave -> Math.pow(AxisWaves.wavenumber(axis.periodic(), wave) / axis.points(), 2));
            sums = Arrays.stream(sums)
                    .flatMap(sum -> Arrays.stream(own).map(square -> sum + square))
                    .toArray();
        }
        squares = Vectors.scaled(
                sums, 1 / Arrays.stream(sums).filter(square -> square > 0).min().orElse(1));
    }

    /** With a grid of at most about this many points that is just fine enough for some states. */
    public static Waves of(StateShape shape, List<double[]> states, int mostPoints) {
        int count = Math.min(states.size(), Climate.sample(shape));
        List<double[]> some = IntStream.range(0, count)
                .mapToObj(i -> states.get((int) ((long) i * states.size() / count)))
                .toList();
        Climate climate = Climate.of(shape, some);
        return new Waves(
                climate,
                within(
                        IntStream.range(0, shape.axes().size())
                                .map(axis -> side(climate, some, axis, mostPoints))
                                .toArray(),
                        mostPoints));
    }

    /** For fields as they are. */
    public static Waves plain(StateShape shape, int mostPoints) {
        return new Waves(
                Climate.plain(shape),
                within(
                        shape.axes().stream()
                                .mapToInt(axis -> most(axis, mostPoints))
                                .toArray(),
                        mostPoints));
    }

    /** Whether a model's archive has such. */
    public static boolean in(Npz archive) {
        return archive.has("grid");
    }

    public static Waves from(Npz archive) {
        Climate climate = Climate.from(archive);
        int[] sides = Arrays.stream(archive.values("grid"))
                .mapToInt(side -> (int) side)
                .toArray();
        List<StateShape.Axis> axes = climate.shape().axes();
        if (sides.length != axes.size()
                || IntStream.range(0, sides.length)
                        .anyMatch(k -> sides[k] < 1 || sides[k] > most(axes.get(k), Integer.MAX_VALUE))) {
            throw archive.damaged("its grid does not fit its shape");
        }
        return new Waves(climate, sides);
    }

    public void addTo(Npz archive) {
        climate.addTo(archive);
        archive.put(
                "grid",
                lattice.sides().stream().mapToDouble(Lattice.Side::points).toArray());
    }

    public Climate climate() {
        return climate;
    }

    public int fields() {
        return shape.fields().size();
    }

    @Override
    public int dimension() {
        return fields() * squares.length;
    }

    @Override
    public int stateSize() {
        return shape.size();
    }

    @Override
    public Lattice lattice() {
        return lattice;
    }

    /** A coordinate's squared wavenumber, over that of the longest wave. */
    public double square(int coordinate) {
        return squares[coordinate % squares.length];
    }

    @Override
    public double[] coordinates(double[] state) {
        return byField(field -> coarsened(climate.anomaly(state, field)));
    }

    /** The coordinates of one field on the state's grid. */
    public double[] coarsened(double[] field) {
        return Vectors.scaled(analysed(fine, field), shrinking);
    }

    @Override
    public double[] state(double[] coordinates) {
        return Vectors.less(climate.mean(), -1, change(coordinates));
    }

    /** The change of a state that changes its coordinates by this much. It leaves the values that never change. */
    public double[] change(double[] coordinates) {
        double[] change = new double[stateSize()];
        for (int field = 0; field < fields(); field++) {
            shape.setField(
                    change,
                    field,
                    Vectors.scaled(synthesised(fine, part(coordinates, field)), climate.scales()[field] / shrinking));
        }
        return MathArrays.ebeMultiply(change, climate.free());
    }

    @Override
    public double[] toGrid(double[] coordinates) {
        return interleaved(IntStream.range(0, fields())
                .mapToObj(field -> onGrid(part(coordinates, field), -1))
                .toList());
    }

    /** The inverse of {@link #toGrid}. */
    public double[] fromGrid(double[] values) {
        return byField(field ->
                analysed(coarse, Vectors.tabulate(squares.length, point -> values[point * fields() + field])));
    }

    /** One field on the coarse grid; or its derivative along an axis, unless that is negative. */
    public double[] onGrid(double[] waves, int axis) {
        return synthesised(
                IntStream.range(0, coarse.size())
                        .mapToObj(k -> (k == axis ? slopes : coarse).get(k))
                        .toList(),
                waves);
    }

    /** One field's coordinates. */
    public double[] part(double[] coordinates, int field) {
        return Arrays.copyOfRange(coordinates, field * squares.length, (field + 1) * squares.length);
    }

    /** The mean square of one field in each shell of wavenumber, from 0. The last shell takes all beyond it. */
    public double[] spectrum(double[] coordinates, int field, int shells) {
        double[] energies = new double[shells];
        double[] own = part(coordinates, field);
        for (int k = 0; k < own.length; k++) {
            energies[(int) Math.min(shells - 1, Math.round(Math.sqrt(squares[k])))] += own[k] * own[k] / own.length;
        }
        return energies;
    }

    /** Of the shifts that fit both grids, the one that brings a sample closest to a parent, numbered as {@link Images} does. */
    public Alignment closest(double[] parent, double[] sample) {
        List<StateShape.Axis> axes = shape.axes();
        StateShape grid = new StateShape(
                shape.fields(),
                IntStream.range(0, axes.size())
                        .mapToObj(k -> new StateShape.Axis(
                                axes.get(k).name(),
                                lattice.sides().get(k).points(),
                                axes.get(k).periodic(),
                                0))
                        .toList(),
                axes.size());
        int[] counts = IntStream.range(0, axes.size())
                .map(k -> ArithmeticUtils.gcd(
                        Images.shifts(axes.get(k)), lattice.sides().get(k).points()))
                .toArray();
        double[] target = toGrid(parent);
        double[] values = toGrid(sample);
        return IntStream.range(0, Arrays.stream(counts).reduce(1, (a, b) -> a * b))
                .mapToObj(shift -> {
                    int[] by = new int[counts.length];
                    int element = 0;
                    for (int k = counts.length - 1, rest = shift, step = 1;
                            k >= 0;
                            rest /= counts[k], step *= Images.shifts(axes.get(k)), k--) {
                        by[k] = rest % counts[k] * (lattice.sides().get(k).points() / counts[k]);
                        element += step * (rest % counts[k]) * (Images.shifts(axes.get(k)) / counts[k]);
                    }
                    return new Alignment(element, Math.pow(Vectors.distance(target, grid.shifted(values, by)), 2));
                })
                .min(Comparator.comparingDouble(Alignment::squaredDistance))
                .orElseThrow();
    }

    /** Some channels as a network's row. */
    public static double[] interleaved(List<double[]> channels) {
        double[] row = new double[channels.size() * channels.get(0).length];
        for (int channel = 0; channel < channels.size(); channel++) {
            double[] values = channels.get(channel);
            for (int point = 0; point < values.length; point++) {
                row[point * channels.size() + channel] = values[point];
            }
        }
        return row;
    }

    private double[] byField(IntFunction<double[]> waves) {
        return MathArrays.concatenate(
                IntStream.range(0, fields()).mapToObj(waves).toArray(double[][]::new));
    }

    private static double[] analysed(List<AxisWaves> axes, double[] field) {
        double[] values = field;
        for (int k = axes.size() - 1, inner = 1; k >= 0; inner *= axes.get(k).values().length, k--) {
            values = axes.get(k).analysed(values, inner);
        }
        return values;
    }

    private static double[] synthesised(List<AxisWaves> axes, double[] waves) {
        double[] values = waves;
        for (int k = 0, inner = waves.length; k < axes.size(); k++) {
            inner /= axes.get(k).values().length;
            values = axes.get(k).synthesised(values, inner);
        }
        return values;
    }

    private static int most(StateShape.Axis axis, int mostPoints) {
        return Math.min(Math.min(axis.points(), mostPoints), Math.max(2 * UNIT, MOST_ENTRIES / axis.points()));
    }

    /** The shortest side along one axis that keeps nearly all the variance. */
    private static int side(Climate climate, List<double[]> states, int index, int mostPoints) {
        StateShape shape = climate.shape();
        StateShape.Axis axis = shape.axes().get(index);
        int most = most(axis, (int) (4 * Math.pow(mostPoints, 1.0 / shape.axes().size())));
        int inner = shape.axes().stream()
                .skip(index + 1L)
                .mapToInt(StateShape.Axis::points)
                .reduce(1, (a, b) -> a * b);
        AxisWaves waves = AxisWaves.of(axis.points(), axis.periodic(), most, false);
        double[] powers = new double[most];
        double total = 0;
        for (double[] state : states) {
            for (int field = 0; field < shape.fields().size(); field++) {
                double[] anomaly = climate.anomaly(state, field);
                double[] parts = waves.analysed(anomaly, inner);
                total += Vectors.quickDot(anomaly, anomaly);
                for (int j = 0; j < parts.length; j++) {
                    powers[j / inner % most] += parts[j] * parts[j];
                }
            }
        }
        double wanted = (1 - LOST / shape.axes().size()) * total;
        return IntStream.iterate(2 * UNIT, side -> side < most, side -> side + UNIT)
                .filter(side -> Arrays.stream(powers, 0, axis.periodic() ? side - 1 : side)
                                .sum()
                        >= wanted)
                .findFirst()
                .orElse(most);
    }

    /** Shortens the longest side until the grid is small enough. */
    private static int[] within(int[] sides, int mostPoints) {
        while (Arrays.stream(sides).asDoubleStream().reduce(1, (a, b) -> a * b) > mostPoints) {
            int longest = IntStream.range(0, sides.length)
                    .reduce((one, other) -> sides[other] > sides[one] ? other : one)
                    .orElseThrow();
            if (sides[longest] <= UNIT) {
                break;
            }
            sides[longest] = (sides[longest] - 1) / UNIT * UNIT;
        }
        return sides;
    }
}
