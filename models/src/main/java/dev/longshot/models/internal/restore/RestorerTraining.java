package dev.longshot.models.internal.restore;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Seed;
import dev.longshot.models.internal.math.WeightedSample;
import dev.longshot.models.internal.nn.Descent;
import dev.longshot.models.internal.state.Images;
import dev.longshot.sampling.Cloner;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.GuideTableDiscreteSampler;
import org.apache.commons.rng.sampling.distribution.SharedStateDiscreteSampler;

/**
 * Trains a restorer by regression: kick a stationary state, and ask the network for the kick.
 *
 * <p>States far out in the tail are drawn more often than their probability. Each sample's loss is then weighted by the emphasis on the
 * kicked state over that on the unkicked one. A weight that depends on the kicked state alone leaves the mean kick as it is.
 *
 * @param guide a cloner whose steps are the kicks; none for normal noise
 * @param sign 1 to emphasise the upper tail, −1 the lower, and 0 neither
 */
public record RestorerTraining(ArraySimulator simulator, Optional<Cloner<double[]>> guide, int sign) {
    private static final int SHARDS = 2;

    /** The states of a shard. Each gets a kick and its opposite, which takes most of the noise out of the gradient. */
    private static final int PAIRS = 16;

    private static final double RATE = 1.5e-2;

    /** The states on which the frame and the kicks are measured. */
    private static final int MEASURED = 4_096;

    /** The emphasis grows by a factor of e with each deviation of the observable. It levels off at this many, so that a heavy tail cannot take all the draws. */
    private static final double DEEPEST = 5;

    /**
     * A restorer with the scales of these states, which has yet to learn.
     *
     * @param driving for each variable, whether it may be kicked
     * @param largest the largest kick, from the root mean square of the deviations of a state's values
     */
    public Restorer untrained(
            String system, List<double[]> states, boolean[] driving, DoubleUnaryOperator largest, Seed seed) {
        List<double[]> some = some(states);
        Frame frame = simulator.stateShape().isPresent()
                ? GridFrame.of(simulator, some, seed.child("frame"))
                : Frame.of(some, simulator.symmetry().periodic(), driving);
        double[] kickVariances = frame.kicked().clone();
        if (guide.isPresent()) {
            List<double[]> kicks =
                    new KickDirections(frame, guide).of(some, simulator.observeAll(some), seed.child("kicks"));
            Arrays.setAll(
                    kickVariances,
                    k -> kicks.stream()
                            .mapToDouble(kick -> kick[k] * kick[k])
                            .average()
                            .orElseThrow());
        }
        Flow flow = new Flow(frame, kickVariances, largest.applyAsDouble(frame.spread()) / frame.spread());
        return new Restorer(
                system, flow, OptionalDouble.empty(), frame.network().initial(seed.child("start")));
    }

    /**
     * A restorer after more steps of training, each of which is reported to the workers.
     *
     * @param sample states, with the probability that each stands for
     * @param pace the share of the usual rate
     * @param only the one size of kick to learn; none for the whole range
     */
    public Restorer train(
            Restorer start,
            WeightedSample sample,
            int steps,
            double pace,
            OptionalDouble only,
            Seed seed,
            Workers workers) {
        Flow flow = start.flow();
        List<double[]> states = List.of(sample.points());
        double[] observables = simulator.observeAll(states);
        double total = sample.mass(i -> 1);
        double mean = sample.mass(i -> observables[i]) / total;
        double deviation = Math.sqrt(sample.mass(i -> (observables[i] - mean) * (observables[i] - mean)) / total);
        DoubleUnaryOperator emphasis = value ->
                deviation > 0 ? 1 + StrictMath.exp(Math.min(DEEPEST, sign * (value - mean) / deviation) - 1) : 1;
        WeightedSample emphasised = sample.reweighted(i -> emphasis.applyAsDouble(observables[i]));
        SharedStateDiscreteSampler draws = GuideTableDiscreteSampler.of(seed.random(), emphasised.weights());
        double drift = drift(flow, some(states), seed.child("drift"));
        Batches batches = new Batches(this, flow, states, observables, draws, emphasis, only, drift);
        Descent descent = new Descent(flow.frame().network(), steps, SHARDS, 2 * PAIRS, pace * RATE, 0, true);
        return new Restorer(
                start.system(), flow, only, descent.from(start.network().parameters(), batches::draw, seed, workers));
    }

