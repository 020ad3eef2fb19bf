package dev.longshot.sampling.internal.draws;

import dev.longshot.sampling.internal.math.LogWeights;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.problem.Proposal;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;

/**
 * A mixture, and beside it two of its routes at once, each weakened. A mean over time can come from one burst or from two lesser ones, and
 * the pairs of times are too many for a search to list.
 */
final class Superposition implements Proposal {
    private static final double SHARE = 0.4;

    /** Each of two bursts makes half of a mean, which takes between a half and all of the strength that one needs. */
    private static final double STRENGTH = 0.75;

    /** With fewer routes than this, the mixture has no copies at other times. */
    static final int FEWEST_ROUTES = 10;

    final Mixture mixture;
    private final List<double[]> centres;

    /** For each pair, what their overlap takes off the product of their density ratios. */
    private final double[][] overlaps;

    Superposition(Mixture mixture) {
        this.mixture = mixture;
        centres = mixture.parts().stream()
                .skip(1)
                .filter(part -> part.width() == 1)
                .map(part -> Vectors.scaled(part.centre(), STRENGTH))
                .toList();
        overlaps = centres.stream()
                .map(one -> Vectors.of(centres, other -> StrictMath.exp(-Vectors.quickDot(one, other))))
                .toArray(double[][]::new);
    }

    @Override
    public double[] shape(double[] draws, UniformRandomProvider random) {
        if (random.nextDouble() >= SHARE) {
            return mixture.shape(draws, random);
        }
        double[] both = Vectors.less(
                centres.get(random.nextInt(centres.size())), -1, centres.get(random.nextInt(centres.size())));
        IntStream.range(0, both.length).forEach(k -> Vectors.add(draws, both[k], mixture.basis()[k]));
        return statistics(draws);
    }

    @Override
    public double[] statistics(double[] draws) {
        return mixture.statistics(draws);
    }

    @Override
    public double logWeight(double[] coordinates) {
        LogWeights singles = new LogWeights(
                Vectors.of(centres, centre -> Vectors.quickDot(centre, coordinates) - Routes.action(centre)));
        double[] shares = Vectors.scaled(singles.relative(), 1.0 / centres.size());
        double pairs = IntStream.range(0, shares.length)
                .mapToDouble(i -> shares[i] * Vectors.quickDot(overlaps[i], shares))
                .sum();
        return -new LogWeights(new double[] {
                    StrictMath.log(1 - SHARE) - mixture.logWeight(coordinates),
                    StrictMath.log(SHARE * pairs) + 2 * (singles.logSum() - StrictMath.log(centres.size()))
                })
                .logSum();
    }
}
