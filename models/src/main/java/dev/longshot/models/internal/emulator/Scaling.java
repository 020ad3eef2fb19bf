package dev.longshot.models.internal.emulator;

import dev.longshot.datasets.Npz;
import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.models.internal.nn.Blueprint;
import dev.longshot.models.internal.nn.Fitted;
import dev.longshot.models.internal.state.Basis;
import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.util.MathArrays;

/**
 * The encoding of a state that has no shape: each value in units of its spread, and a periodic field on a grid that is just fine enough.
 *
 * @param points those of that grid; 0 for a state that is no field
 */
record Scaling(double[] centre, double[] spread, int points, Basis fine, Basis coarse) implements Encoding {
    private static final int FILTERS = 16;
    private static final int FEWEST_UNITS = 32;
    private static final int MOST_UNITS = 256;
    private static final int FEWEST_POINTS = 8;

    /** A field's grid may lose this share of its variance. */
    private static final double LOST = 5e-4;

    Scaling(double[] centre, double[] spread, int points) {
        this(centre, spread, points, new Basis(centre.length, points > 0), new Basis(Math.max(1, points), points > 0));
    }

    static Scaling of(List<double[]> states, boolean periodic) {
        int size = states.get(0).length;
        double[] centre = Vectors.tabulate(size, j -> Moments.mean(Vectors.of(states, state -> state[j])));
        double[] variances = Vectors.tabulate(size, j -> Moments.variance(Vectors.of(states, state -> state[j])));
        if (!periodic || size < FEWEST_POINTS) {
            return new Scaling(centre, Vectors.map(variances, Math::sqrt), 0);
        }
        Basis basis = new Basis(size, true);
        double[] powers = new double[size];
        for (double[] state : states) {
            double[] waves = basis.coordinates(state);
            Vectors.add(powers, 1.0 / states.size(), MathArrays.ebeMultiply(waves, waves));
        }
        double allowed = LOST * Arrays.stream(variances).sum();
        int points = IntStream.iterate(FEWEST_POINTS, grid -> grid < size, grid -> grid + 4)
                .filter(grid -> Arrays.stream(powers, grid - 1, size).sum() <= allowed)
                .findFirst()
                .orElse(size);
        double mean = Moments.mean(centre);
        double deviation = Math.sqrt(Moments.mean(variances));
        return new Scaling(Vectors.tabulate(size, j -> mean), Vectors.tabulate(size, j -> deviation), points);
    }

    static Scaling from(Npz archive) {
        double[] centre = archive.values("centre");
        double[] spread = archive.values("spread");
        double points = archive.number("points");
        if (spread.length != centre.length
                || !(points >= 0 && points <= centre.length)
                || !Stream.of(centre, spread).flatMapToDouble(Arrays::stream).allMatch(Double::isFinite)) {
            throw archive.damaged(EmulatorNetwork.DAMAGED);
        }
        return new Scaling(centre, spread, (int) points);
    }

    @Override
    public void addTo(Npz archive) {
        archive.put("centre", centre).put("spread", spread).put("points", points);
    }

    @Override
    public int format() {
        return 1;
    }

    @Override
    public boolean fits(ArraySimulator system) {
        return system.dimension() == centre.length;
    }

    /** Convolutional for a periodic line, and otherwise dense. */
    @Override
    public Blueprint blueprint() {
        int size = size();
        if (points == 0) {
            int units = Math.max(FEWEST_UNITS, Math.min(MOST_UNITS, 4 * size));
            return new Blueprint(
                    1,
                    size,
                    whole -> whole.residual(change -> {
                        change.dense(units, 1);
                        for (int block = 0; block < BLOCKS; block++) {
                            change.residual(gated -> gated.dense(2 * units, 0.4).gate());
                        }
                        change.dense(size, 0.05);
                    }));
        }
        return new Blueprint(
                size,
                1,
                whole -> whole.residual(change -> {
                    change.convolveWide(FILTERS, Math.min(9, (size - 1) | 1), 1);
                    IntStream.range(0, BLOCKS)
                            .forEach(block ->
                                    change.residual(gated -> gated.convolveDilated(2 * FILTERS, 1 + block % 2, 0.4)
                                            .gate()));
                    change.convolveWide(1, 5, 0.05);
                }));
    }

    @Override
    public double[] input(double[] values) {
        return values;
    }

    @Override
    public double[] later(double[] values, double[] output) {
        return output;
    }

    @Override
    public List<double[]> advanced(Fitted network, List<double[]> values, int passes) {
        return network.apply(values, passes);
    }

    /** The values that the network sees. */
    int size() {
        return points > 0 ? points : centre.length;
    }

    @Override
    public double[] encoded(double[] state) {
        return resampled(
                Vectors.tabulate(state.length, j -> spread[j] > 0 ? (state[j] - centre[j]) / spread[j] : 0),
                fine,
                coarse);
    }

    @Override
    public void decode(double[] values, double[] state) {
        double[] scaled = resampled(values, coarse, fine);
        Arrays.setAll(state, j -> spread[j] > 0 ? centre[j] + spread[j] * scaled[j] : state[j]);
    }

    /** The coarse grid's last wave has lost its other phase, so it is left out. */
    private double[] resampled(double[] values, Basis from, Basis to) {
        if (size() == centre.length) {
            return values;
        }
        double[] waves = Arrays.copyOf(Arrays.copyOf(from.coordinates(values), points - 1), to.dimension());
        return to.state(Vectors.scaled(waves, Math.sqrt((double) to.dimension() / from.dimension())));
    }
}
