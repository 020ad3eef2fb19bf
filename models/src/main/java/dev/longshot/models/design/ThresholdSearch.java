package dev.longshot.models.design;

import dev.longshot.dynamics.Seed;
import dev.longshot.models.internal.gp.GaussianProcess;
import dev.longshot.models.internal.gp.Response;
import dev.longshot.models.internal.math.GaussianMixture;
import dev.longshot.models.internal.math.Indices;
import dev.longshot.models.internal.math.WeightedSample;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.Arrays;
import java.util.List;
import smile.math.MathEx;

/**
 * Ranks places for the next run by how much of the doubt about one threshold it would remove. A point's doubt is its
 * probability times the chance that the surrogate has it on the wrong side; a run removes the share of it that is their
 * squared posterior correlation. The sum is taken over a sample, so any kernel serves.
 */
record ThresholdSearch(Inputs inputs, Boundary boundary, GaussianMixture proposal, int sign, Workers workers) {
    private static final int CHAINS = 100;
    private static final int DRAWS = 4_000;
    private static final int KEPT = 400;

    /**
     * A process that is fitted to runs along known boundaries is too sure of the rest. A sceptical search
     * multiplies its spread until this share of the probability is in doubt, and so turns to where a region could hide.
     */
    private static final double LEAST_DOUBT = 1;

    private static final double MOST_CAUTION = 30;

    /** What a run near a threshold is for. */
    enum Aim {
        REFINE,
        SCEPTICAL,
        PROBE
    }

    static ThresholdSearch of(Inputs inputs, Boundary boundary, Seed seed, Workers workers) {
        ProposalSearch proposals = new ProposalSearch(inputs, boundary.best(), CHAINS, workers);
        int sign = proposals.rareSide(boundary.level(), seed);
        return new ThresholdSearch(inputs, boundary, proposals.beyond(boundary.level(), sign, seed), sign, workers);
    }

    /**
     * There are none if nothing is in doubt.
     *
     * @param informed the boundary's best response, as if the runs that are planned were done
     * @param listed the scaled places to choose from; none if any will do
     */
    Places ranked(Response informed, double[][] listed, Aim aim, Seed seed) {
        double threshold = boundary.level();
        WeightedSample sample = inputs.draw(proposal, DRAWS, seed, workers);
        GaussianProcess.Marginals seen = informed.marginals(sample.points(), workers);
        double probability = sample.mass(i -> sign * seen.means()[i] >= sign * threshold ? 1 : 0);
        if (aim == Aim.PROBE) {
            double[][] runs = boundary.parts().stream()
                    .map(part -> part.fit().clipping().points())
                    .reduce(informed.points(), Vectors::concatRows);
            List<double[]> probes = SphereProbes.ranked(
                    inputs, runs, probability, seed.child("probe").random());
            return new Places(
                    probes,
                    (places, fidelity) -> Arrays.copyOf(
                            informed.gains(
                                    new WeightedSample(Arrays.copyOf(places, 1), new double[] {1}),
                                    Arrays.copyOf(places, 1),
                                    fidelity),
                            places.length));
        }
        double caution = 1.5;
        while (aim == Aim.SCEPTICAL
                && caution < MOST_CAUTION
                && sample.mass(seen.chanceOfCrossing(threshold, caution)) < LEAST_DOUBT * probability) {
            caution *= 1.2;
        }
        WeightedSample doubtful = sample.reweighted(seen.chanceOfCrossing(threshold, caution))
                .thinned(KEPT, seed.child("thin").random());
        if (doubtful.size() == 0) {
            return Places.of(List.of());
        }
        double[][] places = listed.length > 0 ? listed : Vectors.mapRows(doubtful.points(), Inputs::clamped);
        double[] gains = informed.gains(doubtful, places, 0);
        return new Places(
                List.of(MathEx.slice(places, Indices.ascending(Vectors.map(gains, gain -> -gain)))),
                (some, fidelity) -> informed.gains(doubtful, some, fidelity));
    }
}