    /** By how much a kick raises the observable on average, for each unit of its squared size. */
    private double drift(Flow flow, List<double[]> states, Seed seed) {
        double[] before = simulator.observeAll(states);
        List<double[]> kicks = new KickDirections(flow.frame(), guide).of(states, before, seed);
        double[] after = simulator.observeAll(IntStream.range(0, before.length)
                .mapToObj(i ->
                        Vectors.less(states.get(i), flow.largest(), flow.frame().change(kicks.get(i))))
                .toList());
        double drift = (Moments.mean(after) - Moments.mean(before)) / (flow.largest() * flow.largest());
        return Double.isFinite(drift) ? drift : 0;
    }

    private static List<double[]> some(List<double[]> states) {
        int count = Math.min(MEASURED, states.size());
        return IntStream.range(0, count)
                .mapToObj(i -> states.get((int) ((long) i * states.size() / count)))
                .toList();
    }

    private record Batches(
            RestorerTraining training,
            Flow flow,
            List<double[]> states,
            double[] observables,
            SharedStateDiscreteSampler draws,
            DoubleUnaryOperator emphasis,
            OptionalDouble only,
            double drift) {
        /** A midpoint step asks the network at the kick's size, and at half of it. */
        private double size(UniformRandomProvider random) {
            return only.isPresent()
                    ? only.getAsDouble() / flow.frame().spread() / (random.nextInt(4) == 0 ? 1 : 2)
                    : flow.largest() * StrictMath.pow(Flow.RANGE, -random.nextDouble());
        }

        Descent.Minibatch draw(Seed seed) {
            Frame frame = flow.frame();
            ArraySimulator simulator = training.simulator();

            UniformRandomProvider random = seed.random();
            int[] picks = draws.withUniformRandomProvider(random).samples(PAIRS).toArray();
            List<double[]> parents = Arrays.stream(picks)
                    .mapToObj(i -> new Images(simulator).any(states.get(i), random))
                    .toList();
            double[] own = Arrays.stream(picks).mapToDouble(i -> observables[i]).toArray();
            List<double[]> drawn = new KickDirections(frame, training.guide()).of(parents, own, seed.child("kicks"));
            double[] sizes = new double[2 * PAIRS];
            List<double[]> kicks = new ArrayList<>();
            List<double[]> kicked = new ArrayList<>();
            for (int i = 0; i < sizes.length; i++) {
                sizes[i] = i % 2 == 0 ? size(random) : sizes[i - 1];
                kicks.add(Vectors.scaled(drawn.get(i / 2), i % 2 == 0 ? 1 : -1));
                kicked.add(Vectors.less(parents.get(i / 2), -sizes[i], frame.change(kicks.get(i))));
            }
            double[] reached = simulator.observeAll(kicked);
            List<double[]> coordinates = kicked.stream().map(frame::coordinates).toList();
            List<double[]> inputs = IntStream.range(0, sizes.length)
                    .mapToObj(i -> flow.input(coordinates.get(i), sizes[i]))
                    .toList();
            return new Descent.Minibatch(inputs, (i, output) -> {
                double[] error = Vectors.less(flow.meanKick(coordinates.get(i), sizes[i], output), 1, kicks.get(i));
                double corrected = reached[i] - drift * sizes[i] * sizes[i];
                double after = Double.isFinite(reached[i]) ? emphasis.applyAsDouble(corrected) : 1;
                return frame.toOutput(Vectors.scaled(error, after / emphasis.applyAsDouble(own[i / 2])));
            });
        }
    }
}
