package dev.longshot.models.design;

import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.ArrayList;
import java.util.List;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;

/**
 * What plain draws show of the region in which some inputs meet their constraints.
 *
 * @param probability that of the region, under the law that is not cut to it
 * @param draws some of those that lay in it
 */
record Feasible(Estimate probability, List<double[]> draws) {
    /** These give the probability to about 0.3%. */
    private static final int ENOUGH_HITS = 100_000;

    private static final int MOST_DRAWS = 2_000_000;
    private static final int KEPT = 2_000;

    /** With fewer hits the probability would be too rough to divide by. */
    static final int FEWEST_HITS = 100;

    /** Draws until there are this many hits, or else as many as there is time for. */
    static Feasible of(Inputs inputs, int enough) {
        ContinuousSampler gaussian = ZigguratSampler.NormalizedGaussian.of(
                Seed.of(0).child("constraints").random());
        List<double[]> kept = new ArrayList<>();
        int hits = 0;
        int made = 0;
        for (; made < MOST_DRAWS && hits < enough; made++) {
            double[] draws = Vectors.tabulate(inputs.dimension(), j -> gaussian.sample());
            if (inputs.violation(inputs.point(draws)) == 0 && hits++ < KEPT) {
                kept.add(draws);
            }
        }
        return new Feasible(Estimate.ofHits(0, hits, made), kept);
    }

    static Feasible of(Inputs inputs) {
        return of(inputs, ENOUGH_HITS);
    }
}
