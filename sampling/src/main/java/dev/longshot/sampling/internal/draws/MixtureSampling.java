package dev.longshot.sampling.internal.draws;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Packing;
import dev.longshot.sampling.Tail;
import dev.longshot.sampling.Tasks;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.math.LogWeights;
import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.plan.OpaqueStates;
import dev.longshot.sampling.internal.plan.Sampler;
import dev.longshot.sampling.internal.plan.Sketch;
import dev.longshot.sampling.internal.plan.Stage;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoublePredicate;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;

/** Importance sampling from a {@link Mixture}. Every run has its exact weight, so a poor mixture costs variance and no bias. */
public record MixtureSampling(Heights system, Mixture mixture, String inputs) implements Sampler {
    public static final String TYPE = "mixture";

    private static final int SHOWN_ROUTES = 8;
    private static final int SHOWN_TIMES = 40;
    private static final int REFITS = 2;
    /** The share of the tuning that each takes. */
    private static final double SHARE_PER_REFIT = 0.12;

    private static final int WANTED_REPLICATES = 100;
    private static final int MOST_PARTICLES = 100_000;
    /** Weights are skewed, so their error is known only from many. */
    private static final int FEWEST_CARRIERS = 100;

    private static final Packing<Batch> BATCH = new Packing<>(
            (packet, batch) ->
                    packet.addRows(batch.coordinates).add(batch.heights).add(batch.wreck),
            packet -> new Batch(packet.nextRows(), packet.next(), packet.next()),
            batch -> 0);

    /** Some runs, by their coordinates in the mixture's basis; and the draws of one that blew up, if any did. */
    private record Batch(double[][] coordinates, double[] heights, double[] wreck) {}

    /** Finds the routes and fits a mixture to them, within this many runs. */
    public static Stage.Done<Mixture> fit(Heights system, Event event, int allowance, Seed seed, Workers workers) {
        int each = (int) (SHARE_PER_REFIT * allowance);
        Routes routes = new Routes(system, seed, workers);
        List<double[]> slopes = routes.slopesIfCentred(event, allowance - REFITS * each);
        Mixture mixture = slopes.isEmpty()
                ? Mixture.about(routes.find(event, allowance - REFITS * each), system.dimension())
                : Mixture.narrowed(slopes);
        long runs = routes.runs();
        for (int round = 0; round < REFITS && mixture.routes() > 0 && each > 0; round++) {
            mixture = new MixtureSampling(system, mixture, "")
                    .refit(system.levels(event), each, seed.child("refit").child(round), workers);
            runs += each;
        }
        return new Stage.Done<>(mixture, runs * system.steps());
    }

    @Override
    public String method() {
        return TYPE;
    }

    @Override
    public boolean exact() {
        return true;
    }

    @Override
    public double perParticle() {
        return 1;
    }

    @Override
    public int particles(double trajectories) {
        return (int) Math.max(10, Math.min(MOST_PARTICLES, trajectories / WANTED_REPLICATES));
    }

    @Override
    public Tail run(Event levels, int particles, int replicates, Seed seed, Workers workers) {
        return Tally.pooled(
                system,
                levels,
                workers.results(new Tasks<>(
                        seed,
                        replicates,
                        1,
                        Tally.PACKING,
                        index -> replicate(system.levels(levels), particles, seed.child(index), workers))),
                particles,
                FEWEST_CARRIERS);
    }

    @Override
    public List<Sketch> sketches(ArraySimulator simulator) {
        List<double[]> centres = mixture.centres(SHOWN_ROUTES);
        if (centres.isEmpty() || simulator instanceof OpaqueStates) {
            return List.of();
        }
        int[] steps = IntStream.rangeClosed(0, SHOWN_TIMES)
                .map(t -> (int) ((long) t * system.steps() / SHOWN_TIMES))
                .distinct()
                .toArray();
        return List.of(new Sketch(
                "routes",
                "Routes to the event",
                "The observable along " + centres.size() + " of the mixture's " + mixture.routes()
                        + " centres: those with the largest shares.",
                "time",
                "Q",
                Arrays.stream(steps)
                        .mapToDouble(step -> step * simulator.timeStep())
                        .toArray(),
                Arrays.stream(system.draws().states(centres, steps))
                        .map(path -> simulator.observeAll(List.of(path)))
                        .toArray(double[][]::new)));
    }

