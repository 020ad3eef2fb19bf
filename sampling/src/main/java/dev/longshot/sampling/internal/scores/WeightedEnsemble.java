package dev.longshot.sampling.internal.scores;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Cloner;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Packing;
import dev.longshot.sampling.Replicate;
import dev.longshot.sampling.Tail;
import dev.longshot.sampling.Tasks;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.math.LogWeights;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.paths.Lineages;
import dev.longshot.sampling.internal.paths.PathRecorder;
import dev.longshot.sampling.internal.population.Survivors;
import dev.longshot.sampling.internal.problem.FixedCostSampler;
import dev.longshot.sampling.internal.splitting.SplittingPlan;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * The weighted ensemble method (Huber and Kim, 1996): an {@link Exploration} that no score guides, as an estimator for a stochastic system. It is unbiased, since each offspring's
 * weight undoes its parent's share whatever that was. It learns nothing and needs no draws, so it can check a learned score on any
 * system whose states are arrays.
 *
 * @param rarest the least probability that is worth exploring
 */
public record WeightedEnsemble(ArraySimulator simulator, double rarest, String fingerprint)
        implements FixedCostSampler {
    private static final int STOPS = 60;
    /** Each replicate is held whole, and needs enough particles for every class of rarity. */
    private static final int USUAL_PARTICLES = 1_500;

    /** This layout is a file format. */
    private static final Packing<Replicate> PACKING = new Packing<>(
            (packet, one) ->
                    packet.add(one.probabilities()).add(one.ancestors()).add((double) one.steps()),
            packet -> new Replicate(packet.next(), packet.next(), (long) packet.next()[0], List.of(), Optional.empty()),
            Replicate::steps);

    @Override
    public String method() {
        return SplittingPlan.TYPE;
    }

    @Override
    public Object inputs() {
        return List.of("weighted ensemble", fingerprint, rarest);
    }

    @Override
    public int particles(double trajectories) {
        return (int) Math.max(2, Math.min(USUAL_PARTICLES, trajectories));
    }

    @Override
    public String name() {
        return "a weighted ensemble";
    }

    @Override
    public int trialReplicates() {
        return 4;
    }

    @Override
    public Tail run(Event levels, int particles, int replicates, Seed seed, Workers workers) {
        int count = Math.min(STOPS, simulator.steps());
        int[] stops = IntStream.rangeClosed(1, count)
                .map(k -> (int) ((long) k * simulator.steps() / count))
                .toArray();
        int sign = levels.side().sign();
        Exploration exploration =
                new Exploration(simulator, sign, stops, particles, particles, Cloner.none(), true, workers);
        IntFunction<Replicate> task = index -> {
            Optional<Lineages> lineages = PathRecorder.of(
                            workers.ledger(), index, replicates, particles, seed.child(index))
                    .map(paths -> new Lineages(paths.at(paths.keeping().among(stops))));
            Survivors last = survivors(exploration.run(Optional.empty(), rarest, lineages, seed.child(index)));
            lineages.ifPresent(paths -> {
                paths.recorder().add(paths.ended(i -> last.founders()[i], i -> StrictMath.exp(last.logWeights()[i])));
                paths.recorder().finish(1);
            });
            List<LogWeights> hits = levels.thresholds().stream()
                    .map(threshold -> last.beyond(1, sign * threshold))
                    .toList();
            double[] probabilities = Vectors.of(hits, weights -> StrictMath.exp(weights.logSum()));
            double[] ancestors = Vectors.of(hits, last::effectiveFounders);
            return new Replicate(probabilities, ancestors, exploration.steps(), List.of(), Optional.empty());
        };
        return Tail.of(levels, workers.results(new Tasks<>(seed, replicates, 1, PACKING, task)), particles);
    }

    private static Survivors survivors(List<Exploration.Slice> slices) {
        Exploration.Slice last = slices.get(slices.size() - 1);
        int[] founders = IntStream.range(0, last.heights().length).toArray();
        for (int k = slices.size() - 1; k > 0; k--) {
            int[] parents = slices.get(k).parents();
            Arrays.setAll(founders, i -> parents[founders[i]]);
        }
        return new Survivors(last.heights(), Vectors.map(last.weights(), StrictMath::log), founders);
    }
}
