package dev.longshot.sampling.internal.choice;

import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.plan.BiasCheck;
import dev.longshot.sampling.internal.plan.Cost;
import dev.longshot.sampling.internal.plan.Effort;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.NotInherited;
import dev.longshot.sampling.internal.plan.PairedTest;
import dev.longshot.sampling.internal.plan.Plan;
import dev.longshot.sampling.internal.plan.Sketch;
import dev.longshot.sampling.internal.plan.Stage;
import dev.longshot.sampling.internal.plan.StageHandle;
import dev.longshot.sampling.internal.plan.Summary;
import dev.longshot.sampling.internal.plan.TailResult;
import dev.longshot.sampling.internal.problem.BudgetPolicy;
import dev.longshot.sampling.internal.problem.PosedProblem;
import dev.longshot.sampling.internal.problem.ProblemKind;
import dev.longshot.sampling.internal.problem.Sampler;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The plan for any problem: a pilot, trials of the methods that serve it, a check of the best one's bias, the rest of the budget for
 * that one, and a review of its answer. A method that is named wins whatever the trials show, and the others are its witnesses.
 */
public final class MethodSelector {

    private final PosedProblem problem;
    private final List<Candidate> candidates;
    private final Optional<Candidate> named;
    private final Estimation job;
    private final Effort effort;
    private final Trials trials;
    private final Review review;
    private final boolean checked;

    /** The chosen method, and its replicates. */
    private record Answer(Trial chosen, Summary summary, TailResult tail) {}

    /** @param candidates in the order of their trials; if a method is named, one of its type must serve the problem */
    public MethodSelector(PosedProblem problem, List<Candidate> candidates) {
        this.problem = problem;
        this.candidates = candidates;
        named = problem.request()
                .method()
                .map(type -> candidates.stream()
                        .filter(candidate -> candidate.type().equals(type) && candidate.serves(problem))
                        .findFirst()
                        .orElseThrow());
        job = problem.job();
        effort = problem.request().effort();
        checked = problem.request().checked() || named.isEmpty();
        trials = Trials.beforeAnswer(problem);
        review = new Review(trials, effort.replicates().isEmpty());
    }

    /** Adds the stages to the job's plan. */
    public Supplier<Outcome> plan() {
        Optional<Supplier<TailResult>> alone = named.flatMap(method -> method.planAlone(problem));
        if (alone.isPresent()) {
            return () ->
                    new Outcome(problem, alone.get().get(), alone.get().get().summary(), Optional.empty(), List.of());
        }
        planTrials();
        if (problem.kind() == ProblemKind.HORIZON) {
            effort.budget().plan(job.plan(), Cost.NONE, smallestReplicate(), 0);
        }
        Supplier<Answer> answer = planAnswer(Stage.ESTIMATE, true);
        return outcome(
                answer,
                checked ? review.plan(() -> claim(answer.get())) : job.plan().then(() -> unchecked(answer.get())));
    }

    /** The same as one stage of another method's plan, which holds the whole to the budget and has no second opinion. */
    public Supplier<Outcome> planPart(String stage) {
        planTrials();
        Supplier<Answer> answer = planAnswer(stage, false);
        return outcome(
                answer, job.plan().then(() -> checked ? review.verdict(claim(answer.get())) : unchecked(answer.get())));
    }

    /** Plain runs have no bias, and miss no route. */
    private static TailResult unchecked(Answer answer) {
        return answer.chosen.type().equals(PosedProblem.MONTE_CARLO) ? answer.tail : Verdict.unchecked(answer.tail);
    }

