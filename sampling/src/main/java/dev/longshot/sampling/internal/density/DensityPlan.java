package dev.longshot.sampling.internal.density;

import dev.longshot.dynamics.AdditiveNoise;
import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Estimate.DoubtCode;
import dev.longshot.sampling.HybridMonteCarlo;
import dev.longshot.sampling.Instanton;
import dev.longshot.sampling.InstantonSampling;
import dev.longshot.sampling.Instantons;
import dev.longshot.sampling.Reweighted;
import dev.longshot.sampling.Window;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.choice.Candidate;
import dev.longshot.sampling.internal.choice.MethodSelector;
import dev.longshot.sampling.internal.choice.Outcome;
import dev.longshot.sampling.internal.choice.Verdict;
import dev.longshot.sampling.internal.draws.MixtureCandidate;
import dev.longshot.sampling.internal.draws.SubsetCandidate;
import dev.longshot.sampling.internal.horizon.HorizonProblem;
import dev.longshot.sampling.internal.horizon.SplittingCandidate;
import dev.longshot.sampling.internal.horizon.WeightedEnsembleCandidate;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.plan.BiasCheck;
import dev.longshot.sampling.internal.plan.Budget;
import dev.longshot.sampling.internal.plan.Cost;
import dev.longshot.sampling.internal.plan.Effort;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.Memory;
import dev.longshot.sampling.internal.plan.Plan;
import dev.longshot.sampling.internal.plan.Stage;
import dev.longshot.sampling.internal.plan.StageHandle;
import dev.longshot.sampling.internal.plan.TailResult;
import dev.longshot.sampling.internal.plan.Witness;
import dev.longshot.sampling.internal.problem.PosedProblem;
import dev.longshot.sampling.internal.problem.Request;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The stages of a run by instantons or Hybrid Monte Carlo, with their costs. */
public final class DensityPlan {
    public static final String DIRECT = "direct";
    public static final String HYBRID = "hmc";
    public static final String INSTANTON = "instanton";

    /** Bins share an instanton while they are within this many standard deviations of each other. */
    private static final double SHARED_DEPTH = 0.5;

    /** Values on the way to each threshold, which give a ladder of chains its rungs. */
    private static final int WAYPOINTS = 12;

    /** A comparison contradicts the answer beyond this many standard errors. With a hundred bins, 1 run in 150 is falsely alarmed. */
    private static final double CONTRADICTION = 4;

    /** What an instanton takes where the search goes smoothly, in trajectories. */
    private static final int USUAL_SEARCH = 80;
    /** Two passes, each of up to 15 searches for two ways and one for a new way, of 1,500 gradients; and the curvatures. */
    private static final int LONGEST_SEARCH = 2 * ((2 * 15 + 1) * 1_500 + 2 * 13) * 2;
    /** The instantons that are sampled, or the chains that are run, for a density that spans some six deviations. */
    private static final int USUAL_GROUPS = 14;

    private static final int USUAL_CHAINS = 7;
    /** The share of the budget for the tails, by a mixture about every route. */
    private static final double MIXTURE_SHARE = 0.2;
    /** The most that this takes where it is only a check, in trajectories. */
    private static final long LARGEST_WITNESS = 20_000;
    /** Bins nearer to the centre than this many deviations hardly depend on a rare route. */
    private static final double BULK = 2;
    /** The fewest samples that a chain can be cut into blocks with. */
    private static final int FEWEST_SAMPLES = 40;

    private final Estimation job;
    private final DensitySettings plan;
    private final AdditiveNoise system;
    private final Optional<Supplier<TailResult>> mixture;
    private final Optional<Bins> given;
    private final Supplier<Bins> bins;
    private final Supplier<List<Window>> windows;

