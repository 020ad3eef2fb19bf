package dev.longshot.sampling.internal.along;

import dev.longshot.sampling.internal.choice.Candidate;
import dev.longshot.sampling.internal.choice.Trials;
import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.problem.PosedProblem;
import dev.longshot.sampling.internal.problem.ProblemKind;
import dev.longshot.sampling.internal.problem.Sampler;
import dev.longshot.sampling.internal.splitting.SplittingPlan;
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

    /** A splitter of a passage takes its coordinate and its first depths from these trials. */
    @Override
    public boolean tunes(String named) {
        return named.equals(TYPE) || named.equals(SplittingPlan.TYPE);
    }

    /** The observable is marked down by its common value until the path counts. */
    @Override
    public boolean needsPilot(PosedProblem problem) {
        PathProblem along = (PathProblem) problem;
        return along.options().coordinate().isEmpty()
                && (!given(along)
                        || along.pathEvent().from() + along.pathEvent().window() > 0);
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
        Optional<Coordinate> own = problem.options().coordinate();
        if (given(problem) && !problem.request().checked()) {
            plan(
                    trials,
                    own.isPresent() ? "ams-own" : "ams-observable",
                    trial,
                    wanted,
                    () -> own.orElseGet(observable));
            return;
        }
        boolean named = problem.request().method().filter(this::tunes).isPresent();
        trials.require(named && own.isEmpty());
        plan(trials, "ams-observable", trial, wanted, observable);
        trials.require(false);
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
        trials.require(named);
        own.ifPresent(coordinate -> plan(trials, "ams-own", trial, wanted, () -> coordinate));
        trials.require(named && problem.options().wanted().equals(Optional.of(Coordinate.LEARNED)));
        Supplier<Optional<Coordinate>> learned = new CoordinateTraining(trials, problem).plan();
        plan(
                trials,
                "ams-learned",
                trial,
                () -> learned.get().isPresent(),
                () -> learned.get().orElseThrow());
    }

    /** Whether the user has said which coordinate to take, and it needs no learning. */
    private static boolean given(PathProblem problem) {
        return problem.options()
                .wanted()
                .filter(name -> !name.equals(Coordinate.LEARNED))
                .isPresent();
    }

    private static void plan(
            Trials trials, String stage, double trajectories, BooleanSupplier wanted, Supplier<Coordinate> made) {
        PathProblem problem = (PathProblem) trials.problem();
        Function<Coordinate, Sampler> sampler = coordinate -> VariableCostSampler.guided(
                problem, TYPE, coordinate, copies -> new AdaptiveMultilevelSplitting(coordinate, copies, false));
        Supplier<Optional<Sampler>> tuned =
                () -> wanted.getAsBoolean() ? Optional.of(sampler.apply(made.get())) : Optional.empty();
        if (given(problem) && trials.names(TYPE)) {
            trials.runOrEnter(TYPE, stage, trajectories, tuned);
        } else {
            trials.run(TYPE, stage, trajectories, tuned);
        }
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
