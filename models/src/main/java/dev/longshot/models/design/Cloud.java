package dev.longshot.models.design;

import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Workers;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import smile.math.MathEx;

/**
 * Scaled points whose weights make them a sample of the inputs: the sum of the weights in a region estimates its
 * probability.
 */
record Cloud(double[][] points, double[] weights) {
    private static final int BATCH = 1_000;

    /** Independent draws from a mixture in normal scores, with exact importance weights. */
    static Cloud draw(Inputs inputs, Mixture proposal, int count, Seed seed, Workers workers) {
        Normal standard = Normal.round(new double[inputs.dimension()], 1);
        return join(workers.map((count + BATCH - 1) / BATCH, batch -> {
            double[][] scores = proposal.draw(
                    Math.min(BATCH, count - batch * BATCH), seed.child(batch).random());
            return new Cloud(
                    inputs.scaledFromScores(scores),
                    Arrays.stream(scores)
                            .mapToDouble(
                                    point -> Math.exp(standard.logDensity(point) - proposal.logDensity(point)) / count)
                            .toArray());
        }));
    }

    static Cloud join(List<Cloud> clouds) {
        return new Cloud(
                clouds.stream().flatMap(cloud -> Arrays.stream(cloud.points())).toArray(double[][]::new),
                clouds.stream()
                        .flatMapToDouble(cloud -> Arrays.stream(cloud.weights()))
                        .toArray());
    }

    int size() {
        return weights.length;
    }

    /** Each weight times a factor, given by index. */
    Cloud reweighted(IntToDoubleFunction factor) {
        return new Cloud(
                points,
                IntStream.range(0, size())
                        .mapToDouble(i -> weights[i] * factor.applyAsDouble(i))
                        .toArray());
    }

    /** The weighted sum of a share, given by index. */
    double mass(IntToDoubleFunction share) {
        return MathEx.sum(reweighted(share).weights());
    }

    /** At most this many distinct points that stand for all, by systematic resampling; none if there is no weight. */
    Cloud thinned(int count, UniformRandomProvider random) {
        int[] offspring = offspring(count, random);
        List<Integer> kept =
                IntStream.range(0, size()).filter(i -> offspring[i] > 0).boxed().toList();
        return new Cloud(
                kept.stream().map(i -> points[i]).toArray(double[][]::new),
                kept.stream().mapToDouble(i -> (double) offspring[i] / count).toArray());
    }

    /** How often systematic resampling to this many points picks each. */
    int[] offspring(int count, UniformRandomProvider random) {
        double spacing = MathEx.sum(weights) / count;
        int[] offspring = new int[size()];
        double reached = random.nextDouble();
        for (int i = 0; i < size() && spacing > 0; i++) {
            int before = (int) reached;
            reached += weights[i] / spacing;
            offspring[i] = (int) reached - before;
        }
        return offspring;
    }
}