    private void planTrials() {
        boolean tries = named.isPresent()
                ? !trials.names(PosedProblem.MONTE_CARLO)
                : problem.policy().affordsTrials();
        if (checked || named.orElseThrow().needsPilot(problem)) {
            problem.planPilot(tries);
        } else {
            problem.planWithoutPilot();
        }
        if (problem.capsCosts()) {
            job.plan()
                    .allow(new Plan.Allowance(
                            effort.budget(), job.plan().cost().expected(), Trials.FEWEST_RUNS, (double)
                                    effort.trajectories()));
        }
        for (Candidate candidate : candidates) {
            if (tries
                    && candidate.serves(problem)
                    && (checked || candidate.tunes(named.orElseThrow().type()))) {
                trials.require(trials.names(candidate.type()));
                candidate.planTrials(trials);
            }
        }
        problem.planAnalysis(() -> trials.done().stream().map(Trial::sampler).toList());
        if (checked && trials.expectsClones()) {
            trials.require(true);
            planCloneCheck();
        }
    }

    /** Only the best method's clones are checked. */
    private void planCloneCheck() {
        List<Trial> best = new ArrayList<>(1);
        Supplier<Optional<List<Estimate>>> tripled = trials.enlarge(stage -> {
            trials.decide(
                            best(eligible()).filter(Trial::awaitsCheck),
                            trials.done().stream().filter(Trial::awaitsCheck).toList(),
                            trial -> stage.apply(trial.sampler().enlarged().orElseThrow()))
                    .ifPresent(best::add);
            return best.stream().findFirst().flatMap(trial -> trial.sampler().enlarged());
        });
        job.plan()
                .then(() -> tripled.get()
                        .map(found -> trials.attach(best.get(0), new TripledClones(found, BiasCheck.Basis.VOUCHED))));
    }

    private Supplier<Answer> planAnswer(String name, boolean whole) {
        String work = effort.replicates().isPresent()
                ? "the replicates"
                : "all that is left" + (named.isPresent() ? "" : ", for the best method");
        return job.stage(name, rest(), work, stage -> answer(stage, whole));
    }

    private Answer answer(StageHandle stage, boolean whole) {
        trials.allowForHidden();
        List<Trial> options = eligible().stream()
                .filter(trial -> !checked || !trial.awaitsCheck())
                .toList();
        Trial plain = Trial.untried(PosedProblem.MONTE_CARLO, problem.monteCarlo());
        Optional<Trial> preferred = Optional.of(best(options).orElse(plain));
        List<Trial> all = Stream.concat(options.stream(), Stream.of(plain)).toList();
        Trial chosen = trials.decide(
                        preferred, all, trial -> replicates(stage, trial).whole())
                .orElseThrow(() -> new NotInherited(stage.name()));
        String reason = preferred.get().equals(chosen)
                ? reason(chosen)
                : "An earlier version began this run with " + chosen.sampler().name()
                        + ", so that goes on; another folder would get today's choice.";
        if (whole && checked && chosen.check().basis() != BiasCheck.Basis.PLAIN_RUNS) {
            review.reserve(Optional.of(chosen), chosen.sampler().exact(), trials.left());
        }
        Sampler.Replicates replicates = replicates(stage, chosen);
        effort.budget().warnOfOverrun(job.plan(), job.spent(), replicates.cost());
        reason += replicates.remark();
        if (whole && !reason.isEmpty()) {
            job.choices().note(reason);
        }
        chosen.sampler().settings(replicates.particles()).ifPresent(job.choices()::note);
        Summary summary = job.stages().<Summary>replicated(replicates.count(), replicates.stage());
        Sampler sampler = chosen.sampler();
        TailResult.Checks checks = TailResult.Checks.of(
                problem.plainRuns().filter(runs -> problem.kind() == ProblemKind.HORIZON),
                chosen.check() instanceof PairedTest test ? Optional.of(test) : Optional.empty());
        List<Sketch> sketches = job.system().isPresent() ? sampler.sketches(job.simulator()) : List.of();
        TailResult.Evidence evidence = new TailResult.Evidence(reason, List.of(), sketches);
        return new Answer(
                chosen,
                summary,
                new TailResult(
                        sampler.method(),
                        replicates.levels(),
                        summary.tail(),
                        replicates.particles(),
                        checks,
                        List.of(),
                        evidence));
    }

