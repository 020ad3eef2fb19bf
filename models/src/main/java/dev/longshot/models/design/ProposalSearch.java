package dev.longshot.models.design;

import dev.longshot.dynamics.Seed;
import dev.longshot.models.internal.gp.Response;
import dev.longshot.models.internal.math.GaussianMixture;
import dev.longshot.models.internal.math.Indices;
import dev.longshot.models.internal.math.Normal;
import dev.longshot.models.internal.math.SubsetLevel;
import dev.longshot.models.internal.math.WeightedSample;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;
import smile.math.MathEx;

/**
 * Finds where in the inputs a surrogate is extreme. Subset simulation locates the regions; mixtures fitted to its levels
 * then serve as importance densities, whose exact weights make the error of the search cost only variance.
 *
 * @param chains the Markov chains per level
 */
record ProposalSearch(Inputs inputs, Response process, int chains, Workers workers) {
    /** The least probability that is looked for. */
    static final double DEPTH = 1e-13;

    private static final int PARTS = 6;
    private static final int RUNS_AS_CENTRES = 30;

    /** A fitted part is widened by this factor in variance, so that no weight is large just outside it. */
    private static final double WIDENING = 1.5;

    /** Multiples of the standard deviation that are added to the mean, to find where the event could be too. */
    private static final double[] ENVELOPES = {0, 2, 6};

    /** Points that break a constraint lie this far below all others, and the further the more they break it. */
    private static final double EXCLUDED = 1e50;

    private static final int MOST_BRANCHES = 12;

    /** A rough sample of all the inputs, whose levels reach tails of this probability on both sides of the mean. */
    WeightedSample stratified(double tail, Seed seed) {
        List<WeightedSample> strata = new ArrayList<>();
        for (List<SubsetLevel> levels : bothTails(tail, seed)) {
            for (int index = 0; index < levels.size(); index++) {
                SubsetLevel level = levels.get(index);
                int size = level.points().length;
                // Each side takes its own half of the first level, and leaves to the next level what that covers.
                int from = index == 0 ? size / 2 : 0;
                int to = index == levels.size() - 1 ? size : level.below();
                double[][] own = inputs.scaledFromScores(Arrays.copyOfRange(level.points(), from, to));
                strata.add(new WeightedSample(own, Vectors.tabulate(own.length, i -> level.mass() / size)));
            }
        }
        if (inputs.constrained()) {
            // The levels may leave out all that is usual within the constraints.
            double[][] usual = inputs.scaledFromScores(usual(seed));
            strata.add(new WeightedSample(
                    usual,
                    Vectors.tabulate(usual.length, i -> inputs.feasibility().probability() / usual.length)));
        }
        return inputs.cut(WeightedSample.join(strata));
    }

    /** An importance density for the whole distribution of the mean, down to tails of this probability. */
    GaussianMixture everywhere(double tail, Seed seed) {
        List<SubsetLevel> levels = bothTails(tail, seed).stream()
                .flatMap(side -> IntStream.range(0, side.size())
                        .filter(index -> index % 2 == 1)
                        .mapToObj(side::get))
                .toList();
        List<GaussianMixture> mixtures = new ArrayList<>(
                workers.map(levels.size(), index -> covering(levels.get(index).points(), seed.child(index))));
        GaussianMixture bulk = bulk(seed);
        mixtures.addAll(List.of(bulk, bulk, centred(1), wide(Input.REACH)));
        return GaussianMixture.blend(mixtures);
    }

    /** Roughly the level that sign × mean exceeds with a probability, without that sign. */
    double level(int sign, double probability, Seed seed) {
        double uncut = probability * inputs.feasibility().probability();
        List<SubsetLevel> levels = climb(process, sign, 0, Double.POSITIVE_INFINITY, uncut, seed);
        SubsetLevel last = levels.get(levels.size() - 1);
        int count = last.scores().length;
        return sign * last.scores()[count - (int) Math.max(1, Math.min(count, count * uncut / last.mass()))];
    }

    /** 1 if the mean is less often above a threshold than below it, and otherwise −1. */
    int rareSide(double threshold, Seed seed) {
        double[] means = process.means(inputs.scaledFromScores(usual(seed)));
        return threshold >= MathEx.median(means) ? 1 : -1;
    }

