package dev.longshot.sampling.internal.horizon;

import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.internal.choice.Advice;
import dev.longshot.sampling.internal.choice.Review;
import dev.longshot.sampling.internal.choice.Trial;
import dev.longshot.sampling.internal.choice.Trials;
import dev.longshot.sampling.internal.choice.TripledClones;
import dev.longshot.sampling.internal.choice.Verdict;
import dev.longshot.sampling.internal.draws.MixtureCandidate;
import dev.longshot.sampling.internal.draws.SubsetCandidate;
import dev.longshot.sampling.internal.plan.BiasCheck;
import dev.longshot.sampling.internal.plan.Budget;
import dev.longshot.sampling.internal.plan.Effort;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.Lazy;
import dev.longshot.sampling.internal.plan.Pilot;
import dev.longshot.sampling.internal.plan.TailResult;
import dev.longshot.sampling.internal.problem.Request;
import dev.longshot.sampling.internal.problem.Sampler;
import dev.longshot.sampling.internal.scores.Committor;
import dev.longshot.sampling.internal.splitting.SplittingPlan;
import dev.longshot.sampling.internal.splitting.SplittingSettings;
import dev.longshot.sampling.internal.splitting.Weighting;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/** A splitter that the user set up, with the trials of other methods as its witnesses. */
public final class NamedSplitter {
    private NamedSplitter() {}

    /** Adds its stages to the plan. The witnesses take up to a third of what its set-up leaves for the replicates. */
    public static Supplier<TailResult> plan(Estimation job, SplittingSettings settings, Pilot pilot) {
        SplittingPlan splitter = new SplittingPlan(job, settings, pilot);
        Budget budget = settings.budget();
        // A power of two, so that adding a few replicates leaves the witnesses as they are.
        long room = budget.replicates()
                .map(count -> Long.highestOneBit((long) count * budget.particles()))
                .orElseGet(() -> Math.max(
                        0, budget.trajectories() - Math.round(job.plan().cost().expected())));
        HorizonProblem problem = new HorizonProblem(
                job, new Request(Effort.of(room / 2, budget.key()), Optional.of(SplittingPlan.TYPE)), pilot);
        Trials trials = new Trials(problem);
        boolean witnessed = problem.policy().affordsTrials();
        if (witnessed) {
            planWitnesses(trials, problem, settings.weights(), room);
        }
        Supplier<Sampler> own = Lazy.of(() -> splitter.sampler(SplittingPlan.TYPE, Map::of));
        Supplier<Optional<List<Estimate>>> tripled = witnessed && splitter.leavesNoiseUnchecked()
                ? trials.enlarge(stage -> own.get().enlarged())
                : Optional::empty;
        Review review = new Review(trials, budget.replicates().isEmpty());
        job.plan()
                .then(() -> review.reserve(
                        Optional.empty(), own.get().exact(), (double) budget.trajectories() - job.spent()));
        Supplier<TailResult> found = splitter.estimate();
        return review.plan(() -> {
            boolean exact = own.get().exact();
            // Noise that is never forgotten has a bias that need not grow with its size.
            boolean forgetful = job.opaque() || !witnessed || problem.forgetsClones();
            BiasCheck.Basis basis =
                    basis(!exact && forgetful && (tripled.get().isPresent() || measuredClones(found.get())));
            BiasCheck check =
                    tripled.get().isPresent() ? new TripledClones(tripled.get().orElseThrow(), basis) : () -> basis;
            return new Review.Claim(found.get(), Optional.empty(), exact, check);
        });
    }

    /** The verdict on a splitter that no other method was run beside. */
    public static TailResult unconfirmed(Estimation job, TailResult result) {
        Verdict verdict = new Verdict(
                job.event().side(),
                result.checks().pilot(),
                List.of(),
                false,
                basis(measuredClones(result)),
                Advice.NAMED);
        return result.with(
                verdict.on(result.summary().estimates(), result.levels().thresholds()), TailResult.Evidence.NONE);
    }

    /** A sound mixture is witness enough. */
    private static void planWitnesses(Trials trials, HorizonProblem problem, Weighting weights, long room) {
        if (problem.job().deterministicArrays()) {
            problem.pilot().needEnsemble();
        }
        BooleanSupplier open = () -> !problem.chaotic()
                && trials.of(MixtureCandidate.TYPE).filter(Trial::reliable).isEmpty();
        if (problem.searchable()) {
            MixtureCandidate.plan(trials, () -> !problem.chaotic());
        }
        if (problem.performance().isPresent()) {
            SubsetCandidate.plan(trials, open);
        }
        if (problem.learnable() && weights instanceof Committor.Scheme) {
            WeightedEnsembleCandidate.plan(trials, open);
        } else if (problem.learnable() && 10L * problem.pilot().runs() <= room) {
            problem.pilot().need();
            SplittingCandidate.plan(trials, true, open);
        }
    }

    private static boolean measuredClones(TailResult result) {
        TailResult.Checks checks = result.checks();
        return checks.doubled().isPresent()
                || checks.calibration().isPresent()
                || checks.paired().isPresent();
    }

    private static BiasCheck.Basis basis(boolean vouched) {
        return vouched ? BiasCheck.Basis.VOUCHED : BiasCheck.Basis.NEEDS_SECOND_METHOD;
    }
}