    /** Whether a run weighs so much that it alone would outweigh this probability. */
    public boolean outweighs(double[] draws, double probability) {
        return mixture.logWeight(draws) > StrictMath.log(probability);
    }

    private Tally replicate(double[] levels, int particles, Seed seed, Workers workers) {
        List<Batch> batches = workers.map(batches(particles), part -> batch(part, particles, seed, workers));
        double[] heights = batches.stream()
                .flatMapToDouble(batch -> Arrays.stream(batch.heights))
                .toArray();
        double lowest = Arrays.stream(levels).min().orElseThrow();
        double[][] coordinates = batches.stream()
                .flatMap(batch -> Arrays.stream(batch.coordinates))
                .toArray(double[][]::new);
        double[] weights = new double[particles];
        Arrays.setAll(
                weights,
                i -> heights[i] < lowest
                        ? 0
                        : StrictMath.exp(-mixture.logRatios(coordinates[i]).logSum()) / particles);
        Function<DoublePredicate, double[]> of = holds -> IntStream.range(0, particles)
                .filter(i -> holds.test(heights[i]))
                .mapToDouble(i -> weights[i])
                .toArray();
        List<double[]> beyond = Arrays.stream(levels)
                .mapToObj(level -> of.apply(height -> height >= level))
                .toList();
        return new Tally(
                beyond.stream().mapToDouble(own -> Arrays.stream(own).sum()).toArray(),
                beyond.stream().mapToDouble(Moments::effectiveCount).toArray(),
                new double[0],
                Arrays.stream(of.apply(Double::isNaN)).sum(),
                batches.stream()
                        .map(Batch::wreck)
                        .filter(wreck -> wreck.length > 0)
                        .findFirst()
                        .orElse(new double[0]),
                (long) particles * system.steps());
    }

    /** Every threshold that the sample reaches counts the same. */
    private Mixture refit(double[] levels, int count, Seed seed, Workers workers) {
        List<Batch> batches =
                workers.results(new Tasks<>(seed, batches(count), 0, BATCH, part -> batch(part, count, seed, workers)));
        double[] heights = batches.stream()
                .flatMapToDouble(batch -> Arrays.stream(batch.heights))
                .toArray();
        List<double[]> coordinates = batches.stream()
                .flatMap(batch -> Arrays.stream(batch.coordinates))
                .toList();
        double[] logs = coordinates.stream()
                .mapToDouble(point -> -mixture.logRatios(point).logSum())
                .toArray();
        double[] weights = new double[count];
        for (double level : levels) {
            Vectors.add(
                    weights,
                    1,
                    new LogWeights(IntStream.range(0, count)
                                    .mapToDouble(i -> heights[i] >= level ? logs[i] : Double.NEGATIVE_INFINITY)
                                    .toArray())
                            .relative());
        }
        double total = Arrays.stream(weights).sum();
        return total > 0 ? mixture.refitted(coordinates, Vectors.scaled(weights, 1 / total)) : mixture;
    }

    private int batches(int count) {
        return (count - 1) / system.batch() + 1;
    }

    private Batch batch(int part, int count, Seed seed, Workers workers) {
        UniformRandomProvider random = seed.child(part).random();
        ContinuousSampler normal = ZigguratSampler.NormalizedGaussian.of(random);
        List<double[]> draws = Stream.generate(() -> system.draw(normal, 1))
                .limit(Math.min(system.batch(), count - part * system.batch()))
                .toList();
        double[][] coordinates =
                draws.stream().map(one -> mixture.shape(one, random)).toArray(double[][]::new);
        double[] heights = system.of(draws, workers);
        return new Batch(
                coordinates,
                heights,
                IntStream.range(0, heights.length)
                        .filter(i -> Double.isNaN(heights[i]))
                        .mapToObj(draws::get)
                        .findFirst()
                        .orElse(new double[0]));
    }
}