    private DensityPlan(Estimation job, DensitySettings plan) {
        this.job = job;
        this.plan = plan;
        system = (AdditiveNoise) job.simulator();
        long whole = plan.budget()
                .replicates()
                .map(count -> USUAL_GROUPS
                        * Long.highestOneBit((long) count * plan.budget().particles()))
                .orElse(plan.budget().trajectories());
        mixture =
                plan.routes() != DensitySettings.Routes.SEARCHED || job.asked().isEmpty()
                        ? Optional.empty()
                        : mixtureWithin(
                                job,
                                Math.min(
                                        Math.round(MIXTURE_SHARE * (double) whole),
                                        mixtureAnswers() ? Long.MAX_VALUE : LARGEST_WITNESS));
        given = Bins.given(job, plan);
        bins = given.isPresent() ? given::orElseThrow : Bins.fromPilot(job, plan);
        windows = job.plan().then(() -> {
            List<Window> all = Stream.concat(
                            bins.get().windows().stream(),
                            job.asked().stream()
                                    .flatMap(event -> event.thresholds().stream()
                                            .map(threshold -> Window.tail(event.side(), threshold))))
                    .toList();
            Memory.require(plan.key(), 2.0 * all.size() * system.noiseLength());
            return all;
        });
    }

    /** The mixture as the first part of the plan, within this many trajectories; nothing if those are too few. */
    private static Optional<Supplier<TailResult>> mixtureWithin(Estimation job, long trajectories) {
        PosedProblem tails = new HorizonProblem(
                job,
                new Request(
                        Effort.of(trajectories, job.setting("estimator.budget")), Optional.of(MixtureCandidate.TYPE)));
        if (!tails.policy().affordsTrials() || !tails.searchable()) {
            return Optional.empty();
        }
        List<Candidate> methods = List.of(
                new MixtureCandidate(),
                new SubsetCandidate(),
                new SplittingCandidate(),
                new WeightedEnsembleCandidate());
        Supplier<Outcome> found = new MethodSelector(tails, methods).planPart("tails");
        return Optional.of(() -> found.get().tail());
    }

    /** Adds the stages to the plan. The system must be an {@link AdditiveNoise}. */
    public static Supplier<Densities> of(Estimation job, DensitySettings settings) {
        return new DensityPlan(job, settings).stages();
    }

    private Supplier<Densities> stages() {
        Plan steps = job.plan();
        int thresholds = job.asked().map(event -> event.thresholds().size()).orElse(0);
        Cost count = given.map(known -> Cost.of(known.centres().size()))
                .orElseGet(() -> Bins.count(plan))
                .plus(Cost.of(thresholds));
        Cost search = Cost.upTo(USUAL_SEARCH, LONGEST_SEARCH, "how many iterations the instantons need");
        Supplier<List<Instanton>> instantons = job.stage(
                "instantons",
                count.times(search),
                "one for each bin and threshold",
                stage -> instantons(stage, system, values()));
        Supplier<List<Densities.Refined>> refinements =
                !plan.refine() || system.refined().isEmpty()
                        ? List::of
                        : job.stage(
                                "refinement",
                                search.times(2 * (2 + thresholds)),
                                "some again with half the time step",
                                stage -> refinements(stage, instantons.get()));
        List<Supplier<Densities.Series>> comparisons = new ArrayList<>();
        if (plan.direct() > 0) {
            comparisons.add(
                    job.stage(DIRECT, Cost.of((double) plan.direct()), "direct simulation, as a check", this::direct));
        }
        Supplier<List<Instanton>> ladder = !plan.hybrid() && plan.hmc() == 0
                ? List::of
                : job.stage(
                        "waypoints",
                        Cost.upTo(0, 2 * WAYPOINTS, "whether the chains need rungs outside the range")
                                .times(search),
                        "instantons between the range and a threshold beyond it",
                        stage -> ladder(stage, instantons.get()));
        Cost groups = Cost.upTo(
                Math.min(count.expected(), plan.hybrid() ? USUAL_CHAINS : USUAL_GROUPS),
                count.most() + (plan.hybrid() ? 2 * WAYPOINTS : 0),
                plan.hybrid() ? "how many chains span the range" : "how many instantons are sampled");
        // Each chain starts with one gradient.
        double starts = 2 * (count.most() + 2 * WAYPOINTS);
        if (plan.hmc() > 0) {
            comparisons.add(job.stage(
                    HYBRID,
                    Cost.upTo((double) plan.hmc(), plan.hmc() + starts, "how many chains span the range"),
                    "Hybrid Monte Carlo, as a check",
                    stage -> new Densities.Series(
                            HYBRID,
                            hybrid(
                                    stage,
                                    ladder.get(),
                                    plan.hmc()
                                            / HybridMonteCarlo.RUNS_PER_SAMPLE
                                            / ladder.get().size()))));
        }
        Cost each = groups.times(plan.budget().particles() * (plan.hybrid() ? HybridMonteCarlo.RUNS_PER_SAMPLE : 1));
        int expected = plan.budget().plan(steps, Cost.NONE, each, plan.hybrid() ? starts : 0);
        Cost all = each.times(expected);
        Supplier<Reweighted> answer = job.stage(
                Stage.ESTIMATE,
                new Cost(all.expected(), all.most() + (plan.hybrid() ? starts : 0), all.unknowns()),
                plan.hybrid() ? "the chains" : "runs around the instantons",
                stage -> plan.hybrid() ? chains(stage, ladder.get()) : aroundInstantons(stage, instantons.get()));
        return steps.then(() -> checked(
                answer.get(), comparisons.stream().map(Supplier::get).toList(), instantons.get(), refinements.get()));
    }

