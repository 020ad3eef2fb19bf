package dev.longshot.models.internal.restore;

import dev.longshot.datasets.Npz;
import dev.longshot.models.internal.engine.Lattice;
import dev.longshot.models.internal.nn.Blueprint;
import dev.longshot.models.internal.state.Basis;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;

/** A periodic field's long waves, which a convolutional network sees on a grid that is just fine enough for them. */
final class FieldFrame implements Frame {
    static final int FEWEST_POINTS = 16;

    private static final double POINTS_PER_MODE = 2.5;
    private static final int FILTERS = 24;

    /** The clones' bias falls with the network's error, which depth and reach lower more cheaply than width does. */
    private static final int[] REACHES = {1, 2, 4, 8, 16, 1, 2, 4, 1};

    private static final int CHANNELS = 6;

    private final Basis fine;
    private final Basis coarse;
    private final double mean;
    private final double[] powers;
    private final double spread;
    private final double[] variances;
    private final double[] kicked;

    /** A Fourier coefficient for each unit of a coordinate. */
    private final double unit;

    /** @param powers the variance of each Fourier coefficient */
    private FieldFrame(double mean, double[] powers) {
        int points = powers.length;
        double floor = WEAKEST * StatUtils.max(powers);
        int highest = Basis.mode(
                IntStream.range(0, points).filter(k -> powers[k] >= floor).max().orElseThrow());
        int grid = Math.min(points, Math.max(FEWEST_POINTS, 4 * (int) Math.ceil(POINTS_PER_MODE * highest / 4)));
        // A coarser grid's last wave has lost its other phase, so it is left out.
        int seen = grid == points ? grid : grid - 1;
        fine = new Basis(points, true);
        coarse = new Basis(grid, true);
        this.mean = mean;
        this.powers = powers;
        spread = Math.sqrt(StatUtils.mean(powers));
        kicked = Vectors.tabulate(seen, k -> (k == 0 ? powers[0] >= floor : Basis.mode(k) <= highest) ? 1 : 0);
        unit = spread * Math.sqrt(points / StatUtils.sum(kicked));
        variances = Vectors.scaled(Arrays.copyOf(powers, seen), 1 / (unit * unit));
    }

    static FieldFrame of(List<double[]> states) {
        int points = states.get(0).length;
        Basis basis = new Basis(points, true);
        double mean = states.stream()
                .mapToDouble(state -> basis.coordinates(state)[0])
                .average()
                .orElseThrow();
        double[] powers = new double[points];
        for (double[] state : states) {
            double[] waves = basis.coordinates(state);
            waves[0] -= mean;
            Arrays.setAll(powers, k -> powers[k] + waves[k] * waves[k] / states.size());
        }
        // A mode's two phases must be treated alike, or a clone would depend on where the domain begins.
        for (int k = 1; k + 1 < points; k += 2) {
            powers[k] = (powers[k] + powers[k + 1]) / 2;
            powers[k + 1] = powers[k];
        }
        return new FieldFrame(mean, powers);
    }

    static FieldFrame from(Npz archive) {
        return new FieldFrame(archive.number("mean"), archive.values("powers"));
    }

    @Override
    public void addTo(Npz archive) {
        archive.put("field", 1).put("mean", mean).put("powers", powers);
    }

    @Override
    public double spread() {
        return spread;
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
        double[] waves = Arrays.copyOf(fine.coordinates(state), variances.length);
        waves[0] -= mean;
        return Vectors.scaled(waves, 1 / unit);
    }

    @Override
    public double[] change(double[] coordinates) {
        return fine.state(Arrays.copyOf(Vectors.scaled(coordinates, unit), fine.dimension()));
    }

    @Override
    public Blueprint network() {
        return network(coarse.lattice(), 1);
    }

    /** For some fields on a grid. */
    static Blueprint network(Lattice lattice, int fields) {
        return new Blueprint(lattice, CHANNELS * fields, network -> {
            network.convolve(FILTERS, 1);
            for (int reach : REACHES) {
                network.residual(block -> block.convolveDilated(
                                FILTERS, Math.max(1, Math.min(reach, lattice.shortest() / 4)), 0.7)
                        .prelu());
            }
            network.convolve(fields, 0.05);
        });
    }

    @Override
    public double[] input(double[] coordinates, double[] whitened, double level) {
        return channels(toOutput(coordinates), toOutput(whitened), level);
    }

    /** The network's input, from the values on its grid as they are and once whitened. */
    static double[] channels(double[] plain, double[] white, double level) {
        double[] row = new double[CHANNELS * plain.length];
        for (int j = 0; j < plain.length; j++) {
            row[CHANNELS * j] = plain[j];
            row[CHANNELS * j + 1] = white[j];
            row[CHANNELS * j + 2] = level * white[j];
            row[CHANNELS * j + 3] = level;
            // A field's equations are seldom linear, and a network learns products slowly.
            row[CHANNELS * j + 4] = (plain[j] * plain[j] - 1) / Math.sqrt(2);
            row[CHANNELS * j + 5] = plain[j] * white[j];
        }
        return row;
    }

    @Override
    public double[] fromOutput(double[] output) {
        return Arrays.copyOf(coarse.coordinates(output), variances.length);
    }

    @Override
    public double[] toOutput(double[] coordinates) {
        return coarse.state(Arrays.copyOf(coordinates, coarse.dimension()));
    }
}
