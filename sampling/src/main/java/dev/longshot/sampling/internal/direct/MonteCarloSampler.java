package dev.longshot.sampling.internal.direct;

import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Histories;
import dev.longshot.sampling.MonteCarlo;
import dev.longshot.sampling.Tail;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.plan.BiasCheck;
import dev.longshot.sampling.internal.plan.Budget;
import dev.longshot.sampling.internal.plan.Cost;
import dev.longshot.sampling.internal.plan.Effort;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.Levels;
import dev.longshot.sampling.internal.plan.Sampled;
import dev.longshot.sampling.internal.plan.Stage;
import dev.longshot.sampling.internal.plan.StageHandle;
import dev.longshot.sampling.internal.plan.Summary;
import dev.longshot.sampling.internal.plan.TailResult;
import dev.longshot.sampling.internal.plan.TailSummary;
import dev.longshot.sampling.internal.problem.FixedCostSampler;
import dev.longshot.sampling.internal.problem.PosedProblem;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Plain Monte Carlo at the horizon, as the answer or as another method's comparison. */
public record MonteCarloSampler(Estimation job) implements FixedCostSampler {
    /** Adds its one stage to the plan, where it is named. */
    public static Supplier<TailResult> plan(Estimation job, Budget budget) {
        MonteCarloSampler sampler = new MonteCarloSampler(job);
        return plan(job, budget, "", () -> new Plain(sampler, Levels.of(job.event()), Optional.empty(), ""));
    }

    /** Plain runs, and what a result says of them. */
    record Plain(FixedCostSampler sampler, Levels levels, Optional<Histories> pilot, String reason) {}

    /** The same for any way of counting the runs, which the plan describes with these last words. */
    static Supplier<TailResult> plan(Estimation job, Budget budget, String how, Supplier<Plain> tuned) {
        int particles = budget.particles();
        int expected = budget.plan(job.plan(), Cost.NONE, Cost.of(particles), 0);
        Cost cost = Cost.of((double) expected * particles);
        return job.stage(Stage.ESTIMATE, cost, budget.describe(expected) + how, stage -> {
            Plain runs = tuned.get();
            Summary found = job.stages()
                    .<Summary>replicated(
                            budget.resolve(job, job.spent(), particles),
                            count -> runs.sampler.stage(stage, runs.levels, particles, count));
            TailResult.Checks checks = TailResult.Checks.of(runs.pilot);
            TailResult.Evidence evidence = new TailResult.Evidence(runs.reason, List.of(), List.of());
            return new TailResult(
                    PosedProblem.MONTE_CARLO, runs.levels, found.tail(), particles, checks, List.of(), evidence);
        });
    }

    @Override
    public String method() {
        return PosedProblem.MONTE_CARLO;
    }

    @Override
    public Object inputs() {
        return List.of(job.fingerprint(), job.seed());
    }

    @Override
    public BiasCheck biasCheck() {
        return () -> BiasCheck.Basis.PLAIN_RUNS;
    }

    @Override
    public int particles(double trajectories) {
        return Budget.usualParticles(Math.round(trajectories));
    }

    /** Its particles follow the whole budget, so that its replicates do not depend on what the trials took. */
    @Override
    public Replicates replicates(
            StageHandle stage, Levels levels, Effort effort, double left, Optional<Sampled> trial) {
        Optional<Integer> particles = effort.particles()
                .or(() -> Optional.of((int) Math.min(left, particles((double) effort.trajectories()))));
        Effort fixed = new Effort(particles, effort.replicates(), effort.trajectories(), effort.key());
        return FixedCostSampler.super.replicates(stage, levels, fixed, left, trial);
    }

    @Override
    public Tail run(Event levels, int particles, int replicates, Seed seed, Workers workers) {
        return MonteCarlo.of(job.simulator())
                .particles(particles)
                .replicates(replicates)
                .workers(workers)
                .estimate(levels, seed);
    }

    @Override
    public Stage<TailSummary> stage(StageHandle stage, Levels levels, int particles, int replicates) {
        Event counted = levels.equals(Levels.of(job.event())) ? job.event() : levels.all();
        List<Object> each = List.of(method(), job.fingerprint(), job.seed(), counted, particles);
        Stage.Work<TailSummary> work =
                (seed, workers) -> TailSummary.of(run(levels.all(), particles, replicates, seed, workers), levels);
        List<Object> inputs =
                Stream.concat(each.stream(), Stream.of(replicates)).toList();
        return stage.reporting((double) particles * replicates * job.steps())
                .of(TailSummary.class, inputs, work)
                .growing(each);
    }
}
