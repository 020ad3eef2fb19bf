package dev.longshot.sampling.internal.draws;

import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Packing;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.problem.PerformanceFunction;
import dev.longshot.sampling.internal.problem.Proposal;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;

/**
 * Some runs from a proposal.
 *
 * @param statistics what the weight of each depends on
 * @param wreck the draws of the first that blew up; empty if none did
 */
record ProposalSample(double[][] statistics, double[] heights, double[] wreck) {
    /** This layout is a file format. */
    static final Packing<ProposalSample> PACKING = new Packing<>(
            (packet, runs) -> packet.addRows(runs.statistics).add(runs.heights).add(runs.wreck),
            packet -> new ProposalSample(packet.nextRows(), packet.next(), packet.next()),
            runs -> 0);

    static int batches(PerformanceFunction system, int count) {
        return (count - 1) / system.batch() + 1;
    }

    /** One of the batches of this many runs. */
    static ProposalSample batch(
            PerformanceFunction system, Proposal proposal, int part, int count, Seed seed, Workers workers) {
        UniformRandomProvider random = seed.child(part).random();
        ContinuousSampler normal = ZigguratSampler.NormalizedGaussian.of(random);
        List<double[]> draws = Stream.generate(() -> system.draw(normal, 1))
                .limit(Math.min(system.batch(), count - part * system.batch()))
                .toList();
        double[][] statistics =
                draws.stream().map(one -> proposal.shape(one, random)).toArray(double[][]::new);
        double[] heights = system.of(draws, workers);
        for (int i = 0; i < heights.length; i++) {
            if (Double.isNaN(heights[i])) {
                return new ProposalSample(statistics, heights, draws.get(i));
            }
        }
        return new ProposalSample(statistics, heights, new double[0]);
    }

    static ProposalSample joined(List<ProposalSample> batches) {
        return new ProposalSample(
                batches.stream()
                        .flatMap(batch -> Arrays.stream(batch.statistics))
                        .toArray(double[][]::new),
                Vectors.joined(batches, ProposalSample::heights),
                batches.stream()
                        .map(ProposalSample::wreck)
                        .filter(wreck -> wreck.length > 0)
                        .findFirst()
                        .orElse(new double[0]));
    }
}
