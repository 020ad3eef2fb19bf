package dev.longshot.sampling.internal.along;

import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.internal.stepwise.Stepwise;
import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.scores.Perceptron;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.util.FastMath;
import org.apache.commons.rng.UniformRandomProvider;

/**
 * The logarithm of the committor, a state's probability of the event, as a small network that is fitted to earlier replicates. It is the
 * best coordinate there is, and orders the states of different routes by their true prospects.
 *
 * <p>An entry's label is the weighted sum over the entries and hits that follow it. Each of those stands for a blend of its own label and
 * the network's value, and the network's share grows with the change of the value. So labels have little noise, and yet a long stay in
 * one region takes few sweeps to see through.
 *
 * @param centres those of the features
 * @param scales by which they are multiplied; 0 for one that is left out
 */
record LearnedCoordinate(double[] centres, double[] scales, Perceptron network) {
    /** The heights, and then the times. */
    private static final int HEIGHTS = 3;

    private static final int TIMES = 4;
    private static final int SWEEPS = 16;
    private static final int BATCHES = 500;

    /** Over this change of the value, a label's share falls by a factor of e. */
    private static final double REACH = 3;

    /** An entry whose value is further than this below the best of its lineage is seldom an example: its label is nearly always 0. */
    private static final double RELEVANT = 1.5;

    private static final double FURTHEST = 8;
    private static final double LARGEST = 1e100;

    static double[] features(PathRules rules, Run run) {
        double[] own = rules.seesState() ? run.state : rules.simulator.features(run.state);
        double[] features = new double[HEIGHTS + TIMES + Math.min(PathRules.MOST_VARIABLES, own.length)];
        double left = 1 - run.at / rules.end;
        features[0] = Math.max(-LARGEST, run.present);
        features[1] = Math.max(-LARGEST, run.fall);
        features[2] = rules.event.reach().isPresent() ? run.observable : 0;
        features[HEIGHTS] = left;
        features[HEIGHTS + 1] = 1 / (1 + 8 * left);
        features[HEIGHTS + 2] = 1 / (1 + 64 * left);
        features[HEIGHTS + 3] = run.at < rules.from ? 1 / (1 + 16 * (1 - run.at / rules.from)) : 1;
        System.arraycopy(own, 0, features, HEIGHTS + TIMES, features.length - HEIGHTS - TIMES);
        return features;
    }

    /**
     * A first guess from some training samples, of which at least one has a hit: a state is as promising as the weight was low when it was reached.
     *
     * @param timed whether the time matters
     */
    static LearnedCoordinate first(List<Passages> samples, boolean timed, Seed seed) {
        List<double[]> rows = samples.stream()
                .flatMap(one -> Arrays.stream(one.notes()))
                .filter(row -> row[TrainingSamples.PAUSED] > 0)
                .toList();
        double[] centres = new double[rows.get(0).length - TrainingSamples.FEATURES];
        double[] scales = new double[centres.length];
        for (int j = 0; j < centres.length; j++) {
            int column = TrainingSamples.FEATURES + j;
            double[] values = Vectors.of(rows, row -> row[column]);
            double deviation = Math.sqrt(Moments.variance(values));
            centres[j] = Moments.mean(values);
            scales[j] = deviation > 1e-12 * Math.abs(centres[j]) && (timed || j < HEIGHTS || j >= HEIGHTS + TIMES)
                    ? 1 / deviation
                    : 0;
        }
        double probability =
                samples.stream().mapToDouble(Passages::rarest).average().orElseThrow();
        double[] labels =
                Vectors.of(rows, row -> Math.min(0, StrictMath.log(probability / row[TrainingSamples.WEIGHT])));
        int inputs = (int) Arrays.stream(scales).filter(scale -> scale > 0).count();
        LearnedCoordinate blank =
                new LearnedCoordinate(centres, scales, Perceptron.random(inputs, Moments.mean(labels), seed));
        UniformRandomProvider random = seed.child("batches").random();
        return blank.with(blank.network.trained(blank.inputs(rows), labels, 4 * BATCHES, random));
    }