    private List<Double> values() {
        return windows.get().stream().map(Window::label).toList();
    }

    private Densities.Series direct(StageHandle stage) {
        int replicates = (int) Math.ceil(plan.direct() / 1e6);
        return new Densities.Series(
                DIRECT,
                sampled(
                                stage,
                                List.of(plan.direct()),
                                plan.direct(),
                                workers -> new InstantonSampling(
                                                system, (int) (plan.direct() / replicates), replicates, workers)
                                        .around(Instanton.none(system), windows.get(), job.seed(DIRECT)))
                        .result()
                        .value());
    }

    private Reweighted chains(StageHandle stage, List<Instanton> ladder) {
        double runsEach = ladder.size() * HybridMonteCarlo.RUNS_PER_SAMPLE;
        Budget budget = plan.budget().fitted(job, job.spent(), runsEach, FEWEST_SAMPLES);
        return hybrid(
                stage,
                ladder,
                (double) budget.particles() * budget.resolve(job, job.spent(), budget.particles() * runsEach));
    }

    /** A mixture knows nothing of a system's images, which make one run serve for many. */
    private boolean mixtureAnswers() {
        return !plan.hybrid() && system.imageObservables(system.start(Seed.of(0))).length == 1;
    }

    private Densities checked(
            Reweighted answer,
            List<Densities.Series> comparisons,
            List<Instanton> instantons,
            List<Densities.Refined> refinements) {
        int count = bins.get().centres().size();
        List<Estimate> checked =
                new ArrayList<>(IntStream.range(0, answer.estimates().size())
                        .mapToObj(i -> against(answer.estimates().get(i), comparisons, i))
                        .toList());
        List<Estimate> own = List.copyOf(checked.subList(count, checked.size()));
        Optional<TailResult> routes = mixture.map(Supplier::get);
        List<Witness> witnesses = new ArrayList<>(
                routes.map(found -> found.evidence().witnesses()).orElse(List.of()));
        comparisons.forEach(other -> witnesses.add(
                new Witness(other.name(), true, other.found().estimates().subList(count, checked.size()), 0)));
        boolean missed = routes.isPresent()
                && IntStream.range(0, own.size())
                        .anyMatch(i -> routes.get().estimates().get(i).reliable()
                                && Verdict.exceeds(routes.get().estimates().get(i), own.get(i)));
        // Replicates that the user counted stay the answer, unless they fall short.
        Optional<TailResult> better = routes.filter(found -> mixtureAnswers()
                && (missed
                        || (plan.budget().replicates().isEmpty()
                                && found.estimates().stream().anyMatch(Estimate::reliable))));
        List<Estimate> tails = own;
        if (better.isPresent()) {
            witnesses.add(new Witness("instantons followed from the unforced run", true, own, 0));
            tails = IntStream.range(0, own.size())
                    .mapToObj(i -> against(better.get().estimates().get(i), own.get(i)))
                    .toList();
        } else if (plan.routes() != DensitySettings.Routes.NONE && !own.isEmpty()) {
            routes.ifPresent(found -> witnesses.add(new Witness("mixture, in full", true, found.estimates(), 0)));
            tails = new Verdict(
                            job.event().side(),
                            routes.flatMap(found -> found.checks().pilot()),
                            witnesses,
                            true,
                            BiasCheck.Basis.NEEDS_SECOND_METHOD)
                    .on(own, own.size());
        }
        for (int i = 0; i < checked.size(); i++) {
            if (i >= count) {
                checked.set(i, tails.get(i - count));
            } else if (missed && job.event().side().sign() * instantons.get(i).depth() > BULK) {
                checked.set(
                        i,
                        checked.get(i)
                                .doubted(
                                        DoubtCode.MISSED_ROUTE,
                                        "its instanton misses a route that a search from many starts found at a threshold; ask for thresholds here, in place of the density"));
            }
        }
        Densities.Series first = new Densities.Series(
                plan.hybrid() ? HYBRID : INSTANTON,
                new Reweighted(
                        checked,
                        answer.replicates(),
                        answer.blowUps(),
                        answer.steps()
                                + better.map(found -> found.summary().steps()).orElse(0L)));
        return new Densities(
                bins.get(),
                instantons,
                Stream.concat(Stream.of(first), comparisons.stream()).toList(),
                refinements,
                better.map(found -> found.summary().replicates())
                        .orElseGet(() -> Arrays.stream(answer.replicates())
                                .map(row -> Arrays.copyOfRange(row, count, row.length))
                                .toArray(double[][]::new)),
                witnesses);
    }

