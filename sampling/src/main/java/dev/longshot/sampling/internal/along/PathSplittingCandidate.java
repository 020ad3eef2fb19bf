package dev.longshot.sampling.internal.along;

import dev.longshot.sampling.internal.along.MeanSplitter.Rung;
import dev.longshot.sampling.internal.along.PassageSplitter.Tuning;
import dev.longshot.sampling.internal.choice.Candidate;
import dev.longshot.sampling.internal.choice.Trial;
import dev.longshot.sampling.internal.choice.Trials;
import dev.longshot.sampling.internal.plan.Cost;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.NotInherited;
import dev.longshot.sampling.internal.plan.Stage;
import dev.longshot.sampling.internal.plan.StageHandle;
import dev.longshot.sampling.internal.problem.BudgetPolicy;
import dev.longshot.sampling.internal.problem.PosedProblem;
import dev.longshot.sampling.internal.problem.ProblemKind;
import dev.longshot.sampling.internal.problem.Sampler;
import dev.longshot.sampling.internal.splitting.SplittingPlan;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.Supplier;

/** Splitting at fixed times along the path: by the running sum for a mean, and for a passage by the coordinates that multilevel splitting has tried. */
public final class PathSplittingCandidate extends Candidate {
    private static final int USUAL_SELECTIONS = 50;
    private static final String RUNNING_SUM = "cloning by the running sum";

    public PathSplittingCandidate() {
        super(SplittingPlan.TYPE, Particles.ON_A_LADDER, ProblemKind.PATH);
    }

    @Override
    public boolean needsPilot(PosedProblem problem) {
        return ((PathProblem) problem).pathEvent().kind() != PathEvent.Kind.MEAN;
    }

    @Override
    public void planTrials(Trials trials) {
        PathProblem problem = (PathProblem) trials.problem();
        if (problem.pathEvent().kind() == PathEvent.Kind.MEAN) {
            means(trials, problem);
        } else if (problem.pathEvent().before().isEmpty() || trials.names(type())) {
            // Where runs end at their own times, selecting at fixed ones takes far more bookkeeping, and gains nothing.
            passages(trials, problem, "splitting", false);
            passages(trials, problem, "learned", true);
        }
    }

    /** By the best of the multilevel trials whose coordinates are learned, or of the others. */
    private void passages(Trials trials, PathProblem problem, String name, boolean learned) {
        Optional<String> wanted = problem.options().wanted();
        boolean learning = wanted.equals(Optional.of(Coordinate.LEARNED));
        if (learned && wanted.isPresent() && !learning && !problem.request().checked()) {
            return;
        }
        trials.require(trials.names(type()) && (learning || !learned));
        Supplier<List<Trial>> guides = () -> trials.done().stream()
                .filter(trial -> trial.type().equals(AmsCandidate.TYPE)
                        && VariableCostSampler.coordinate(trial).learned() == learned)
                .toList();
        Cost cost =
                trials.policy().cost(PassageSplitter.ROUNDS * trials.policy().tuningRound());
        Supplier<Optional<Sampler>> tuned = trials.tune(
                name + "-depths",
                cost,
                "how rare each level is",
                () -> !guides.get().isEmpty(),
                stage -> tunedSplitter(trials, problem, stage, guides.get()));
        if (wanted.isPresent() && !learning) {
            trials.runOrEnter(type(), name + "-trial", trials.policy().trial(), tuned);
        } else {
            trials.run(type(), name + "-trial", trials.policy().trial(), tuned);
        }
    }

    private Sampler tunedSplitter(Trials trials, PathProblem problem, StageHandle stage, List<Trial> guides) {
        List<Trial> requested =
                guides.stream().filter(trial -> trial.sampler().asRequested()).toList();
        Optional<Trial> best = trials.ranking().best(requested.isEmpty() ? guides : requested);
        Trial guide = trials.decide(best, guides, trial -> depths(stage, problem, trial))
                .orElseThrow(() -> new NotInherited(stage.name()));
        Tuning tuning = depths(stage, problem, guide).result().value();
        Coordinate coordinate = VariableCostSampler.coordinate(guide);
        Function<Copies, PathAlgorithm> made =
                copies -> new PassageSplitter(coordinate, tuning.depths(), tuning.interval(), copies);
        return VariableCostSampler.guided(problem, type(), coordinate, made);
    }

