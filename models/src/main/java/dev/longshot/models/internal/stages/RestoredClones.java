package dev.longshot.models.internal.stages;

import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.internal.choice.Candidate;
import dev.longshot.sampling.internal.choice.Trial;
import dev.longshot.sampling.internal.choice.Trials;
import dev.longshot.sampling.internal.choice.Verdict;
import dev.longshot.sampling.internal.horizon.HorizonProblem;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.Setting;
import dev.longshot.sampling.internal.problem.PosedProblem;
import dev.longshot.sampling.internal.problem.ProblemKind;
import dev.longshot.sampling.internal.splitting.SplittingPlan;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/** Splitting with restored clones and a score by value iteration, for a chaotic system that becomes stationary. Its paired test checks it. */
public final class RestoredClones extends Candidate {
    /** The least budget that leaves enough after the networks' set-up. */
    private static final long TRAINING_BUDGET = 150_000;

    /** The snapshots of a larger state would crowd the heap. */
    private static final int MOST_VALUES = 512;

    /** Where a trial gains this much over Monte Carlo, networks would not pay for their training. */
    private static final double AMPLE_GAIN = 8;

    /** With fewer Monte Carlo hits in the whole budget, what the paired test cannot see would outweigh Monte Carlo's error. */
    private static final double TESTABLE_HITS = 40;

    public RestoredClones() {
        super("restored-clones", Particles.ON_A_LADDER, ProblemKind.HORIZON);
    }

    @Override
    public Optional<String> lack(PosedProblem problem) {
        return problem.job().deterministicArrays() && problem.job().simulator().dimension() <= MOST_VALUES
                ? Optional.empty()
                : Optional.of("this needs a deterministic system whose states are arrays of up to " + MOST_VALUES
                        + " values");
    }

    @Override
    public void planTrials(Trials trials) {
        HorizonProblem problem = (HorizonProblem) trials.problem();
        if (trials.names(type())) {
            plan(trials, problem);
        } else if (problem.request().method().isEmpty() && trials.policy().budget() >= TRAINING_BUDGET) {
            BooleanSupplier worthwhile = () -> problem.rare()
                    && problem.forgetsClones()
                    && trials.done().stream().noneMatch(RestoredClones::ample)
                    && testable(trials)
                    && problem.pilot().settles();
            trials.job().plan().attempt(worthwhile, () -> plan(trials, problem));
        }
    }

    private Supplier<Optional<Trial>> plan(Trials trials, HorizonProblem problem) {
        Estimation job = trials.job();
        Estimation.Subject system = job.system().orElseThrow();
        long budget = trials.policy().budget();
        Setting key = problem.request().effort().key();
        LearnedParts parts = new LearnedParts(system, LearnedSettings.restored(system, budget, key));
        SplittingPlan splitter = new SplittingPlan(job, parts.settings(), problem.pilot());
        return trials.run(
                type(),
                "restored-trial",
                trials.policy().trial(),
                () -> Optional.of(splitter.sampler("splitting with restored clones", parts::files)));
    }

    /** Whether the event seems common enough for a paired test to vouch for it within the budget. */
    private static boolean testable(Trials trials) {
        double rough = trials.done().stream()
                .mapToDouble(Trial::rarest)
                .reduce(Arrays.stream(trials.problem().shares()).min().orElseThrow(), Math::max);
        return rough * trials.policy().budget() >= TESTABLE_HITS;
    }

    private static boolean ample(Trial trial) {
        Estimate rarest = Collections.min(
                trial.found().orElseThrow().estimates(), Comparator.comparingDouble(Estimate::probability));
        double error = Verdict.error(rarest);
        return rarest.reliable() && AMPLE_GAIN * rarest.probability() * trial.trajectories() * error * error <= 1;
    }
}
