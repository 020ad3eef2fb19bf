package dev.longshot.sampling.internal.density;

import dev.longshot.dynamics.AdditiveNoise;
import dev.longshot.sampling.internal.choice.Candidate;
import dev.longshot.sampling.internal.plan.Budget;
import dev.longshot.sampling.internal.plan.Effort;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.Levels;
import dev.longshot.sampling.internal.plan.TailResult;
import dev.longshot.sampling.internal.plan.TailSummary;
import dev.longshot.sampling.internal.problem.PosedProblem;
import dev.longshot.sampling.internal.problem.ProblemKind;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/** Importance sampling about instantons, or Hybrid Monte Carlo. Each finds a whole density, and runs only when it is named. */
public final class DensityCandidate extends Candidate {
    public DensityCandidate(String type) {
        super(type, Particles.ON_A_LADDER, ProblemKind.HORIZON);
    }

    @Override
    public Optional<String> lack(PosedProblem problem) {
        return problem.job().simulator() instanceof AdditiveNoise
                ? Optional.empty()
                : Optional.of("this needs additive noise and its adjoint, which "
                        + problem.job().equations() + " does not have");
    }

    @Override
    public Optional<Supplier<TailResult>> planAlone(PosedProblem problem) {
        Estimation job = problem.job();
        Effort effort = problem.request().effort();
        Budget budget = new Budget(
                effort.particles().orElse(Budget.COSTLY_PARTICLES),
                effort.replicates(),
                effort.trajectories(),
                effort.key());
        Supplier<Densities> found = DensityPlan.of(
                job,
                new DensitySettings(
                        type().equals(DensityPlan.HYBRID),
                        budget,
                        List.of(),
                        Optional.empty(),
                        DensitySettings.usualDirect(budget),
                        0,
                        true,
                        DensitySettings.Routes.SEARCHED,
                        effort.key()));
        return Optional.of(() -> {
            Densities all = found.get();
            return new TailResult(
                    type(),
                    Levels.bare(job.event()),
                    new TailSummary(
                            all.tails(all.answer()),
                            all.tailReplicates(),
                            List.of(),
                            List.of(),
                            null,
                            all.answer().found().steps()),
                    budget.particles(),
                    TailResult.Checks.of(Optional.empty()),
                    all.warnings(),
                    new TailResult.Evidence("", all.witnesses(), List.of()));
        });
    }
}
