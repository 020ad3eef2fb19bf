package dev.longshot.models.internal.emulator;

import dev.longshot.datasets.Npz;
import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.StateShape;
import dev.longshot.models.internal.engine.Lattice;
import dev.longshot.models.internal.nn.Blueprint;
import dev.longshot.models.internal.nn.Fitted;
import dev.longshot.models.internal.state.Climate;
import dev.longshot.models.internal.state.Waves;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The encoding of fields on a grid: their {@link Waves}. A small stencil cannot see what a pressure or a stream function does from afar, so beside
 * each field the network is given its inverse Laplacian, and the gradients of both. The mean state and the mask tell it where it is.
 */
final class FieldEncoding implements Encoding {
    private static final int FILTERS = 24;

    private final Waves waves;

    /** Those that bring each channel that is made from a field to order 1. */
    private final double[] scales;

    /** The coordinates of the mean state, less each field's own mean. */
    private final double[] pattern;

    private final List<double[]> places;

    private FieldEncoding(Waves waves, double[] scales) {
        this.waves = waves;
        this.scales = scales;
        Climate climate = waves.climate();
        StateShape shape = climate.shape();
        List<double[]> means = IntStream.range(0, waves.fields())
                .mapToObj(field -> mean(waves, field))
                .toList();
        pattern = Vectors.joined(means, mean -> mean);
        double[] free = new double[shape.points()];
        IntStream.range(0, waves.fields())
                .forEach(field -> Vectors.add(free, 1.0 / waves.fields(), shape.field(climate.free(), field)));
        places = Stream.concat(
                        means.stream().map(FieldEncoding::unit),
                        Stream.of(waves.coarsened(Vectors.map(free, share -> 1 - share))))
                .map(own -> waves.onGrid(own, -1))
                .toList();
    }

    /** Measures the scales on some states. */
    static FieldEncoding of(StateShape shape, List<double[]> states, int mostPoints) {
        Waves waves = Waves.of(shape, states, mostPoints);
        FieldEncoding unscaled = new FieldEncoding(waves, Vectors.tabulate(made(waves), channel -> 1));
        double[] squares = new double[made(waves)];
        states.forEach(state -> Vectors.add(
                squares,
                1.0 / states.size() / waves.lattice().points(),
                Vectors.of(unscaled.channels(unscaled.encoded(state)), channel -> Vectors.quickDot(channel, channel))));
        return new FieldEncoding(waves, Vectors.map(squares, square -> square > 1e-20 ? 1 / Math.sqrt(square) : 0));
    }

    static FieldEncoding from(Npz archive) {
        Waves waves = Waves.from(archive);
        double[] scales = archive.values("channel_scales");
        if (scales.length != made(waves) || !Arrays.stream(scales).allMatch(Double::isFinite)) {
            throw archive.damaged(EmulatorNetwork.DAMAGED);
        }
        return new FieldEncoding(waves, scales);
    }

    @Override
    public void addTo(Npz archive) {
        waves.addTo(archive);
        archive.put("channel_scales", scales);
    }

    @Override
    public int format() {
        return 2;
    }

    @Override
    public boolean fits(ArraySimulator system) {
        return system.stateShape()
                .map(StateShape::lengths)
                .equals(Optional.of(waves.climate().shape().lengths()));
    }

    @Override
    public Blueprint blueprint() {
        return blueprint(waves.lattice(), scales.length + places.size(), waves.fields());
    }

    static Blueprint blueprint(Lattice lattice, int channels, int fields) {
        return new Blueprint(lattice, channels, network -> {
            network.convolve(FILTERS, 1);
            IntStream.range(0, BLOCKS)
                    .forEach(block -> network.residual(
                            gated -> gated.convolve(2 * FILTERS, 0.4).gate()));
            network.convolve(fields, 0.05);
        });
    }

    @Override
    public double[] encoded(double[] state) {
        return waves.toGrid(waves.coordinates(state));
    }

    @Override
    public void decode(double[] values, double[] state) {
        double[] decoded = waves.state(waves.fromGrid(values));
        double[] free = waves.climate().free();
        Arrays.setAll(state, j -> free[j] > 0 ? decoded[j] : state[j]);
    }

    @Override
    public double[] input(double[] values) {
        List<double[]> channels = channels(values);
        channels.addAll(places);
        return Waves.interleaved(channels);
    }

    @Override
    public double[] later(double[] values, double[] output) {
        return Vectors.less(values, -1, output);
    }

    @Override
    public List<double[]> advanced(Fitted network, List<double[]> values, int passes) {
        List<double[]> now = new ArrayList<>(values);
        for (int first = 0; first < now.size(); first += network.batch()) {
            List<double[]> some = now.subList(first, Math.min(now.size(), first + network.batch()));
            for (int pass = 0; pass < passes; pass++) {
                List<double[]> outputs =
                        network.apply(some.stream().map(this::input).toList());
                IntStream.range(0, some.size()).forEach(i -> some.set(i, later(some.get(i), outputs.get(i))));
            }
        }
        return now;
    }

    private List<double[]> channels(double[] values) {
        double[] whole = Vectors.less(waves.fromGrid(values), -1, pattern);
        List<double[]> channels = new ArrayList<>();
        for (int field = 0; field < waves.fields(); field++) {
            double[] own = waves.part(whole, field);
            for (double[] part :
                    List.of(own, Vectors.tabulate(own.length, k -> own[k] / Math.max(1, waves.square(k))))) {
                for (int axis = -1; axis < waves.lattice().sides().size(); axis++) {
                    channels.add(Vectors.scaled(waves.onGrid(part, axis), scales[channels.size()]));
                }
            }
        }
        return channels;
    }

    private static int made(Waves waves) {
        return 2 * waves.fields() * (1 + waves.lattice().sides().size());
    }

    /** One field's mean pattern, in units of its scale. A field that never changes is a pattern too. */
    private static double[] mean(Waves waves, int field) {
        Climate climate = waves.climate();
        double[] values = climate.shape().field(climate.mean(), field);
        double[] free = climate.shape().field(climate.free(), field);
        double scale = climate.scales()[field];
        // What lies under a mask may be any number.
        IntPredicate counts = point -> scale == 0 || free[point] > 0;
        double level = IntStream.range(0, values.length)
                .filter(counts)
                .mapToDouble(point -> values[point])
                .average()
                .orElseThrow();
        double[] pattern = waves.coarsened(
                Vectors.tabulate(values.length, point -> counts.test(point) ? values[point] - level : 0));
        return scale > 0 ? Vectors.scaled(pattern, 1 / scale) : unit(pattern);
    }

    /** With a mean square of at most 1. */
    private static double[] unit(double[] coordinates) {
        return Vectors.scaled(coordinates, 1 / Math.max(1, Vectors.norm(coordinates) / Math.sqrt(coordinates.length)));
    }
}
