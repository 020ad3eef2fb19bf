package dev.longshot.sampling.internal.along;

import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.paths.PathRecorder;
import dev.longshot.sampling.internal.problem.BudgetPolicy;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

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

    /** Its settings in words, each followed by a comma and a space. */
    default String settings(PathRules rules) {
        return "";
    }

    /**
     * How large some replicates are.
     *
     * @param limit the steps at which one is given up
     * @param ample the steps that one is unlikely to need
     */
    record Size(int particles, int replicates, double limit, double ample) {
        Size(int particles, int replicates, double limit) {
            this(particles, replicates, limit, limit);
        }
    }

    /** For replicates that are expected to take this many steps. */
    default Size size(PathRules rules, int particles, int replicates, double expected) {
        double limit = limit(rules, expected);
        return new Size(particles, replicates, limit, Math.min(limit, 2 * BudgetPolicy.PATIENCE * expected));
    }

    /**
     * Some replicates, as tasks. There are fewer where the cap has no room for them all.
     *
     * @param answer whether they are the answer's, and so keep paths
     */
    default List<Passages> run(PathRules rules, Size size, StepCap cap, boolean answer, Seed seed, Workers workers) {
        StepCap.Capped<Passages> task = (index, steps) -> {
            Optional<PathRecorder> recorder =
                    PathRecorder.of(workers.ledger(), index, size.replicates(), size.particles(), seed.child(index));
            PathRules own = rules.recordedBy(recorder);
            Propagator propagator = new Propagator(own, seed.child(index).child("moves"), size.limit(), steps, workers);
            Passages found = replicate(own, propagator, size.particles(), answer && index < TRACED, seed.child(index));
            recorder.ifPresent(paths -> paths.finish(1));
            return found;
        };
        Predicate<Passages> stopped = one -> one.ending() == Passages.Ending.STOPPED && one.steps() <= size.limit();
        return cap.results(
                new StepCap.Work<>(
                        seed, size.replicates(), answer, Passages.PACKING, size.ample(), size.limit(), task, stopped),
                workers);
    }
}
