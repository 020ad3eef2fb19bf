package dev.longshot.models.internal.value;

import dev.longshot.datasets.Npz;
import dev.longshot.dynamics.Seed;
import dev.longshot.models.internal.nn.Blueprint;
import dev.longshot.models.internal.nn.Descent;
import dev.longshot.models.internal.nn.Fitted;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.math.Moments;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.apache.commons.math3.util.MathArrays;
import smile.math.MathEx;

/** The logarithm of the mean of a positive label, as a function of some features, by a small network. */
record Value(double[] means, double[] deviations, double level, Fitted network) {
    private static final int WIDTH = 48;
    private static final int STEPS = 800;
    private static final int BATCH = 256;
    private static final int SCORED_BATCH = 128;
    private static final double RATE = 5e-3;
    private static final double DECAY = 0.3;

    /** A feature is held within this many deviations of its mean, so that the network is never asked far beyond its data. */
    private static final double WIDEST = 8;

    /** No sample pulls harder than this many times the mean label would. */
    private static final double STRONGEST_PULL = 30;

    /** With 1 a relative error would count the same at every value, and with 0 in proportion to it. */
    private static final double EVENNESS = 0.5;

    private Value(double[] means, double[] deviations, double level, double[] parameters) {
        this(means, deviations, level, new Fitted(blueprint(means.length), parameters, SCORED_BATCH));
    }

    /** Minimises Tweedie's deviance, whose minimum is the mean whatever the labels' law. */
    static Value fit(List<double[]> rows, double[] labels, Seed seed) {
        double[][] columns = MathEx.transpose(rows.toArray(double[][]::new));
        double[] means = Arrays.stream(columns).mapToDouble(Moments::mean).toArray();
        double[] deviations = Arrays.stream(columns)
                .mapToDouble(values -> Math.sqrt(Moments.variance(values)))
                .toArray();
        double mean = Moments.mean(labels);
        Blueprint blueprint = blueprint(means.length);
        Value blank = new Value(means, deviations, StrictMath.log(mean), blueprint.initial(seed.child("start")));
        List<double[]> scaled = rows.stream().map(blank::scaled).toList();
        Function<Seed, Descent.Minibatch> batches = stream -> {
            int[] picks = stream.random().ints(BATCH, 0, labels.length).toArray();
            List<double[]> inputs = Arrays.stream(picks).mapToObj(scaled::get).toList();
            return new Descent.Minibatch(inputs, (i, out) -> new double[] {slope(out[0], labels[picks[i]] / mean)});
        };
        Descent descent = new Descent(blueprint, STEPS, 1, BATCH, RATE, DECAY, false);
        double[] trained = descent.from(blank.network.parameters(), batches, seed, Workers.of(1));
        return new Value(means, deviations, blank.level, trained);
    }

    static Value from(Npz archive, String prefix) {
        double[] means = archive.values(prefix + "means");
        double[] deviations = archive.values(prefix + "deviations");
        double[] parameters = archive.values(prefix + "parameters");
        if (deviations.length != means.length
                || parameters.length != blueprint(means.length).initial(Seed.of(0)).length
                || !Arrays.stream(MathArrays.concatenate(means, deviations, parameters))
                        .allMatch(Double::isFinite)) {
            throw archive.damaged("its network has values that are not finite, or that do not fit together");
        }
        return new Value(means, deviations, archive.number(prefix + "level"), parameters);
    }

    void addTo(Npz archive, String prefix) {
        archive.put(prefix + "means", means)
                .put(prefix + "deviations", deviations)
                .put(prefix + "level", level)
                .put(prefix + "parameters", network.parameters());
    }

    /** At most 0, since no reward is above 1. */
    double[] at(List<double[]> rows) {
        return network.apply(rows.stream().map(this::scaled).toList()).stream()
                .mapToDouble(output -> Math.min(0, output[0] + level))
                .toArray();
    }

    /** The features in deviations from their means. */
    double[] scaled(double[] row) {
        double[] scaled = new double[row.length];
        for (int j = 0; j < row.length; j++) {
            double value = (row[j] - means[j]) / deviations[j];
            scaled[j] = Double.isNaN(value) ? 0 : Math.max(-WIDEST, Math.min(WIDEST, value));
        }
        return scaled;
    }

    private static double slope(double output, double label) {
        double held = Math.max(-30, Math.min(30, output));
        double slope = (StrictMath.exp(held) - label) * StrictMath.exp(-EVENNESS * held);
        return Math.max(-STRONGEST_PULL, Math.min(STRONGEST_PULL, slope));
    }

    private static Blueprint blueprint(int features) {
        return new Blueprint(
                1,
                features,
                network ->
                        network.dense(WIDTH, 1).prelu().dense(WIDTH, 1).prelu().dense(1, 0.3));
    }
}
