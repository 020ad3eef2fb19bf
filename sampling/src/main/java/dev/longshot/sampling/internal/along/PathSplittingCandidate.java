package dev.longshot.sampling.internal.along;

import dev.longshot.sampling.internal.choice.Candidate;
import dev.longshot.sampling.internal.choice.Trial;
import dev.longshot.sampling.internal.choice.Trials;
import dev.longshot.sampling.internal.plan.Cost;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.NotInherited;
import dev.longshot.sampling.internal.plan.Stage;
import dev.longshot.sampling.internal.plan.StageHandle;
import dev.longshot.sampling.internal.problem.ProblemKind;
import dev.longshot.sampling.internal.problem.Sampler;
import dev.longshot.sampling.internal.splitting.SplittingPlan;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/** Splitting at fixed times along the path: by the running sum for a mean, and for a passage by the coordinates that multilevel splitting has tried. */
public final class PathSplittingCandidate extends Candidate {
    private static final int USUAL_SELECTIONS = 50;
    private static final String RUNNING_SUM = "cloning by the running sum";

    public PathSplittingCandidate() {
        super(SplittingPlan.TYPE, Particles.ON_A_LADDER, ProblemKind.PATH);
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
                stage -> {
                    List<Trial> requested = guides.get().stream()
                            .filter(trial -> trial.sampler().asRequested())
                            .toList();
                    Trial guide = trials.decide(
                                    trials.ranking().best(requested.isEmpty() ? guides.get() : requested),
                                    guides.get(),
                                    trial -> depths(stage, problem, trial))
                            .orElseThrow(() -> new NotInherited(stage.name()));
                    PassageSplitter.Tuning tuning =
                            depths(stage, problem, guide).result().value();
                    Coordinate coordinate = VariableCostSampler.coordinate(guide);
                    return VariableCostSampler.guided(
                            problem,
                            type(),
                            coordinate,
                            copies -> new PassageSplitter(coordinate, tuning.depths(), tuning.interval(), copies));
                });
        trials.run(type(), name + "-trial", trials.policy().trial(), tuned);
    }

    private static Stage<PassageSplitter.Tuning> depths(StageHandle stage, PathProblem problem, Trial guide) {
        PathRules rules = problem.rules();
        VariableCostSampler.ShortRun found = VariableCostSampler.ShortRun.of(guide);
        double interval = problem.options()
                .selections()
                .map(count -> rules.end / count)
                .orElse(problem.pathPilot().move());
        PassageSplitter rough = new PassageSplitter(
                VariableCostSampler.coordinate(guide),
                Depths.of(found.notes()),
                rules.jumps ? Math.max(1e-9, interval) : Math.max(1, Math.rint(interval)),
                problem.copies(1));
        double steps = problem.policy().tuningRound() * problem.job().steps();
        double length =
                problem.pathEvent().before().isEmpty() ? problem.pathPilot().length() : found.perParticle();
        boolean spacing = problem.options().selections().isEmpty();
        return problem.stage(
                stage,
                PassageSplitter.Tuning.class,
                List.of(rough.inputs(), steps, length, spacing),
                (seed, workers) -> rough.refined(rules, steps, length, spacing, seed, workers));
    }

    /** With and without a forecast of the rest of the sum. */
    private void means(Trials trials, PathProblem problem) {
        Estimation job = trials.job();
        Optional<Double> given = problem.options().tilt();
        int selections = Math.min(job.steps(), problem.options().selections().orElse(USUAL_SELECTIONS));
        int runs = (int) Math.max(
                2 * PathAlgorithm.FEWEST,
                Math.min(
                        2 * VariableCostSampler.MOST_TRIAL_PARTICLES,
                        trials.policy().tuningRound()));
        Supplier<Optional<Tilting>> tilting = trials.tune(
                "tilts",
                Cost.upTo(runs * Tilting.ROUNDS / 2.0, 3.0 * runs * Tilting.ROUNDS, "how many tilts must be tried"),
                "the tilt that makes the event common",
                problem.planCopies(trials),
                stage -> problem.stage(
                                stage.reporting(2.0 * stage.size()),
                                Tilting.class,
                                List.of(selections, runs, problem.copies(1).inputs()),
                                (seed, workers) ->
                                        Tilting.of(problem.rules(), selections, problem.copies(1), runs, seed, workers))
                        .result()
                        .value());
        trials.run(
                type(),
                "sum-trial",
                trials.policy().trial(),
                () -> tilting.get().map(found -> {
                    PathRules rules = problem.rules();
                    List<MeanSplitter.Rung> rungs = given.map(tilt -> List.of(new MeanSplitter.Rung(
                                    Math.abs(tilt)
                                            * (rules.end - rules.from)
                                            * job.simulator().timeStep(),
                                    0,
                                    rules.heights.length)))
                            .orElseGet(() -> found.rungs(rules));
                    return new VariableCostSampler(
                            problem,
                            RUNNING_SUM,
                            copies -> new MeanSplitter(rungs, selections, Optional.empty(), copies, false),
                            problem.copies(1),
                            Optional.empty(),
                            true);
                }));
        trials.run(
                type(),
                "forecast-trial",
                trials.policy().trial(),
                () -> tilting.get()
                        .map(found -> new VariableCostSampler(
                                problem,
                                RUNNING_SUM + " and its forecast",
                                copies -> new MeanSplitter(
                                        found.rungs(problem.rules()),
                                        selections,
                                        Optional.of(found.forecast()),
                                        copies,
                                        false),
                                problem.copies(1),
                                Optional.empty(),
                                given.isEmpty())));
    }
}
