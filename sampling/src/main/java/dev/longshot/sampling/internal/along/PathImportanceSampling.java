package dev.longshot.sampling.internal.along;

import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.internal.Draws;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.internal.draws.ImportanceSampling;
import dev.longshot.sampling.internal.problem.Proposal;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;

/** Importance sampling of the draws, for an event along the path. A replicate's note is the probability of its runs that blew up. */
record PathImportanceSampling(String method, Object inputs, Draws draws, Proposal proposal) implements PathAlgorithm {
    /** The draws that are held at once. */
    private static final int MOST_VALUES = 1 << 20;

    @Override
    public Passages replicate(PathRules rules, Propagator propagator, int particles, boolean traced, Seed seed) {
        Replayer replayer = new Replayer(rules, draws, true);
        UniformRandomProvider random = seed.random();
        ContinuousSampler normal = ZigguratSampler.NormalizedGaussian.of(random);
        Passages.Tally tally = new Passages.Tally(rules, seed);
        int batch = Math.max(1, MOST_VALUES / draws.count());
        double blown = 0;
        for (int first = 0; first < particles; first += batch) {
            List<double[]> some = Stream.generate(
                            () -> normal.samples(draws.count()).toArray())
                    .limit(Math.min(batch, particles - first))
                    .toList();
            List<double[]> statistics =
                    some.stream().map(one -> proposal.shape(one, random)).toList();
            List<Replayer.Replayed> runs = replayer.within(propagator, some, traced);
            for (int i = 0; i < runs.size(); i++) {
                Run run = runs.get(i).run();
                if (run.reached > 0 || run.fate == Run.Fate.BLEW_UP || run.kept != null) {
                    double weight = StrictMath.exp(proposal.logWeight(statistics.get(i))) / particles;
                    run.founder = first + i;
                    tally.add(run, weight);
                    rules.keep(run, weight);
                    blown += run.fate == Run.Fate.BLEW_UP ? weight : 0;
                }
            }
        }
        return tally.finish(propagator, new double[] {blown});
    }

    @Override
    public Estimate judged(Estimate estimate, List<Passages> replicates) {
        double blown = replicates.stream()
                        .flatMap(one -> Arrays.stream(one.notes()))
                        .mapToDouble(note -> note[0])
                        .sum()
                / replicates.size();
        return ImportanceSampling.allowForBlowUps(estimate, blown, () -> "", draws);
    }
}
