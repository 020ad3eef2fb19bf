package dev.longshot.models.internal.restore;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Seed;
import dev.longshot.models.internal.math.WeightedSample;
import dev.longshot.sampling.Packet;
import dev.longshot.sampling.Rehearsal;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.plan.Stage;
import dev.longshot.sampling.internal.plan.Stepper;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.MathArrays;
import org.apache.commons.rng.UniformRandomProvider;

/**
 * States from the far tail that a splitter has reached, each with the probability that it stands for, and their place among the snapshots.
 *
 * @param edge the signed observable beyond which they are collected
 */
public record TailSample(ArraySimulator simulator, int sign, double edge) {
    /** Up to this share of the snapshots, a splitter knows the law no better than they do. */
    private static final double COMMON_PERCENT = 99.5;

    /** At most about this many values are kept from a round. */
    private static final int MOST_VALUES = 1 << 21;

    /** For the tail that these snapshots know badly. */
    public static TailSample beyond(ArraySimulator simulator, int sign, double[][] snapshots) {
        double[] signed = MathArrays.scale(sign, simulator.observeAll(List.of(snapshots)));
        return new TailSample(simulator, sign, StatUtils.percentile(signed, COMMON_PERCENT));
    }

    /** Runs the splitter. Its last candidates are taken on to the horizon, so that what is learned is the solver's work and not the clones'. */
    public Stage.Done<WeightedSample> collect(
            Rehearsal<double[]> rehearsal, int replicates, Seed seed, Workers workers) {
        List<double[]> states = new ArrayList<>();
        List<Double> weights = new ArrayList<>();
        double[] steps = {0};
        rehearsal.survey(
                replicates,
                seed,
                (pools, count) -> pools.stream()
                        .skip(Math.max(0, pools.size() - 1))
                        .forEach(last -> {
                            double[] finals = new Stepper(simulator, workers)
                                    .advance(last.states(), last.step(), simulator.steps(), seed);
                            steps[0] += (double) finals.length * (simulator.steps() - last.step());
                            IntStream.range(0, finals.length)
                                    .filter(i -> sign * finals[i] > edge)
                                    .forEach(i -> {
                                        states.add(last.states().get(i));
                                        weights.add(last.weights()[i] * count / replicates);
                                    });
                        }),
                packet -> packet.add(steps).addAll(states, Packet::add).addAll(weights, Packet::add),
                packet -> {
                    steps[0] = packet.next()[0];
                    states.addAll(packet.nextAll(Packet::next));
                    weights.addAll(packet.nextAll(from -> from.next()[0]));
                });
        WeightedSample all = new WeightedSample(
                states.toArray(double[][]::new),
                weights.stream().mapToDouble(weight -> weight).toArray());
        return new Stage.Done<>(thinned(all, seed.child("thin").random()), rehearsal.steps() + (long) steps[0]);
    }

    /** The snapshots and the rounds as one sample. Beyond the edge, each of them has an equal say. */
    public WeightedSample joined(double[][] snapshots, List<WeightedSample> rounds) {
        double[] observables = simulator.observeAll(List.of(snapshots));
        List<WeightedSample> found =
                rounds.stream().filter(round -> round.size() > 0).toList();
        double share = 1.0 / (1 + found.size());
        double[] weights = Vectors.map(observables, value -> (sign * value > edge ? share : 1) / snapshots.length);
        List<WeightedSample> parts = new ArrayList<>(List.of(new WeightedSample(snapshots, weights)));
        found.forEach(round -> parts.add(round.reweighted(i -> share)));
        return WeightedSample.join(parts);
    }

    /** Keeps each state with one chance, and raises its weight to make up for that. */
    private WeightedSample thinned(WeightedSample sample, UniformRandomProvider random) {
        double chance = Math.min(1, (double) MOST_VALUES / simulator.dimension() / Math.max(1, sample.size()));
        int[] kept = IntStream.range(0, sample.size())
                .filter(i -> random.nextDouble() < chance)
                .toArray();
        return new WeightedSample(
                Arrays.stream(kept).mapToObj(i -> sample.points()[i]).toArray(double[][]::new),
                Arrays.stream(kept)
                        .mapToDouble(i -> sample.weights()[i] / chance)
                        .toArray());
    }
}
