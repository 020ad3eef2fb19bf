package dev.longshot.sampling.internal.horizon;

import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.internal.choice.Candidate;
import dev.longshot.sampling.internal.choice.Trial;
import dev.longshot.sampling.internal.choice.Trials;
import dev.longshot.sampling.internal.choice.Verdict;
import dev.longshot.sampling.internal.draws.MixtureCandidate;
import dev.longshot.sampling.internal.draws.SubsetSimulation;
import dev.longshot.sampling.internal.plan.Budget;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.Pilot;
import dev.longshot.sampling.internal.plan.TailResult;
import dev.longshot.sampling.internal.problem.PosedProblem;
import dev.longshot.sampling.internal.problem.ProblemKind;
import dev.longshot.sampling.internal.scores.Committor;
import dev.longshot.sampling.internal.scores.RankScore;
import dev.longshot.sampling.internal.splitting.SplittingPlan;
import dev.longshot.sampling.internal.splitting.SplittingSettings;
import java.util.Map;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** The genealogical splitter at the horizon, with a score that it learns: a committor for a noisy state, and otherwise ranks. */
public final class SplittingCandidate extends Candidate {
    public SplittingCandidate() {
        super(SplittingPlan.TYPE, Particles.ON_A_LADDER, ProblemKind.HORIZON);
    }

    /** A chaotic system's clones are no evidence for or against a method that is named. */
    @Override
    public void planTrials(Trials trials) {
        HorizonProblem problem = (HorizonProblem) trials.problem();
        if (problem.job().simulator().stochastic() && trials.policy().affordsTrials()) {
            plan(
                    trials,
                    problem.learnable(),
                    () -> open(trials) && trials.affords(2 * trials.policy().trial()));
        } else if (problem.job().deterministicArrays()
                && problem.request().method().isEmpty()) {
            trials.expectClones();
            plan(trials, false, () -> open(trials) && problem.forgetsClones());
        }
    }

    @Override
    public Optional<Supplier<TailResult>> planAlone(PosedProblem problem) {
        Estimation job = problem.job();
        Budget budget = problem.request().effort().budget();
        Pilot pilot = new Pilot(job, problem.policy().pilot(true));
        return Optional.of(
                NamedSplitter.plan(job, settings(job, budget, ((HorizonProblem) problem).learnable(), pilot), pilot));
    }

    /** Plans its score and a short run, under any condition. The pilot, and a deterministic system's ensemble, must be planned. */
    static void plan(Trials trials, boolean wholeState, BooleanSupplier wanted) {
        Estimation job = trials.job();
        Pilot pilot = ((HorizonProblem) trials.problem()).pilot();
        job.plan().when(wanted, () -> {
            Budget one = new Budget(1_000, Optional.of(1), 0, job.setting("estimator.budget"));
            SplittingPlan splitter =
                    trials.counted(() -> new SplittingPlan(job, settings(job, one, wholeState, pilot), pilot));
            return trials.run(
                    SplittingPlan.TYPE,
                    (wholeState ? "committor" : "ranks") + "-trial",
                    trials.policy().splitterTrial(job.simulator().stochastic()),
                    () -> Optional.of(splitter.sampler(
                            SplittingPlan.TYPE + " by " + (wholeState ? "a learned score" : "ranks"), Map::of)));
        });
    }

    /** Whether the event is rare, and the methods on draws have not settled it: both sound wherever either arrived, and agreed. */
    static boolean open(Trials trials) {
        Optional<Trial> mixture = trials.of(MixtureCandidate.TYPE);
        Optional<Trial> subset = trials.of(SubsetSimulation.TYPE);
        boolean settled = mixture.isPresent()
                && subset.isPresent()
                && IntStream.range(0, trials.problem().event().thresholds().size())
                        .allMatch(level -> {
                            Estimate own = mixture.get().checked(level);
                            Estimate other = subset.get().at(level);
                            return own.probability() == 0
                                    ? other.probability() == 0
                                    : own.reliable()
                                            && Verdict.agree(own, other)
                                            && (Verdict.sound(other)
                                                    || trials.policy().released());
                        });
        return trials.problem().worthTrials() && !settled;
    }

    private static SplittingSettings settings(Estimation job, Budget budget, boolean wholeState, Pilot pilot) {
        return SplittingSettings.of(
                job.simulator(), budget, wholeState ? new Committor.Scheme() : new RankScore.Scheme(), pilot.runs());
    }
}