    /** The same after more sweeps over some training samples. */
    LearnedCoordinate improved(List<Passages> samples, Seed seed) {
        UniformRandomProvider random = seed.random();
        List<double[][]> inputs =
                samples.stream().map(one -> inputs(Arrays.asList(one.notes()))).toList();
        Perceptron fitted = network;
        for (int sweep = 0; sweep < SWEEPS; sweep++) {
            List<double[]> examples = new ArrayList<>();
            DoubleStream.Builder labels = DoubleStream.builder();
            for (int d = 0; d < samples.size(); d++) {
                double[][] rows = samples.get(d).notes();
                double[] values = Arrays.stream(inputs.get(d))
                        .mapToDouble(fitted::value)
                        .map(value -> Math.min(0, value))
                        .toArray();
                double[] sums = followers(rows, values);
                double[] best = values.clone();
                for (int i = 0; i < rows.length; i++) {
                    best[i] = rows[i][TrainingSamples.EARLIER] < 0
                            ? best[i]
                            : Math.max(best[i], best[(int) rows[i][TrainingSamples.EARLIER]]);
                    if (random.nextDouble() < FastMath.exp(values[i] - best[i] + RELEVANT)) {
                        examples.add(inputs.get(d)[i]);
                        labels.add(FastMath.log(sums[i] / rows[i][TrainingSamples.WEIGHT]));
                    }
                }
            }
            fitted = fitted.trained(
                    examples.toArray(double[][]::new), labels.build().toArray(), BATCHES, random);
        }
        return with(fitted);
    }

    /** @param hash stands for the network */
    Coordinate coordinate(Object hash) {
        return new Coordinate(Coordinate.LEARNED, hash, (rules, propagator) -> new Reading(rules));
    }

    /** It gives many runs the network's values at once, with the bits that each would get alone. */
    private final class Reading implements Coordinate.Reading {
        private static final int FEWEST_TOGETHER = 12;

        private final PathRules rules;
        private final double[][] columns = new double[network.inputs()][Stepwise.Lockstep.SIZE];
        private final double[] values = new double[Stepwise.Lockstep.SIZE];
        private final double[] sums = new double[Stepwise.Lockstep.SIZE];

        Reading(PathRules rules) {
            this.rules = rules;
        }

        @Override
        public double applyAsDouble(Run run) {
            return Math.min(0, network.value(scaled(features(rules, run), 0)));
        }

        @Override
        public void setAll(List<Run> runs) {
            if (runs.size() < FEWEST_TOGETHER) {
                Coordinate.Reading.super.setAll(runs);
                return;
            }
            for (int i = 0; i < runs.size(); i++) {
                double[] inputs = scaled(features(rules, runs.get(i)), 0);
                for (int j = 0; j < inputs.length; j++) {
                    columns[j][i] = inputs[j];
                }
            }
            network.values(columns, runs.size(), values, sums);
            for (int i = 0; i < runs.size(); i++) {
                runs.get(i).coordinate = Math.min(0, values[i]);
            }
        }
    }

    /** For each entry, its weight times its label. */
    private static double[] followers(double[][] rows, double[] values) {
        double[] sums = Arrays.stream(rows)
                .mapToDouble(row -> row[TrainingSamples.HITS])
                .toArray();
        for (int i = rows.length - 1; i >= 0; i--) {
            int earlier = (int) rows[i][TrainingSamples.EARLIER];
            if (earlier >= 0) {
                double share = FastMath.exp(-Math.abs(values[i] - values[earlier]) / REACH);
                sums[earlier] +=
                        share * sums[i] + (1 - share) * rows[i][TrainingSamples.WEIGHT] * FastMath.exp(values[i]);
            }
        }
        return sums;
    }

    private double[][] inputs(List<double[]> rows) {
        return rows.stream().map(row -> scaled(row, TrainingSamples.FEATURES)).toArray(double[][]::new);
    }

    private double[] scaled(double[] features, int first) {
        double[] scaled = new double[network.inputs()];
        for (int j = 0, k = 0; j < scales.length; j++) {
            if (scales[j] > 0) {
                double value = (features[first + j] - centres[j]) * scales[j];
                scaled[k++] = value > FURTHEST ? FURTHEST : value > -FURTHEST ? value : -FURTHEST;
            }
        }
        return scaled;
    }

    private LearnedCoordinate with(Perceptron other) {
        return new LearnedCoordinate(centres, scales, other);
    }
}