    private static Estimate against(Estimate mixed, Estimate followed) {
        return followed.reliable() && Verdict.exceeds(followed, mixed)
                ? mixed.doubted(
                        DoubtCode.MISSED_ROUTE,
                        "the instanton that was followed from the unforced run gave more, so the mixture misses a route; raise the budget")
                : mixed;
    }

    private List<Instanton> instantons(StageHandle stage, AdditiveNoise of, List<Double> at) {
        return List.of(stage.reporting(Set.copyOf(at).size())
                .result(Instanton[].class, List.of(job.fingerprint(), at), (seed, workers) -> {
                    Instantons solver = new Instantons(of, workers);
                    return new Stage.Done<>(solver.solve(at).toArray(Instanton[]::new), solver.steps());
                })
                .value());
    }

    /** The schemes are of first order, so the action's whole error is twice its change on halving the step. */
    private List<Densities.Refined> refinements(StageHandle stage, List<Instanton> instantons) {
        List<Instanton> checked = IntStream.range(0, instantons.size())
                .filter(i -> i == 0 || i >= bins.get().centres().size() - 1)
                .mapToObj(instantons::get)
                .collect(Collectors.toMap(Instanton::value, one -> one, (one, same) -> one, TreeMap::new))
                .values()
                .stream()
                .toList();
        return system.refined()
                .map(finer -> {
                    List<Instanton> fine = instantons(
                            stage, finer, checked.stream().map(Instanton::value).toList());
                    return IntStream.range(0, fine.size())
                            .mapToObj(i -> {
                                Instanton own = checked.get(i);
                                boolean known = own.converged() && fine.get(i).converged();
                                return new Densities.Refined(
                                        own.value(),
                                        own.action(),
                                        known ? fine.get(i).action() : null,
                                        known
                                                ? Math.exp(2
                                                        * (own.action()
                                                                - fine.get(i).action()))
                                                : null);
                            })
                            .toList();
                })
                .orElse(List.of());
    }

    /** A threshold may lie far outside the density's range, with no instanton on the way there. */
    private List<Instanton> ladder(StageHandle stage, List<Instanton> instantons) {
        double rest = Instanton.none(system).value();
        List<Double> between = Stream.of(Collections.min(values()), Collections.max(values()))
                .flatMap(end -> IntStream.range(1, WAYPOINTS).mapToObj(i -> rest + (end - rest) * i / WAYPOINTS))
                .filter(value -> value < bins.get().centres().get(0)
                        || value > bins.get().centres().get(bins.get().centres().size() - 1))
                .toList();
        return HybridMonteCarlo.ladder(
                system,
                between.isEmpty()
                        ? instantons
                        : Stream.concat(instantons.stream(), instantons(stage, system, between).stream())
                                .toList());
    }

