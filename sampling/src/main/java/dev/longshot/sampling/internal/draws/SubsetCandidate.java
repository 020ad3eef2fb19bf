package dev.longshot.sampling.internal.draws;

import dev.longshot.sampling.internal.choice.Candidate;
import dev.longshot.sampling.internal.choice.Trial;
import dev.longshot.sampling.internal.choice.Trials;
import dev.longshot.sampling.internal.plan.Cost;
import dev.longshot.sampling.internal.plan.Plan;
import dev.longshot.sampling.internal.plan.Sampled;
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
import java.util.stream.Stream;

/** Subset simulation at the horizon. The other kinds of problem extend it, since each keeps more of its runs. */
public class SubsetCandidate extends Candidate {
    public SubsetCandidate(ProblemKind kind) {
        super(
                SubsetSimulation.TYPE,
                new Particles(SubsetSimulation.FEWEST_PARTICLES, Particles.ON_A_LADDER.mostRuns()),
                kind);
    }

    @Override
    public final Optional<String> lack(PosedProblem problem) {
        return lackOfDraws(problem);
    }

    @Override
    public boolean needsPilot(PosedProblem problem) {
        return false;
    }

    @Override
    public void planTrials(Trials trials) {
        PosedProblem problem = trials.problem();
        plan(trials, () -> trials.names(type()) || (problem.worthTrials() && !problem.chaotic()));
    }

    /** Plans the search for its levels and a short run, under any condition. */
    public static void plan(Trials trials, BooleanSupplier wanted) {
        PosedProblem problem = trials.problem();
        PerformanceFunction system = problem.performance().orElseThrow();
        int runs = (int) trials.policy().levels();
        Supplier<Optional<SubsetSimulation>> tuned =
                trials.tune("levels", Cost.of(runs), "the levels of subset simulation", wanted, stage -> {
                    Stages.Stored<SubsetSimulation.Ladder> found = stage.result(
                            SubsetSimulation.Ladder.class,
                            tuningInputs(problem, runs),
                            (seed, workers) -> SubsetSimulation.climb(system, problem.event(), runs, seed, workers));
                    return new SubsetSimulation(system, found.value(), found.hash());
                });
        long budget = trials.policy().budget();
        planTrial(
                trials,
                blind -> tuned.get().map(subset -> new SubsetSampler(subset, blind, budget)),
                found -> ((SubsetSampler.ShortRun) found).unseen());
    }

    /**
     * Plans the short run, which also checks the importance sampler that ran before it.
     *
     * @param tuned gives the sampler that watches a blind spot, if it is to be run
     * @param unseen reads the probability that it found there, for each threshold
     */
    protected static void planTrial(
            Trials trials, Function<Optional<BlindSpot>, Optional<Sampler>> tuned, Function<Sampled, double[]> unseen) {
        Plan plan = trials.job().plan();
        Supplier<Optional<BlindSpot>> blind = plan.then(() -> BlindSpot.of(trials));
        Supplier<Optional<Trial>> own = trials.runOrEnter(
                SubsetSimulation.TYPE, "subset-trial", trials.policy().subsetTrial(), () -> tuned.apply(blind.get()));
        plan.then(() -> own.get()
                .flatMap(Trial::found)
                .flatMap(found -> blind.get()
                        .map(spot ->
                                trials.attach(spot.trial(), spot.measured(unseen.apply(found), found.estimates())))));
    }

    /** What decides a search of this many runs. */
    static List<Object> tuningInputs(PosedProblem problem, int runs) {
        return Stream.concat(problem.identity().stream(), Stream.of(problem.event(), runs))
                .toList();
    }

    static Optional<String> lackOfDraws(PosedProblem problem) {
        if (problem.performance().isPresent()) {
            return Optional.empty();
        }
        return Optional.of(
                problem.endless()
                        ? "this needs a horizon, within which a run has a fixed number of draws"
                        : "this needs its random draws, which " + problem.job().equations()
                                + " does not offer (a program offers them by the request 'replay', and a Java class by being a Model that draws in start and step alone)");
    }
}