    private Sampler.Replicates replicates(StageHandle stage, Trial trial) {
        return trial.sampler().replicates(stage, problem.levels(), effort, trials.left(), trial.found());
    }

    /** Those of the named type, with the user's score if any has it; or else all that could finish their short run. */
    private List<Trial> eligible() {
        List<Trial> allowed = trials.entered().stream()
                .filter(trial ->
                        named.isPresent() ? trials.names(trial.type()) : trial.finished() && !trials.withdrawn(trial))
                .toList();
        List<Trial> requested =
                allowed.stream().filter(trial -> trial.sampler().asRequested()).toList();
        return requested.isEmpty() ? allowed : requested;
    }

    /** Nothing if Monte Carlo is to answer. */
    private Optional<Trial> best(List<Trial> among) {
        Ranking ranking = trials.ranking();
        return ranking.best(among).filter(trial -> named.isPresent() || ranking.beatsMonteCarlo(trial));
    }

    private static Review.Claim claim(Answer answer) {
        return new Review.Claim(
                answer.tail, Optional.of(answer.chosen), answer.chosen.sampler().exact(), answer.chosen.check());
    }

    private Supplier<Outcome> outcome(Supplier<Answer> answer, Supplier<TailResult> judged) {
        return () -> new Outcome(
                problem,
                judged.get(),
                answer.get().summary,
                Optional.of(answer.get().chosen.sampler()),
                trials.done());
    }

    private Cost smallestReplicate() {
        return effort.particles().map(this::costOf).orElse(Cost.of(Trials.FEWEST_RUNS));
    }

    private Cost costOf(double particles) {
        double each = named.map(method -> method.particles().mostRuns()).orElse(1.0);
        return Cost.upTo(
                particles,
                particles * (problem.endless() ? Math.max(each, 1_000) : each),
                "how many levels there are, and how long the runs");
    }

    private Cost rest() {
        if (effort.replicates().isPresent()) {
            return costOf(
                    (double) effort.replicates().get() * effort.particles().orElseThrow());
        }
        double budget = (double) effort.trajectories();
        double rest = Math.max(
                smallestReplicate().expected(), budget - job.plan().cost().expected());
        return problem.policy().knowsCosts() || problem.capsCosts()
                ? new Cost(rest, Math.max(rest, budget), List.of())
                : Cost.upTo(rest, BudgetPolicy.PATIENCE * Math.max(rest, budget), "how long the runs are");
    }

    private String reason(Trial chosen) {
        String name = chosen.sampler().name();
        boolean plain = chosen.type().equals(PosedProblem.MONTE_CARLO);
        if (named.isPresent()) {
            return plain ? "" : "The method is " + name + ".";
        }
        if (plain) {
            return "Longshot chose Monte Carlo, because " + whyMonteCarlo() + ".";
        }
        return "Longshot chose " + name
                + (chosen.found().isEmpty()
                        ? ", as no other method reached the event."
                        : trials.ranking().reached()
                                ? ", whose trial promised the smallest error."
                                : ", as no trial had reached the event.");
    }

    private String whyMonteCarlo() {
        String names =
                trials.done().stream().map(trial -> trial.sampler().name()).collect(Collectors.joining(", "));
        if (!problem.rare()) {
            return "the pilot shows that the event is not rare";
        }
        if (!problem.policy().affordsTrials()) {
            return "a budget under " + Numbers.count(BudgetPolicy.SMALLEST_FOR_TRIALS)
                    + " leaves no room to try other methods";
        }
        if (names.isEmpty()) {
            return "the system offers no draws, noise or chaos for another method to use";
        }
        return trials.ranking().reached()
                ? "no trial promised a smaller error (" + names + ")"
                : "no trial reached the event (" + names + "), and plain runs bound it best";
    }
}