    private Reweighted hybrid(StageHandle stage, List<Instanton> ladder, double wanted) {
        int samples = (int) Math.min(100_000_000, wanted);
        plan.budget().key().blame("raise the budget", () -> new HybridMonteCarlo(system, samples, Workers.of(1)));
        return sampled(
                        stage,
                        List.of(HYBRID, samples),
                        Math.round(samples * HybridMonteCarlo.RUNS_PER_SAMPLE * ladder.size()),
                        workers -> new HybridMonteCarlo(system, samples, workers)
                                .estimate(ladder, windows.get(), job.seed(HYBRID)))
                .result()
                .value();
    }

    private Reweighted aroundInstantons(StageHandle stage, List<Instanton> instantons) {
        int count = bins.get().centres().size();
        List<Integer> starts = new ArrayList<>();
        for (int i = 0; i < instantons.size(); i++) {
            Instanton first = instantons.get(starts.isEmpty() ? 0 : starts.get(starts.size() - 1));
            if (i == 0
                    || i >= count
                    || first.converged() != instantons.get(i).converged()
                    || Math.abs(instantons.get(i).depth() - first.depth()) > SHARED_DEPTH) {
                starts.add(i);
            }
        }
        int groups = starts.size();
        starts.add(instantons.size());
        Budget budget = plan.budget().fitted(job, job.spent(), groups, 1);
        int particles = budget.particles();
        return job.stages()
                .replicated(
                        budget.resolve(job, job.spent(), (double) particles * groups),
                        replicates -> sampled(
                                        stage,
                                        List.of("instanton", particles, replicates),
                                        (long) groups * particles * replicates,
                                        workers -> around(
                                                new InstantonSampling(system, particles, replicates, workers),
                                                instantons,
                                                starts))
                                .growing(List.of(job.fingerprint(), job.seed(), windows.get(), particles, starts)));
    }

    /** @param starts the index of the first instanton of each group, and then the end of the last */
    private Reweighted around(InstantonSampling sampling, List<Instanton> instantons, List<Integer> starts) {
        List<InstantonSampling.Aim> aims = new ArrayList<>();
        for (int group = 0; group + 1 < starts.size(); group++) {
            int from = starts.get(group);
            int to = starts.get(group + 1);
            Seed seed = job.seed(Stage.ESTIMATE).child(group);
            aims.add(
                    from < bins.get().centres().size()
                            ? new InstantonSampling.Aim(
                                    instantons.get((from + to - 1) / 2),
                                    windows.get().subList(from, to),
                                    seed)
                            : sampling.tailAim(instantons.get(from), job.event().side(), seed));
        }
        List<Reweighted> parts = sampling.around(aims);
        return new Reweighted(
                parts.stream().flatMap(part -> part.estimates().stream()).toList(),
                IntStream.range(0, parts.get(0).replicates().length)
                        .mapToObj(r -> parts.stream()
                                .flatMapToDouble(part -> Arrays.stream(part.replicates()[r]))
                                .toArray())
                        .toArray(double[][]::new),
                parts.stream().mapToLong(Reweighted::blowUps).sum(),
                parts.stream().mapToLong(Reweighted::steps).sum());
    }

    private Stage<Reweighted> sampled(
            StageHandle stage, List<Object> settings, long runs, Function<Workers, Reweighted> sampling) {
        return stage.reporting((double) runs * system.steps())
                .of(
                        Reweighted.class,
                        List.of(job.fingerprint(), job.seed(), windows.get(), settings),
                        (seed, workers) -> {
                            Reweighted found = sampling.apply(workers);
                            return new Stage.Done<>(found, found.steps());
                        });
    }

    private static Estimate against(Estimate estimate, List<Densities.Series> comparisons, int index) {
        for (Densities.Series method : comparisons) {
            Estimate other = method.found().estimates().get(index);
            if (other.reliable()
                    && Math.abs(other.probability() - estimate.probability())
                            > CONTRADICTION * Math.hypot(other.standardError(), estimate.standardError())) {
                return estimate.doubted(
                        DoubtCode.MISSED_ROUTE,
                        "the method '" + method.name() + "' gave "
                                + Numbers.brief(other.probability() / estimate.probability())
                                + " times as much, so there may be another way to this value, which the instanton misses; leave estimator.type out, to have every route sought");
            }
        }
        return estimate;
    }
}