    /** An importance density for where sign × output is, or could be, beyond sign × threshold. */
    GaussianMixture beyond(double threshold, int sign, Seed seed) {
        List<Response> branches =
                sign > 0 && process.branches().size() <= MOST_BRANCHES ? process.branches() : List.of(process);
        List<GaussianMixture> mixtures = new ArrayList<>(workers.map(ENVELOPES.length * branches.size(), index -> {
            List<SubsetLevel> levels = climb(
                    branches.get(index / ENVELOPES.length),
                    sign,
                    ENVELOPES[index % ENVELOPES.length],
                    sign * threshold,
                    DEPTH,
                    seed.child(index));
            SubsetLevel last = levels.get(levels.size() - 1);
            int first = (int) Arrays.stream(last.scores())
                    .filter(score -> score < sign * threshold)
                    .count();
            return covering(
                    Arrays.copyOfRange(last.points(), Math.min(first, last.below()), last.points().length),
                    seed.child(index).child("fit"));
        }));
        // A region that the climb did not lead to may still show in the runs, or in a wide draw.
        int[] nearest = Indices.ascending(Vectors.map(process.outputs(), output -> Math.abs(output - threshold)));
        List<GaussianMixture> nearRuns = Arrays.stream(nearest)
                .limit(RUNS_AS_CENTRES)
                .mapToObj(i -> GaussianMixture.of(Normal.isotropic(inputs.scores(process.points()[i]), 1)))
                .toList();
        double radius = MathEx.norm(mixtures.get(0).parts().get(0).normal().mean());
        IntStream.range(0, branches.size()).forEach(branch -> mixtures.add(mixtures.get(branch * ENVELOPES.length)));
        mixtures.add(GaussianMixture.blend(List.of(GaussianMixture.blend(nearRuns), wide(radius), bulk(seed))));
        return GaussianMixture.blend(mixtures);
    }

    private List<List<SubsetLevel>> bothTails(double tail, Seed seed) {
        Seed sides = seed.child("side");
        return workers.map(
                2,
                side -> climb(
                        process,
                        1 - 2 * side,
                        0,
                        Double.POSITIVE_INFINITY,
                        tail * inputs.feasibility().probability(),
                        sides.child(side)));
    }

    /** Plain draws, which meet the constraints. */
    private double[][] usual(Seed seed) {
        return inputs.constrained()
                ? inputs.feasibleDraws().stream().limit(5L * chains).toArray(double[][]::new)
                : centred(1).draw(chains, seed.child("median").random());
    }

    private GaussianMixture bulk(Seed seed) {
        return inputs.constrained() ? covering(usual(seed), seed.child("bulk")) : centred(1);
    }

    private List<SubsetLevel> climb(
            Response response, int sign, double deviations, double goal, double leastMass, Seed seed) {
        Function<double[][], double[]> height = scores -> {
            double[][] points = inputs.scaledFromScores(scores);
            double[] heights = MathArrays.scale(sign, response.envelope(points, sign * deviations));
            for (int i = 0; i < points.length && inputs.constrained(); i++) {
                double violation = inputs.violation(inputs.natural(points[i]));
                heights[i] = violation > 0 ? -EXCLUDED * (1 + violation) : heights[i];
            }
            return heights;
        };
        return SubsetLevel.climb(height, inputs.dimension(), chains, goal, leastMass, seed.random());
    }

    /** Fitted parts suit a narrow region. Parts of unit variance keep the weights bounded in a half-open one. */
    private GaussianMixture covering(double[][] scores, Seed seed) {
        double[] weights = new double[scores.length];
        Arrays.fill(weights, 1);
        Normal whole = Normal.matching(scores, weights, 1e-16);
        double variance = IntStream.range(0, inputs.dimension())
                .mapToDouble(j -> whole.covariance()[j * (inputs.dimension() + 1)])
                .min()
                .orElseThrow();
        GaussianMixture fitted = GaussianMixture.fit(scores, weights, PARTS, 0.02 * variance, seed.random());
        return GaussianMixture.blend(List.of(
                fitted.map(part -> Normal.of(part.mean(), MathArrays.scale(WIDENING, part.covariance()))),
                fitted.map(part -> Normal.isotropic(part.mean(), 1))));
    }

    /** Centred, with its draws near the radius at which a rare region at this distance lies. */
    private GaussianMixture wide(double distance) {
        return centred(Math.sqrt(1 + distance * distance / inputs.dimension()));
    }

    private GaussianMixture centred(double deviation) {
        return GaussianMixture.centred(inputs.dimension(), deviation);
    }
}
