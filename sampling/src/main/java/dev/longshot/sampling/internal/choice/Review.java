package dev.longshot.sampling.internal.choice;

import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Estimate.DoubtCode;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.plan.BiasCheck;
import dev.longshot.sampling.internal.plan.Cost;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.Sampled;
import dev.longshot.sampling.internal.plan.Stage;
import dev.longshot.sampling.internal.plan.StageHandle;
import dev.longshot.sampling.internal.plan.TailResult;
import dev.longshot.sampling.internal.plan.Witness;
import dev.longshot.sampling.internal.problem.ProblemKind;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Holds an answer against the trials. A short trial is often too rough to contradict it, so one that found much more is run again at length, as a second opinion. So is the best of the
 * others, where none is sound enough to confirm it. The {@link Verdict} then rests on them all.
 */
public final class Review {
    /** A finding that is this many times another is much more. */
    private static final double MUCH = 1.5;

    /** A trial with a smaller relative error can show that by itself. */
    private static final double ROUGH = 0.1;

    /** An answer may fall this many standard errors short of its own trial. */
    private static final double SURPRISE = 2;

    private final Trials trials;
    private final boolean budgeted;
    private final Estimation job;

    /**
     * An answer, before its review.
     *
     * @param trial that of its method, if it had one
     * @param exact whether that method leaves the system as it is
     */
    public record Claim(TailResult tail, Optional<Trial> trial, boolean exact, BiasCheck check) {}

    /** @param budgeted whether a second opinion must find room within a budget */
    public Review(Trials trials, boolean budgeted) {
        this.trials = trials;
        this.budgeted = budgeted;
        job = trials.problem().job();
    }

    /**
     * Holds back the cost of a second opinion, if the answer of this method could call for one.
     *
     * @param left the trajectories that there are for both
     * @return whether it did
     */
    public boolean reserve(Optional<Trial> chosen, boolean exact, double left) {
        Optional<Trial> tried = chosen.filter(trial -> trial.found().isPresent());
        boolean possible = rivals(chosen, exact).stream()
                .anyMatch(other -> levels().anyMatch(level -> Verdict.error(other.at(level)) > ROUGH
                        && Ranking.discounted(other.at(level))
                                > MUCH * tried.map(own -> least(own.at(level))).orElse(0.0)));
        possible |= exact
                && witnessWanted(chosen, chosen.map(Trial::check).orElse(BiasCheck.NONE))
                        .isPresent();
        double cost = size();
        boolean needed = budgeted
                && possible
                && !job.stages().inherited()
                && left > 2 * cost
                && cost >= trials.policy().secondOpinion() / 3;
        job.plan().reserve(needed ? cost : 0);
        return needed;
    }

    /** Adds the second opinion to the plan, and gives the answer with its verdict. */
    public Supplier<TailResult> plan(Supplier<Claim> answer) {
        if (!trials.planned()) {
            return job.plan().then(() -> verdict(answer.get()));
        }
        double runs = trials.policy().secondOpinion();
        return job.stage(
                "second-opinion",
                Cost.upTo(0, trials.policy().cost(runs).most(), "whether a trial finds much more than the answer"),
                "a longer run of a method that found much more",
                stage -> reviewed(stage.reporting(runs * job.steps()), answer.get()));
    }

    /** The answer with its verdict, without a second opinion. */
    TailResult verdict(Claim claim) {
        return verdict(claim, Optional.empty());
    }

    private TailResult reviewed(StageHandle stage, Claim claim) {
        Function<Trial, Stage<? extends Sampled>> again =
                trial -> trial.sampler().shortRun(stage, trials.problem().event(), size());
        Optional<Trial> dissenter = dissenter(claim);
        boolean inherited = job.stages().inherited();
        if (!inherited && budgeted && job.plan().reserved() == 0) {
            TailResult judged = verdict(claim);
            return dissenter
                    .map(trial -> against(judged, trial, Optional.empty()))
                    .orElse(judged);
        }
        Optional<Trial> repeated =
                dissenter.or(() -> witnessWanted(claim.trial, claim.check).filter(any -> !inherited));
        // The releases gave a second opinion only along the path, and on top of the budget.
        Optional<Witness> opinion = trials.decide(repeated, trials.done(), again::apply)
                .or(() -> dissenter.filter(trial -> trials.problem().kind() == ProblemKind.PATH))
                .flatMap(trial -> job.stages()
                        .unlessStopped(again.apply(trial))
                        .map(found -> new Witness(
                                trial.sampler().name() + ", again",
                                trial.sampler().exact(),
                                found.estimates().subList(0, thresholds()),
                                (double) found.steps() / job.steps())));
        TailResult judged = verdict(claim, opinion);
        return dissenter
                .filter(any -> opinion.isPresent())
                .map(trial -> against(judged, trial, opinion))
                .orElse(judged);
    }

    /** The trajectories of a second opinion. */
    private double size() {
        return budgeted
                ? Math.min(trials.policy().secondOpinion(), Math.floor(trials.spare()))
                : trials.policy().secondOpinion();
    }

    /** The trial to run again, if an answer needs a second method and none is sound yet. */
    private Optional<Trial> witnessWanted(Optional<Trial> chosen, BiasCheck check) {
        List<Trial> exact = rivals(chosen, true);
        double[] shares = trials.problem().shares();
        int plainRuns = trials.ranking().plainRuns();
        boolean lacking = check.basis() == BiasCheck.Basis.NEEDS_SECOND_METHOD
                && levels().anyMatch(level -> shares[level] * plainRuns < Verdict.FEWEST_HITS
                        && exact.stream().noneMatch(other -> Verdict.sound(other.at(level))));
        return exact.stream()
                .filter(other -> lacking
                        && other.finished()
                        && levels().anyMatch(level -> other.at(level).probability() > 0))
                .min(Comparator.comparingDouble(trials.ranking()::error));
    }

