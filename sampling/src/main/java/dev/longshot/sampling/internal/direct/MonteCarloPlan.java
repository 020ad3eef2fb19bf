package dev.longshot.sampling.internal.direct;

import dev.longshot.sampling.MonteCarlo;
import dev.longshot.sampling.internal.plan.Budget;
import dev.longshot.sampling.internal.plan.Cost;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.Levels;
import dev.longshot.sampling.internal.plan.Stage;
import dev.longshot.sampling.internal.plan.TailResult;
import dev.longshot.sampling.internal.plan.TailSummary;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Plain Monte Carlo, as the answer or as another method's comparison. */
public final class MonteCarloPlan {
    public static final String TYPE = "monte-carlo";

    private MonteCarloPlan() {}

    /** Adds the one stage to the plan. */
    public static Supplier<TailResult> of(Estimation job, Budget budget) {
        int particles = budget.particles();
        int expected = budget.plan(job.plan(), Cost.NONE, Cost.of(particles), 0);
        return job.plan()
                .stage(
                        Stage.ESTIMATE,
                        Cost.of((double) expected * particles),
                        budget.describe(expected),
                        () -> new TailResult(
                                TYPE,
                                Levels.of(job.event()),
                                job.stages()
                                        .replicated(
                                                budget.resolve(job, job.spent(), particles),
                                                count -> stage(
                                                        job, Stage.ESTIMATE, Levels.of(job.event()), particles, count)),
                                particles,
                                TailResult.Checks.of(Optional.empty()),
                                List.of(),
                                TailResult.Evidence.NONE));
    }

    /** The runs, under a name that also seeds them. */
    public static Stage<TailSummary> stage(Estimation job, String name, Levels levels, int particles, int replicates) {
        List<Object> each = List.of(
                TYPE,
                job.fingerprint(),
                job.seed(),
                levels.equals(Levels.of(job.event())) ? job.event() : levels.all(),
                particles);
        return new Stage<>(
                        name,
                        Stream.concat(each.stream(), Stream.of(replicates)).toList(),
                        TailSummary.class,
                        work -> TailSummary.of(
                                MonteCarlo.of(job.simulator())
                                        .particles(particles)
                                        .replicates(replicates)
                                        .workers(work.start((long) particles
                                                * replicates
                                                * job.simulator().steps()))
                                        .estimate(levels.all(), job.seed(name)),
                                levels))
                .growing(each);
    }
}
