package dev.longshot.models.gan;

import dev.longshot.datasets.Npz;
import dev.longshot.dynamics.Seed;
import dev.longshot.models.internal.nn.Regression;
import dev.longshot.models.internal.state.StateSpace;
import dev.longshot.sampling.Checkpoints;
import dev.longshot.sampling.Packet;
import dev.longshot.sampling.Packing;
import dev.longshot.sampling.Workers;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import org.apache.commons.rng.UniformRandomProvider;

/**
 * The mean μ(Q) and deviation σ(Q) of each coordinate of the state, given the observable: what the generator's
 * diversity loss aims at. One network regresses the coordinates on Q, and a second their squared residuals. Both are
 * then tabulated over the range of the snapshots.
 */
public final class ConditionalMoments {
    private static final String KIND = "moments";
    private static final int FORMAT = 1;
    private static final int BATCH = 256;
    private static final int LEVELS = 129;

    private final double[] levels;
    private final double[][] means;
    private final double[][] deviations;

    private ConditionalMoments(double[] levels, double[][] means, double[][] deviations) {
        this.levels = levels;
        this.means = means;
        this.deviations = deviations;
    }

    /**
     * Trains each of the two networks for this many steps, and reports each step to the workers.
     *
     * @param steps batches of 256 snapshots, for each network
     */
    public static ConditionalMoments fit(TrainingSet data, int steps, Seed seed, Workers workers) {
        StateSpace space = data.space();
        double first = data.observable(0);
        double range = data.observable(data.size() - 1) - first;
        double[] levels = new double[LEVELS];
        Arrays.setAll(levels, i -> first + range * i / (LEVELS - 1));

        Target standardised =
                (q, coordinates) -> each(space, k -> (coordinates[k] - space.centre()[k]) / space.spread()[k]);
        double[][] means = regress(data, levels, steps, seed.child("mean"), workers, standardised);
        Arrays.setAll(means, level -> each(space, k -> space.centre()[k] + space.spread()[k] * means[level][k]));

        // Fitted relative to each coordinate's overall variance, so that weak coordinates are fitted as well as strong.
        double[] overall = overallVariances(data, seed.child("scale").random());
        double[][] deviations = regress(data, levels, steps, seed.child("variance"), workers, (q, coordinates) -> {
            double[] mean = interpolate(levels, means, q);
            double[] centred = each(space, k -> coordinates[k] - mean[k]);
            return each(space, k -> centred[k] * centred[k] / overall[k] - 1);
        });
        Arrays.setAll(
                deviations, level -> each(space, k -> Math.sqrt(overall[k] * Math.max(0, 1 + deviations[level][k]))));
        return new ConditionalMoments(levels, means, deviations);
    }

    /**
     * Reads what {@link #archive} gave.
     *
     * @throws dev.longshot.datasets.DataFileException if it is of another kind or a newer format, or an entry is
     *     missing
     */
    public static ConditionalMoments from(Npz archive) {
        archive.expect(KIND, FORMAT);
        return new ConditionalMoments(
                archive.values("levels"),
                archive.array("means").rows(),
                archive.array("deviations").rows());
    }

    /** The same at every Q, which needs no training. */
    static ConditionalMoments unconditional(TrainingSet data) {
        StateSpace space = data.space();
        return new ConditionalMoments(
                new double[] {data.lowest(), data.highest()},
                new double[][] {space.centre(), space.centre()},
                new double[][] {space.spread(), space.spread()});
    }

    /** The tables, ready to be written. */
    public Npz archive() {
        return Npz.empty()
                .stamp(KIND, FORMAT)
                .put("levels", levels)
                .put("means", means)
                .put("deviations", deviations);
    }

    double[] mean(double observable) {
        return interpolate(levels, means, observable);
    }

    double[] deviation(double observable) {
        return interpolate(levels, deviations, observable);
    }

    private interface Target {
        double[] of(double observable, double[] coordinates);
    }

    private static double[][] regress(
            TrainingSet data, double[] levels, int steps, Seed seed, Workers workers, Target target) {
        double[] inputs = Arrays.stream(levels).map(data.space()::standardise).toArray();
        Packing<double[][]> packing = new Packing<>(Packet::addRows, Packet::nextRows, table -> steps);
        return workers.ledger()
                .once(
                        seed,
                        packing,
                        () -> trained(data, steps, seed, workers, target).predict(inputs));
    }

    private static Regression trained(TrainingSet data, int steps, Seed seed, Workers workers, Target target) {
        StateSpace space = data.space();
        Regression network = new Regression(space.dimension(), steps, seed.child("weights"));
        UniformRandomProvider random = seed.child("batches").random();
        Checkpoints checkpoints = workers.ledger().checkpoints(seed);
        Optional<Checkpoints.Saved> saved = checkpoints.latest();
        saved.map(Checkpoints.Saved::values).ifPresent(packet -> {
            network.read(packet);
            packet.nextRandom(random);
        });
        for (long step = saved.map(Checkpoints.Saved::work).orElse(0L); step < steps; step++) {
            int[] batch = data.draw(BATCH, random);
            double[] inputs = new double[BATCH];
            double[][] targets = new double[BATCH][];
            Arrays.setAll(inputs, i -> space.standardise(data.observable(batch[i])));
            Arrays.setAll(targets, i -> target.of(data.observable(batch[i]), data.coordinates(batch[i], random)));
            network.learn(inputs, targets);
            workers.done(1);
            long done = step + 1;
            checkpoints.offer(() ->
                    new Checkpoints.Saved(done, network.write(new Packet()).addRandom(random)));
        }
        checkpoints.finish();
        return network;
    }

    private static double[] overallVariances(TrainingSet data, UniformRandomProvider random) {
        StateSpace space = data.space();
        double[] variances = each(space, k -> 1e-3 * space.spread()[k] * space.spread()[k]);
        for (int snapshot : data.draw(BATCH, random)) {
            double[] coordinates = data.coordinates(snapshot, random);
            for (int k = 0; k < variances.length; k++) {
                double centred = coordinates[k] - space.centre()[k];
                variances[k] += centred * centred / BATCH;
            }
        }
        return variances;
    }

    private static double[] each(StateSpace space, IntToDoubleFunction coordinate) {
        double[] values = new double[space.dimension()];
        Arrays.setAll(values, coordinate);
        return values;
    }

    private static double[] interpolate(double[] levels, double[][] table, double observable) {
        int last = levels.length - 1;
        double position = Math.max(0, Math.min(last, last * (observable - levels[0]) / (levels[last] - levels[0])));
        int below = Math.min(last - 1, (int) position);
        double[] row = new double[table[below].length];
        Arrays.setAll(row, k -> table[below][k] + (position - below) * (table[below + 1][k] - table[below][k]));
        return row;
    }
}