    private TailResult verdict(Claim claim, Optional<Witness> opinion) {
        List<Estimate> allowed = new ArrayList<>();
        claim.tail.summary().estimates().forEach(found -> allowed.add(claim.check.allowFor(found, allowed.size())));
        List<Witness> others = witnesses(others(claim.trial), opinion);
        Verdict verdict = new Verdict(
                claim.tail.levels().all().side(),
                trials.problem().plainRuns(),
                others,
                claim.exact,
                basis(claim, others),
                Advice.of(trials.problem()));
        List<Witness> shown = witnesses(trials.done(), opinion);
        shown.addAll(trials.checks());
        TailResult.Evidence own = claim.tail.evidence();
        return claim.tail.with(
                verdict.on(allowed, thresholds()), new TailResult.Evidence(own.reason(), shown, own.sketches()));
    }

    /** A release's run keeps its verdict: there, any exact method that reached the event confirmed it, and none can now be run at length. */
    private BiasCheck.Basis basis(Claim claim, List<Witness> others) {
        boolean reached = levels().allMatch(level ->
                claim.tail.estimates().get(level).probability() == 0
                        || others.stream()
                                .anyMatch(other -> other.exact()
                                        && other.estimates().get(level).probability() > 0));
        return job.stages().inherited() && reached && claim.check.basis() == BiasCheck.Basis.NEEDS_SECOND_METHOD
                ? BiasCheck.Basis.VOUCHED
                : claim.check.basis();
    }

    /** The trial to run again, if one found much more than the answer. One that knows all routes is the surest to find it again. */
    private Optional<Trial> dissenter(Claim claim) {
        List<Trial> others =
                claim.check.basis() == BiasCheck.Basis.PLAIN_RUNS ? List.of() : rivals(claim.trial, claim.exact);
        List<Estimate> answer = claim.tail.estimates();
        ToDoubleFunction<Trial> excess =
                trial -> levels().filter(level -> answer.get(level).reliable())
                        .mapToDouble(level -> Ranking.discounted(trial.at(level))
                                / answer.get(level).probability())
                        .max()
                        .orElse(0);
        boolean informed =
                claim.trial.filter(own -> own.sampler().knowsAllRoutes()).isPresent();
        List<Trial> knowing = others.stream()
                .filter(trial -> trial.sampler().knowsAllRoutes() && !informed)
                .toList();
        return others.stream()
                .filter(trial -> excess.applyAsDouble(trial) > MUCH)
                .max(Comparator.comparingDouble(excess))
                .map(highest -> trials.ranking().best(knowing).orElse(highest));
    }

    /**
     * A sound run that finds much more, by twice its own error, is evidence. So are two rough ones, if their excesses
     * together are implausible.
     */
    private TailResult against(TailResult judged, Trial dissenter, Optional<Witness> opinion) {
        List<Estimate> estimates = new ArrayList<>(judged.summary().estimates());
        for (int level = 0; level < thresholds(); level++) {
            Estimate own = estimates.get(level);
            Estimate other = opinion.isPresent() ? opinion.get().estimates().get(level) : dissenter.at(level);
            double excess = Ranking.discounted(other) / own.probability();
            double earlier = opinion.isPresent() ? Ranking.discounted(dissenter.at(level)) / own.probability() : 1;
            boolean beyond = Verdict.sound(other)
                    && StrictMath.log(other.probability() / own.probability()) > SURPRISE * Verdict.error(other);
            if (own.reliable() && excess > MUCH && (beyond || excess * earlier > Verdict.IMPLAUSIBLE)) {
                String reason = (opinion.isPresent()
                                ? "a trial found much more, and a longer run"
                                : "a trial that the budget left no room to repeat")
                        + " gave " + Numbers.brief(other.probability() / own.probability())
                        + " times as much, so this method probably misses a route to the event; "
                        + Advice.of(trials.problem()).onDisagreement();
                estimates.set(level, own.doubted(DoubtCode.MISSED_ROUTE, reason));
            }
        }
        return judged.with(estimates, judged.evidence());
    }

    private List<Trial> others(Optional<Trial> chosen) {
        return trials.done().stream()
                .filter(trial -> !chosen.equals(Optional.of(trial)))
                .toList();
    }

    /** The other trials that are no less exact. */
    private List<Trial> rivals(Optional<Trial> chosen, boolean exact) {
        return others(chosen).stream()
                .filter(trial -> trial.sampler().exact() || !exact)
                .toList();
    }

    private List<Witness> witnesses(List<Trial> some, Optional<Witness> opinion) {
        List<Witness> all = new ArrayList<>();
        some.forEach(trial -> trial.witness(thresholds()).ifPresent(all::add));
        opinion.ifPresent(all::add);
        return all;
    }

    private static double least(Estimate trial) {
        return trial.probability() > 0 ? trial.probability() * StrictMath.exp(-SURPRISE * Verdict.error(trial)) : 0;
    }

    private int thresholds() {
        return trials.problem().event().thresholds().size();
    }

    private IntStream levels() {
        return IntStream.range(0, thresholds());
    }
}
