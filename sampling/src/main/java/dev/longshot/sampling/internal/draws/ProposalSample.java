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
        List<double[]> draws = unshaped(system, part, count, random);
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

    /** The draws of the run with an index among all the batches. It takes no steps. */
    static double[] drawsOf(PerformanceFunction system, Proposal proposal, int index, int count, Seed seed) {
        UniformRandomProvider random = seed.child(index / system.batch()).random();
        List<double[]> draws =
                unshaped(system, index / system.batch(), count, random).subList(0, index % system.batch() + 1);
        draws.forEach(one -> proposal.shape(one, random));
        return draws.get(draws.size() - 1);
    }

    private static List<double[]> unshaped(
            PerformanceFunction system, int part, int count, UniformRandomProvider random) {
        ContinuousSampler normal = ZigguratSampler.NormalizedGaussian.of(random);
        return Stream.generate(() -> system.draw(normal, 1))
                .limit(Math.min(system.batch(), count - part * system.batch()))
                .toList();
    }
}
