package dev.longshot.models.internal.restore;

import dev.longshot.datasets.Npz;
import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Seed;
import dev.longshot.models.internal.nn.Blueprint;
import dev.longshot.models.internal.state.Images;
import dev.longshot.models.internal.state.Waves;
import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.MathArrays;
import org.apache.commons.rng.UniformRandomProvider;

/** The {@link Waves} of fields on a grid. Each field is kicked in its own scale, up to the shortest wave that is not weak. */
final class GridFrame implements Frame {
    private static final int MOST_POINTS = 1_024;

    /** A wave with less than this share of the weakest variance that counts is conserved, or is not there. */
    private static final double ABSENT = 1e-4;

    private final Waves waves;
    private final double[] powers;
    private final double[] variances;
    private final double[] kicked;

    /** A wave's coefficient for each unit of a coordinate. */
    private final double unit;

    /** @param powers the variance of each wave */
    private GridFrame(Waves waves, double[] powers) {
        this.waves = waves;
        this.powers = powers;
        kicked = Vectors.joined(
                IntStream.range(0, waves.fields())
                        .mapToObj(field -> waves.part(powers, field))
                        .toList(),
                own -> {
                    double floor = WEAKEST * Moments.max(own);
                    double shortest = IntStream.range(0, own.length)
                            .filter(k -> own[k] >= floor)
                            .mapToDouble(waves::square)
                            .max()
                            .orElseThrow();
                    return Vectors.tabulate(
                            own.length, k -> waves.square(k) <= shortest && own[k] > ABSENT * floor ? 1 : 0);
                });
        unit = Math.sqrt(powers.length / StatUtils.sum(kicked));
        variances = Vectors.scaled(powers, 1 / (unit * unit));
    }

    /** Each state counts in one of its images, since a clone must not depend on where the domain begins. */
    static GridFrame of(ArraySimulator system, List<double[]> states, Seed seed) {
        Waves waves = Waves.of(system.stateShape().orElseThrow(), states, MOST_POINTS);
        UniformRandomProvider random = seed.random();
        double[] powers = new double[waves.dimension()];
        for (double[] state : states) {
            double[] own = waves.coordinates(new Images(system).any(state, random));
            Vectors.add(powers, 1.0 / states.size(), MathArrays.ebeMultiply(own, own));
        }
        if (Moments.max(powers) == 0) {
            throw new IllegalArgumentException("the snapshots are all alike, so there is no law for clones to keep");
        }
        return new GridFrame(waves, powers);
    }

    static GridFrame from(Npz archive) {
        Waves waves = Waves.from(archive);
        double[] powers = archive.values("powers");
        if (powers.length != waves.dimension() || !(Moments.max(powers) > 0)) {
            throw archive.damaged("its waves do not fit its grid");
        }
        return new GridFrame(waves, powers);
    }

    @Override
    public void addTo(Npz archive) {
        waves.addTo(archive.put("powers", powers));
    }

    @Override
    public double spread() {
        return waves.climate().spread();
    }

    @Override
    public double[] variances() {
        return variances;
    }

    @Override
    public double[] kicked() {
        return kicked;
    }

    @Override
    public double[] coordinates(double[] state) {
        return Vectors.scaled(waves.coordinates(state), 1 / unit);
    }

    @Override
    public double[] change(double[] coordinates) {
        return waves.change(Vectors.scaled(coordinates, unit));
    }

    @Override
    public Blueprint network() {
        return FieldFrame.network(waves.lattice(), waves.fields());
    }

    @Override
    public double[] input(double[] coordinates, double[] whitened, double level) {
        return FieldFrame.channels(toOutput(coordinates), toOutput(whitened), level);
    }

    @Override
    public double[] fromOutput(double[] output) {
        return waves.fromGrid(output);
    }

    @Override
    public double[] toOutput(double[] coordinates) {
        return waves.toGrid(coordinates);
    }
}
