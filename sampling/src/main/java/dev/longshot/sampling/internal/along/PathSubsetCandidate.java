package dev.longshot.sampling.internal.along;

import dev.longshot.sampling.internal.choice.Trial;
import dev.longshot.sampling.internal.choice.Trials;
import dev.longshot.sampling.internal.draws.MixtureCandidate;
import dev.longshot.sampling.internal.draws.SubsetCandidate;
import dev.longshot.sampling.internal.plan.StageHandle;
import dev.longshot.sampling.internal.problem.BudgetPolicy;
import dev.longshot.sampling.internal.problem.ProblemKind;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/** Subset simulation along the path. */
public final class PathSubsetCandidate extends SubsetCandidate {
    /** The search for its levels is sized for this many of them. */
    private static final int LEVELS = 15;

    public PathSubsetCandidate() {
        super(ProblemKind.PATH);
    }

    /** A noisy passage that a splitter has answered soundly does not need it, unless there is a mixture to check. */
    @Override
    public void planTrials(Trials trials) {
        PathProblem problem = (PathProblem) trials.problem();
        boolean named = trials.names(type());
        trials.job().plan().then(() -> {
            trials.holdBack(0);
            return named;
        });
        if (!named && !problem.replaysCheaply() && !trials.names(MixtureCandidate.TYPE)) {
            return;
        }
        BooleanSupplier needed = () -> problem.pathEvent().kind() == PathEvent.Kind.MEAN
                || !problem.job().simulator().stochastic()
                || trials.of(MixtureCandidate.TYPE)
                        .filter(mixture -> trials.names(mixture.type())
                                || trials.ranking().best(trials.done()).equals(Optional.of(mixture)))
                        .isPresent()
                || trials.done().stream().noneMatch(Trial::reliable);
        Supplier<Optional<double[][]>> ladder = trials.tune(
                "levels",
                trials.policy().cost(trials.policy().levels()),
                "the levels of subset simulation",
                () -> named || (problem.worthTrials() && !problem.chaotic() && needed.getAsBoolean()),
                stage -> ladder(stage, problem));
        planTrial(
                trials,
                blind -> ladder.get()
                        .map(found -> VariableCostSampler.exact(
                                problem, new PathSubset(problem.draws(), found[0], found[1], false, blind))),
                found -> ((VariableCostSampler.ShortRun) found).notes()[PathSubset.UNSEEN]);
    }

    /** The levels, and the size of a move at each. */
    private static double[][] ladder(StageHandle stage, PathProblem problem) {
        PathRules rules = problem.rules();
        PathSubset search = PathSubset.search(problem.draws());
        double steps = problem.policy().levels() * problem.job().steps();
        double each = problem.draws().costOfFollowing(problem.job().steps());
        int most = Math.min(VariableCostSampler.MOST_TRIAL_PARTICLES, search.mostParticles(rules));
        int particles = (int) Math.max(PathAlgorithm.FEWEST, Math.min(most, steps / each / LEVELS));
        double limit = Math.max(steps, LEVELS * particles * each);
        PathAlgorithm.Size size = new PathAlgorithm.Size(particles, 1, 2 * limit);
        return problem.stage(
                        stage,
                        double[][].class,
                        List.of(particles, limit),
                        BudgetPolicy.trialCap(limit / problem.job().steps()),
                        (cap, seed, workers) -> search.run(rules, size, cap, false, seed, workers)
                                .get(0)
                                .notes())
                .result()
                .value();
    }
}
