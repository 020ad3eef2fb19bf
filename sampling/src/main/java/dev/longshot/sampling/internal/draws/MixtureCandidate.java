package dev.longshot.sampling.internal.draws;

import dev.longshot.sampling.internal.choice.Candidate;
import dev.longshot.sampling.internal.choice.Trials;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.plan.Cost;
import dev.longshot.sampling.internal.plan.Stage;
import dev.longshot.sampling.internal.plan.Stages;
import dev.longshot.sampling.internal.problem.PerformanceFunction;
import dev.longshot.sampling.internal.problem.PosedProblem;
import dev.longshot.sampling.internal.problem.ProblemKind;
import dev.longshot.sampling.internal.problem.Sampler;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.Supplier;

/** Importance sampling from a mixture about every route to the event. Subset simulation checks it, by measuring its {@link BlindSpot}. */
public final class MixtureCandidate extends Candidate {
    public static final String TYPE = "mixture";

    public MixtureCandidate() {
        super(TYPE, Particles.WEIGHTED, ProblemKind.values());
    }

    @Override
    public Optional<String> lack(PosedProblem problem) {
        if (problem.performance().isEmpty() || problem.searchable()) {
            return SubsetCandidate.lackOfDraws(problem);
        }
        String draws = Numbers.count(problem.performance().orElseThrow().dimension());
        return Optional.of(
                problem.kind() == ProblemKind.BLACK_BOX
                        ? "this needs gradients by the " + draws + " inputs, which the budget is too small for"
                        : "this needs a gradient by its " + draws + " draws, which "
                                + problem.job().equations() + " does not offer for this event");
    }

    @Override
    public boolean needsPilot(PosedProblem problem) {
        return false;
    }

    @Override
    public void planTrials(Trials trials) {
        PosedProblem problem = trials.problem();
        if (trials.names(TYPE) || problem.replaysCheaply()) {
            plan(trials, () -> trials.names(TYPE) || (problem.worthTrials() && !problem.chaotic()));
        }
    }

    /** Plans the search for routes and a short run, under any condition. A mixture without a route is plain Monte Carlo. */
    public static void plan(Trials trials, BooleanSupplier wanted) {
        PosedProblem problem = trials.problem();
        PerformanceFunction system = problem.performance().orElseThrow();
        int trajectories = trials.policy().routes(system.dimension());
        int runs = (int) Math.max(1, (long) trajectories * trials.job().steps() / system.steps());
        Stage.Work<Mixture> fit = (seed, workers) -> MixtureFit.of(system, problem.event(), runs, seed, workers);
        Supplier<Optional<Stages.Stored<Mixture>>> fitted = trials.tune(
                "routes",
                Cost.of(trajectories),
                "widened runs, and instantons from many starts",
                wanted,
                stage -> stage.result(Mixture.class, SubsetCandidate.tuningInputs(problem, runs), fit));
        Function<Boolean, Optional<Sampler>> sampler = routes -> fitted.get()
                .filter(found -> routes == found.value().routes() > 0)
                .map(found -> sampler(problem, found));
        trials.runOrEnter(TYPE, "mixture-trial", trials.policy().mixtureTrial(), () -> sampler.apply(true));
        trials.enterUntried(TYPE, () -> sampler.apply(false).filter(plain -> trials.names(TYPE)));
    }

    private static Sampler sampler(PosedProblem problem, Stages.Stored<Mixture> found) {
        boolean bursts = problem.additive()
                && !problem.policy().released()
                && found.value().centres(Superposition.FEWEST_ROUTES).size() == Superposition.FEWEST_ROUTES;
        return bursts
                ? problem.importanceSampler(TYPE, List.of(found.hash(), "pairs"), new Superposition(found.value()))
                : problem.importanceSampler(TYPE, found.hash(), found.value());
    }
}
