package dev.longshot.sampling.internal.along;

import dev.longshot.sampling.internal.choice.Candidate;
import dev.longshot.sampling.internal.choice.Trials;
import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.problem.PosedProblem;
import dev.longshot.sampling.internal.problem.ProblemKind;
import dev.longshot.sampling.internal.problem.Sampler;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** Adaptive multilevel splitting, with a trial for each reaction coordinate: the observable, the detours, the user's and a learned one. */
public final class AmsCandidate extends Candidate {
    public static final String TYPE = AdaptiveMultilevelSplitting.TYPE;

    /** A detour leans by this much of a quantity across the height, which is 56 degrees. */
    private static final double LEAN = 1.5;

    public AmsCandidate() {
        super(TYPE, Particles.ON_A_LADDER, ProblemKind.PATH);
    }

    @Override
    public Optional<String> lack(PosedProblem problem) {
        return ((PathProblem) problem).pathEvent().kind() == PathEvent.Kind.MEAN
                ? Optional.of(
                        "a mean is known only at the horizon, so there are no levels to pass, though splitting clones by its running sum")
                : Optional.empty();
    }

    @Override
    public void planTrials(Trials trials) {
        PathProblem problem = (PathProblem) trials.problem();
        Estimation job = trials.job();
        BooleanSupplier wanted = problem.planCopies(trials);
        double trial = trials.policy().trial();
        boolean condition = problem.pathEvent().reach().isPresent();
        Supplier<Coordinate> observable = () -> Coordinate.observable(
                condition ? 0 : distance(problem, problem.pathPilot().commonObservable()));
        plan(trials, "ams-observable", trial, wanted, observable);
        if (condition) {
            Supplier<Coordinate> margin = () ->
                    Coordinate.margin(distance(problem, problem.pathPilot().commonHeight()));
            plan(trials, "ams-margin", trial, wanted, margin);
        }
        int variables = job.simulator().dimension();
        if (job.simulator().stochastic() && !job.opaque() && variables <= PathRules.MOST_VARIABLES) {
            IntStream.range(0, 2 * Math.min(TransverseDirections.MOST, variables - 1))
                    .forEach(index -> {
                        BooleanSupplier exists = () -> wanted.getAsBoolean()
                                && index / 2 < problem.pathPilot().sideways().length;
                        plan(
                                trials,
                                "detour-" + (index + 1),
                                trials.policy().detour(),
                                exists,
                                () -> detour(problem, index));
                    });
        }
        problem.options().coordinate().ifPresent(own -> plan(trials, "ams-own", trial, wanted, () -> own));
        Supplier<Optional<Coordinate>> learned = new CoordinateTraining(trials, problem).plan();
        plan(
                trials,
                "ams-learned",
                trial,
                () -> learned.get().isPresent(),
                () -> learned.get().orElseThrow());
    }

    private static void plan(
            Trials trials, String stage, double trajectories, BooleanSupplier wanted, Supplier<Coordinate> made) {
        PathProblem problem = (PathProblem) trials.problem();
        Function<Coordinate, Sampler> sampler = coordinate -> VariableCostSampler.guided(
                problem, TYPE, coordinate, copies -> new AdaptiveMultilevelSplitting(coordinate, copies, false));
        trials.run(
                TYPE,
                stage,
                trajectories,
                () -> wanted.getAsBoolean() ? Optional.of(sampler.apply(made.get())) : Optional.empty());
    }

    /** A coordinate that leans to one side takes runs along routes which the height alone would starve. */
    private static Coordinate detour(PathProblem problem, int index) {
        return Coordinate.leaning(
                "detour " + (index + 1),
                Vectors.scaled(problem.pathPilot().sideways()[index / 2], index % 2 == 0 ? LEAN : -LEAN),
                distance(problem, problem.pathPilot().commonHeight()));
    }

    /** From a common value to the event, where the path counts only from a later time. */
    private static double distance(PathProblem problem, double common) {
        double distance = Moments.max(problem.rules().heights) - common;
        return Double.isFinite(distance) && problem.rules().from > 0 ? Math.max(0, distance) : 0;
    }
}