    private static Stage<Tuning> depths(StageHandle stage, PathProblem problem, Trial guide) {
        PathRules rules = problem.rules();
        VariableCostSampler.ShortRun found = VariableCostSampler.ShortRun.of(guide);
        double interval = problem.options()
                .selections()
                .map(count -> rules.end / count)
                .orElse(problem.pathPilot().move());
        double apart = rules.jumps ? Math.max(1e-9, interval) : Math.max(1, Math.rint(interval));
        Coordinate coordinate = VariableCostSampler.coordinate(guide);
        PassageSplitter rough = new PassageSplitter(coordinate, Depths.of(found.notes()), apart, problem.copies(1));
        double steps = problem.policy().tuningRound() * problem.job().steps();
        double length =
                problem.pathEvent().before().isEmpty() ? problem.pathPilot().length() : found.perParticle();
        boolean spacing = problem.options().selections().isEmpty();
        double most =
                BudgetPolicy.tuningCap(PassageSplitter.ROUNDS * problem.policy().tuningRound());
        return problem.stage(
                stage,
                Tuning.class,
                List.of(rough.inputs(), steps, length, spacing),
                most,
                (cap, seed, workers) -> rough.refined(rules, steps, length, spacing, cap, seed, workers));
    }

    /** With and without a forecast of the rest of the sum. */
    private void means(Trials trials, PathProblem problem) {
        Estimation job = trials.job();
        BudgetPolicy policy = trials.policy();
        Optional<Double> given = problem.options().tilt();
        int selections = Math.min(job.steps(), problem.options().selections().orElse(USUAL_SELECTIONS));
        int most = 2 * VariableCostSampler.MOST_TRIAL_PARTICLES;
        int runs = (int) Math.max(2 * PathAlgorithm.FEWEST, Math.min(most, policy.tuningRound()));
        BooleanSupplier wanted = problem.planCopies(trials);
        boolean named = trials.names(type());
        boolean checked = problem.request().checked();
        Function<List<Rung>, Sampler> bySum = rungs -> new VariableCostSampler(
                problem,
                RUNNING_SUM,
                copies -> new MeanSplitter(rungs, selections, Optional.empty(), copies, false),
                problem.copies(1),
                Optional.empty(),
                true);
        Supplier<Optional<Sampler>> asGiven =
                () -> given.filter(any -> wanted.getAsBoolean()).map(tilt -> bySum.apply(rungs(problem.rules(), tilt)));
        if (given.isPresent() && !checked) {
            trials.runOrEnter(type(), "sum-trial", policy.trial(), asGiven);
            return;
        }
        trials.require(named && given.isEmpty());
        Supplier<Optional<Tilting>> tilting = trials.tune(
                "tilts",
                Cost.upTo(runs * Tilting.ROUNDS / 2.0, 3.0 * runs * Tilting.ROUNDS, "how many tilts must be tried"),
                "the tilt that makes the event common",
                wanted,
                stage -> tilting(stage.reporting(2.0 * stage.size()), problem, selections, runs));
        Function<Tilting, Sampler> byForecast = found -> {
            Function<Copies, PathAlgorithm> made = copies -> new MeanSplitter(
                    found.rungs(problem.rules()), selections, Optional.of(found.forecast()), copies, false);
            String name = RUNNING_SUM + " and its forecast";
            return new VariableCostSampler(problem, name, made, problem.copies(1), Optional.empty(), given.isEmpty());
        };
        trials.require(named);
        if (checked) {
            trials.run(
                    type(),
                    "sum-trial",
                    policy.trial(),
                    given.isPresent()
                            ? asGiven
                            : () -> tilting.get().map(found -> bySum.apply(found.rungs(problem.rules()))));
            trials.require(false);
        }
        trials.runOrEnter(
                type(), "forecast-trial", policy.trial(), () -> tilting.get().map(byForecast));
    }

    /** The one rung of a tilt that the user gave. */
    private static List<Rung> rungs(PathRules rules, double tilt) {
        return List.of(new Rung(
                Math.abs(tilt) * (rules.end - rules.from) * rules.simulator.timeStep(), 0, rules.heights.length));
    }

    private static Tilting tilting(StageHandle stage, PathProblem problem, int selections, int runs) {
        List<Object> inputs = List.of(selections, runs, problem.copies(1).inputs());
        PathProblem.CappedWork<Tilting> work = (cap, seed, workers) ->
                Tilting.of(problem.rules(), selections, problem.copies(1), runs, cap, seed, workers);
        return problem.stage(stage, Tilting.class, inputs, BudgetPolicy.trialCap(runs * Tilting.ROUNDS), work)
                .result()
                .value();
    }
}
