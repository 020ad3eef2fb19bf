package dev.longshot.sampling.internal.scores;

import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.NormalTail;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.Levels;
import dev.longshot.sampling.internal.plan.Memory;
import dev.longshot.sampling.internal.plan.Pilot;
import dev.longshot.sampling.internal.plan.Stage;
import dev.longshot.sampling.internal.splitting.Shape;
import dev.longshot.sampling.internal.splitting.Weighting;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;

/**
 * A score of the whole state: the logarithm of the reward that a particle can expect at the horizon. The reward is a power of
 * how rare its final height is, up to the rarest threshold, so that every level on the way gets particles.
 *
 * <p>It is fitted backwards by value iteration. A state's label is what the next stop predicts for its child, so labels cost no
 * runs beyond the {@link Exploration}.
 *
 * @param steps those of the selections
 * @param most the logarithm of the greatest reward
 * @param defences one for each selection; none while it guides an exploration, which has its own
 */
public record Committor(int[] steps, List<Committor.Stop> stops, double most, List<Committor.Defence> defences)
        implements Exploration.Guide {
    /** A larger state has more ways to mislead than the rounds have samples. */
    public static final int MOST_VARIABLES = 128;

    private static final int ROUNDS = 3;
    /** With 1, each factor of rarity would get as many particles as any other; with more, the rarest get more. */
    private static final double POWER = 1.2;
    /** A variable's value is squeezed beyond this many of its spreads, so that a heavy tail cannot rule the fit. */
    private static final double WIDEST = 4;

    private static final double DEFENSIVE_SHARE = 0.4;

    private static final int FIRST_BATCHES = 1_000;
    /** The batches of all the other stops together. */
    private static final int BATCHES = 20_000;

    private static final LearnedScorePlan.Training<Committor> TRAINING = new LearnedScorePlan.Training<>(
            "committor",
            "rounds that learn a score of the whole state",
            ROUNDS,
            true,
            Committor.class,
            Committor::learn);

    /** Splitting with this score. */
    public record Scheme() implements Weighting {
        @Override
        public boolean predicts() {
            return true;
        }

        @Override
        public boolean anchored() {
            return true;
        }

        @Override
        public Outline outline(Estimation job, Pilot pilot, Shape.Given given) {
            return new LearnedScorePlan(job, pilot, given).outline(TRAINING);
        }
    }

    /** What a network sees at one selection: each variable about its median in units of its spread, and the height's depth. */
    public record Scaling(double[] centres, double[] spreads, DepthTable table) {
        static Scaling of(List<double[]> states, DepthTable table) {
            int dimension = states.get(0).length;
            double[] centres = new double[dimension];
            double[] spreads = new double[dimension];
            int stride = states.size() / 500 + 1;
            for (int j = 0; j < dimension; j++) {
                int variable = j;
                double[] sorted = IntStream.iterate(0, i -> i < states.size(), i -> i + stride)
                        .mapToDouble(i -> states.get(i)[variable])
                        .sorted()
                        .toArray();
                centres[j] = sorted[sorted.length / 2];
                spreads[j] = (sorted[sorted.length * 9 / 10] - sorted[sorted.length / 10]) / 2.5;
            }
            return new Scaling(centres, spreads, table);
        }

        double[] features(double[] state, double height) {
            double[] features = new double[centres.length + 1];
            for (int j = 0; j < centres.length; j++) {
                double value = spreads[j] > 0 ? Math.max(-1e6, Math.min(1e6, (state[j] - centres[j]) / spreads[j])) : 0;
                features[j] = value / Math.sqrt(1 + value * value / (WIDEST * WIDEST));
            }
            features[centres.length] = table.depth(height) / 2;
            return features;
        }
    }

    /** The score at one selection. */
    public record Stop(Scaling scaling, Perceptron network) {
        double at(double[] state, double height, double most) {
            return Double.isFinite(height)
                    ? Math.max(0, Math.min(most, network.value(scaling.features(state, height))))
                    : 0;
        }
    }

    /**
     * A fit can be far off where few samples were, and one that is too low on the way over a barrier lets nothing through. So a share
     * of the particles is kept spread by rarity alone, as in the exploration.
     *
     * @param factor gives them that share
     */
    public record Defence(Rarity rarity, double factor) {}

    private static Stage.Done<Committor> learn(Estimation job, Pilot pilot, Exploration exploration, Seed seed) {
        double states = (double) ROUNDS * exploration.particles() * exploration.stops().length;
        Memory.require(job.setting("estimator.pilot"), states * (job.simulator().dimension() + 12));
        double rarest = exploration.sign() * Levels.rarest(job.event());
        return exploration.rounds(ROUNDS, seed, rounds -> {
            Committor score = fit(exploration, rounds, rarest, seed.child("fit").child(rounds.size()));
            return new Exploration.Lesson<>(
                    rounds.size() < ROUNDS ? score : score.defended(rounds, exploration.workers()),
                    Math.max(1e-100, StrictMath.exp(-score.most / POWER) / 100));
        });
    }

    @Override
    public double at(int stop, double[] state, double height) {
        double fitted = stops.get(stop).at(state, height, most);
        return defences.isEmpty()
                ? fitted
                : StrictMath.log(StrictMath.exp(fitted)
                        + defences.get(stop).factor * defences.get(stop).rarity.at(state, height));
    }

    private Committor defended(List<List<Exploration.Slice>> rounds, Workers workers) {
        double deepest = NormalTail.depth(StrictMath.exp(-most / POWER));
        return new Committor(steps, stops, most, workers.map(steps.length, stop -> {
            List<Exploration.Slice> slices = Exploration.slices(rounds, stop);
            Rarity rarity = Rarity.of(slices, stops.get(stop).scaling.table, deepest);
            double fitted = 0;
            double spread = 0;
            for (Exploration.Slice slice : slices) {
                for (int i = 0; i < slice.weights().length; i++) {
                    if (slice.weights()[i] > 0) {
                        fitted += slice.weights()[i] * StrictMath.exp(at(stop, slice.states()[i], slice.heights()[i]));
                        spread += slice.weights()[i] * rarity.at(slice.states()[i], slice.heights()[i]);
                    }
                }
            }
            return new Defence(rarity, DEFENSIVE_SHARE / (1 - DEFENSIVE_SHARE) * fitted / spread);
        }));
    }

    private static Committor fit(
            Exploration exploration, List<List<Exploration.Slice>> rounds, double rarest, Seed seed) {
        int[] steps = exploration.selections();
        List<DepthTable> tables = exploration.tables(rounds);
        DoubleUnaryOperator reward = height -> -POWER
                * StrictMath.log(NormalTail.probability(tables.get(steps.length).depth(Math.min(height, rarest))));
        double most = reward.applyAsDouble(rarest);
        Stop[] stops = new Stop[steps.length];
        UniformRandomProvider random = seed.random();
        for (int k = steps.length - 1; k >= 0; k--) {
            int stop = k;
            boolean last = k == steps.length - 1;
            List<double[]> parents = rounds.stream()
                    .flatMap(round -> Arrays.stream(round.get(stop + 1).parents())
                            .mapToObj(parent -> round.get(stop).states()[parent]))
                    .toList();
            Scaling scaling = Scaling.of(parents, tables.get(k));
            List<double[]> features = new ArrayList<>();
            DoubleStream.Builder labels = DoubleStream.builder();
            for (List<Exploration.Slice> round : rounds) {
                Exploration.Slice now = round.get(k);
                Exploration.Slice next = round.get(k + 1);
                for (int child = 0; child < next.parents().length; child++) {
                    int parent = next.parents()[child];
                    features.add(scaling.features(now.states()[parent], now.heights()[parent]));
                    labels.add(
                            last
                                    ? reward.applyAsDouble(next.heights()[child])
                                    : stops[k + 1].at(next.states()[child], next.heights()[child], most));
                }
            }
            double[] wanted = labels.build().toArray();
            Perceptron start =
                    last ? Perceptron.random(features.get(0).length, Moments.mean(wanted), seed) : stops[k + 1].network;
            int batches = last ? FIRST_BATCHES : Math.min(FIRST_BATCHES, BATCHES / steps.length);
            stops[k] = new Stop(scaling, start.trained(features.toArray(double[][]::new), wanted, batches, random));
        }
        return new Committor(steps, List.of(stops), most, List.of());
    }
}
