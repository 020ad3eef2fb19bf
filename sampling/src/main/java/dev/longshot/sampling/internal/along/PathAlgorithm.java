package dev.longshot.sampling.internal.along;

import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Tasks;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.problem.BudgetPolicy;
import java.util.List;

/** Makes one replicate for an event along the path, which is unbiased but for what clones change. A {@link VariableCostSampler} sizes it. */
interface PathAlgorithm {
    /** The replicates that keep a path. */
    int TRACED = 64;

    /** The fewest particles that any of them is given. */
    int FEWEST = 20;

    /** Its type, as a configuration spells it. */
    String method();

    /** What decides its replicates, beside the event's rules, their size and their seed. */
    Object inputs();

    /** With fewer particles than this, its replicates mostly die out. */
    default int fewestOfUse() {
        return FEWEST;
    }

    /** The most particles that Longshot gives a replicate. */
    default int mostParticles(PathRules rules) {
        return Math.max(FEWEST, Math.min(5_000, (1 << 22) / rules.simulator.dimension()));
    }

    /** The steps at which a replicate is given up, if it is expected to take this many. */
    default double limit(PathRules rules, double expected) {
        return BudgetPolicy.PATIENCE * (expected + rules.end);
    }

    /** What is kept of a short run's notes: those of the replicate with the highest estimate. */
    default double[][] notes(List<Passages> replicates) {
        return replicates.stream()
                .reduce((best, one) -> one.rarest() > 0 && one.rarest() >= best.rarest() ? one : best)
                .orElseThrow()
                .notes();
    }

    /** An estimate, with any doubt that the replicates' notes give. */
    default Estimate judged(Estimate estimate, List<Passages> replicates) {
        return estimate;
    }

    Passages replicate(PathRules rules, Propagator propagator, int particles, boolean traced, Seed seed);

    /**
     * Some replicates, as tasks.
     *
     * @param limit the steps at which one is given up
     * @param answer whether they are the answer's, and so keep paths
     */
    default List<Passages> run(
            PathRules rules, int particles, int replicates, double limit, boolean answer, Seed seed, Workers workers) {
        return workers.results(new Tasks<>(seed, replicates, answer ? 1 : 0, Passages.PACKING, index -> {
            Propagator propagator = new Propagator(rules, seed.child(index).child("moves"), limit, workers);
            return replicate(rules, propagator, particles, answer && index < TRACED, seed.child(index));
        }));
    }
}
