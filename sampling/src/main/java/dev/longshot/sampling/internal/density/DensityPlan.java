package dev.longshot.sampling.internal.density;

import dev.longshot.dynamics.AdditiveNoise;
import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Estimate.DoubtCode;
import dev.longshot.sampling.Histories;
import dev.longshot.sampling.HybridMonteCarlo;
import dev.longshot.sampling.Instanton;
import dev.longshot.sampling.InstantonSampling;
import dev.longshot.sampling.Instantons;
import dev.longshot.sampling.Reweighted;
import dev.longshot.sampling.Window;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.choice.Advice;
import dev.longshot.sampling.internal.choice.Candidate;
import dev.longshot.sampling.internal.choice.MethodSelector;
import dev.longshot.sampling.internal.choice.Outcome;
import dev.longshot.sampling.internal.choice.Verdict;
import dev.longshot.sampling.internal.draws.CauseCandidate;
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
import dev.longshot.sampling.internal.plan.Stage;
import dev.longshot.sampling.internal.plan.StageHandle;
import dev.longshot.sampling.internal.plan.TailResult;
import dev.longshot.sampling.internal.plan.Witness;
import dev.longshot.sampling.internal.problem.PosedProblem;
import dev.longshot.sampling.internal.problem.ProblemKind;
import dev.longshot.sampling.internal.problem.Request;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Supplier;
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

    private static final String BIN_MISSES_ROUTE =
            "its instanton misses a route that a search from many starts found at a threshold; ask for thresholds here, in place of the density";

    private final Estimation job;
    private final DensitySettings settings;
    private final Budget budget;
    private final AdditiveNoise system;

    /** About the trajectories of the whole run. */
    private final long whole;

    private final Optional<Supplier<TailResult>> mixture;
    private final Optional<Bins> given;
    private final Supplier<Bins> bins;
    private final Supplier<List<Window>> windows;

    private DensityPlan(Estimation job, DensitySettings settings) {
        this.job = job;
        this.settings = settings;
        budget = settings.budget();
        system = (AdditiveNoise) job.simulator();
        whole = budget.replicates()
                .map(count -> USUAL_GROUPS * Long.highestOneBit((long) count * budget.particles()))
                .orElse(budget.trajectories());
        boolean searched = settings.routes() == DensitySettings.Routes.SEARCHED
                && job.asked().isPresent();
        mixture = searched ? planMixture(Math.round(MIXTURE_SHARE * (double) whole)) : Optional.empty();
        given = Bins.given(job, settings);
        bins = given.isPresent() ? given::orElseThrow : Bins.fromPilot(job, settings);
        windows = job.plan().then(() -> {
            List<Window> all = new ArrayList<>(bins.get().windows());
            job.asked()
                    .ifPresent(event -> event.thresholds().forEach(level -> all.add(Window.tail(event.side(), level))));
            Memory.require(settings.key(), 2.0 * all.size() * system.noiseLength());
            return List.copyOf(all);
        });
    }

    /** The mixture as the first part of the plan, within its share of the trajectories; nothing if those are too few. */
    private Optional<Supplier<TailResult>> planMixture(long share) {
        long trajectories = mixtureAnswers() ? share : Math.min(share, LARGEST_WITNESS);
        Effort effort = Effort.of(trajectories, job.setting("estimator.budget"));
        PosedProblem tails = new HorizonProblem(job, new Request(effort, Optional.of(MixtureCandidate.TYPE)));
        if (!tails.policy().affordsTrials() || !tails.searchable()) {
            return Optional.empty();
        }
        List<Candidate> methods = List.of(
                new MixtureCandidate(),
                new CauseCandidate(),
                new SubsetCandidate(ProblemKind.HORIZON),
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
        int thresholds = job.asked().map(event -> event.thresholds().size()).orElse(0);
        Cost count = given.map(known -> Cost.of(known.centres().size()))
                .orElseGet(() -> Bins.count(settings))
                .plus(Cost.of(thresholds));
        Cost search = Cost.upTo(USUAL_SEARCH, LONGEST_SEARCH, "how many iterations the instantons need");
        Supplier<List<Instanton>> instantons = job.stage(
                "instantons",
                count.times(search),
                "one for each bin and threshold",
                stage -> instantons(stage, system, values()));
        Supplier<List<Densities.Refined>> refinements =
                !settings.refine() || system.refined().isEmpty()
                        ? List::of
                        : job.stage(
                                "refinement",
                                search.times(2 * (2 + thresholds)),
                                "some again with half the time step",
                                stage -> refinements(stage, instantons.get()));
        planPaths(instantons);
        List<Supplier<Densities.Series>> comparisons = new ArrayList<>();
        if (settings.direct() > 0) {
            comparisons.add(job.stage(
                    DIRECT, Cost.of((double) settings.direct()), "direct simulation, as a check", this::direct));
        }
        Supplier<List<Instanton>> ladder = !settings.hybrid() && settings.hmc() == 0
                ? List::of
                : job.stage(
                        "waypoints",
                        Cost.upTo(0, 2 * WAYPOINTS, "whether the chains need rungs outside the range")
                                .times(search),
                        "instantons between the range and a threshold beyond it",
                        stage -> ladder(stage, instantons.get()));
        Cost groups = Cost.upTo(
                Math.min(count.expected(), settings.hybrid() ? USUAL_CHAINS : USUAL_GROUPS),
                count.most() + (settings.hybrid() ? 2 * WAYPOINTS : 0),
                settings.hybrid() ? "how many chains span the range" : "how many instantons are sampled");
        // Each chain starts with one gradient.
        double starts = 2 * (count.most() + 2 * WAYPOINTS);
        if (settings.hmc() > 0) {
            comparisons.add(job.stage(
                    HYBRID,
                    Cost.upTo((double) settings.hmc(), settings.hmc() + starts, "how many chains span the range"),
                    "Hybrid Monte Carlo, as a check",
                    stage -> hybridCheck(stage, ladder.get())));
        }
        Cost each = groups.times(budget.particles() * (settings.hybrid() ? HybridMonteCarlo.RUNS_PER_SAMPLE : 1));
        int expected = budget.plan(job.plan(), Cost.NONE, each, settings.hybrid() ? starts : 0);
        Cost all = each.times(expected);
        Supplier<Reweighted> answer = job.stage(
                Stage.ESTIMATE,
                new Cost(all.expected(), all.most() + (settings.hybrid() ? starts : 0), all.unknowns()),
                settings.hybrid() ? "the chains" : "runs around the instantons",
                stage -> settings.hybrid() ? chains(stage, ladder.get()) : aroundInstantons(stage, instantons.get()));
        return job.plan().then(() -> {
            List<Densities.Series> others =
                    comparisons.stream().map(Supplier::get).toList();
            return checked(answer.get(), others, instantons.get(), refinements.get());
        });
    }

    private void planPaths(Supplier<List<Instanton>> instantons) {
        job.keeping()
                .map(keeping -> keeping.replays((double) whole, 1))
                .filter(runs -> runs > 0)
                .ifPresent(runs -> job.stage(Stage.PATHS, Cost.of(runs), "runs whose paths are kept", stage -> {
                    List<Instanton> tails = instantons
                            .get()
                            .subList(
                                    bins.get().centres().size(),
                                    instantons.get().size());
                    return stage.result(
                            Long.class, List.of(job.fingerprint(), job.seed(), values(), runs), (seed, workers) -> {
                                long steps = InstantonPaths.record(system, tails, runs, seed, workers);
                                return new Stage.Done<>(steps, steps);
                            });
                }));
    }

    private List<Double> values() {
        return windows.get().stream().map(Window::label).toList();
    }

    private Densities.Series direct(StageHandle stage) {
        int replicates = (int) Math.ceil(settings.direct() / 1e6);
        Stage<Reweighted> runs = sampled(stage, List.of(settings.direct()), settings.direct(), workers -> {
            InstantonSampling sampling =
                    new InstantonSampling(system, (int) (settings.direct() / replicates), replicates, workers);
            return sampling.around(Instanton.none(system), windows.get(), job.seed(DIRECT));
        });
        return new Densities.Series(DIRECT, runs.result().value());
    }

    private Densities.Series hybridCheck(StageHandle stage, List<Instanton> ladder) {
        return new Densities.Series(
                HYBRID, hybrid(stage, ladder, settings.hmc() / HybridMonteCarlo.RUNS_PER_SAMPLE / ladder.size()));
    }

    private Reweighted chains(StageHandle stage, List<Instanton> ladder) {
        double runsEach = ladder.size() * HybridMonteCarlo.RUNS_PER_SAMPLE;
        Budget fitted = budget.fitted(job, job.spent(), runsEach, FEWEST_SAMPLES);
        int replicates = fitted.resolve(job, job.spent(), fitted.particles() * runsEach);
        return hybrid(stage, ladder, (double) fitted.particles() * replicates);
    }

    /** A mixture knows nothing of a system's images, which make one run serve for many. */
    private boolean mixtureAnswers() {
        return !settings.hybrid() && system.imageObservables(system.start(Seed.of(0))).length == 1;
    }

    private Densities checked(
            Reweighted answer,
            List<Densities.Series> comparisons,
            List<Instanton> instantons,
            List<Densities.Refined> refinements) {
        int count = bins.get().centres().size();
        List<Estimate> checked = IntStream.range(0, answer.estimates().size())
                .mapToObj(i -> against(answer.estimates().get(i), comparisons, i))
                .toList();
        List<Estimate> own = checked.subList(count, checked.size());
        Optional<TailResult> routes = mixture.map(Supplier::get).map(found -> confirmed(found, own));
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
                        || (budget.replicates().isEmpty()
                                && found.estimates().stream().anyMatch(Estimate::reliable))));
        List<Estimate> tails = own;
        if (better.isPresent()) {
            witnesses.add(new Witness("instantons followed from the unforced run", true, own, 0));
            tails = IntStream.range(0, own.size())
                    .mapToObj(i -> against(better.get().estimates().get(i), own.get(i)))
                    .toList();
        } else if (settings.routes() != DensitySettings.Routes.NONE && !own.isEmpty()) {
            routes.ifPresent(found -> witnesses.add(new Witness("mixture, in full", true, found.estimates(), 0)));
            Optional<Histories> pilot = routes.flatMap(found -> found.checks().pilot());
            Verdict verdict = new Verdict(
                    job.event().side(), pilot, witnesses, true, BiasCheck.Basis.NEEDS_SECOND_METHOD, Advice.NAMED);
            tails = verdict.on(own, own.size());
        }
        List<Estimate> estimates = new ArrayList<>();
        for (int i = 0; i < count; i++) {
            boolean suspect =
                    missed && job.event().side().sign() * instantons.get(i).depth() > BULK;
            estimates.add(suspect ? checked.get(i).doubted(DoubtCode.MISSED_ROUTE, BIN_MISSES_ROUTE) : checked.get(i));
        }
        estimates.addAll(tails);
        long steps =
                answer.steps() + better.map(found -> found.summary().steps()).orElse(0L);
        Reweighted reweighted = new Reweighted(estimates, answer.replicates(), answer.blowUps(), steps);
        List<Densities.Series> methods = new ArrayList<>(comparisons);
        methods.add(0, new Densities.Series(settings.hybrid() ? HYBRID : INSTANTON, reweighted));
        double[][] tailReplicates = better.map(found -> found.summary().replicates())
                .orElseGet(() -> Arrays.stream(answer.replicates())
                        .map(row -> Arrays.copyOfRange(row, count, row.length))
                        .toArray(double[][]::new));
        return new Densities(bins.get(), instantons, methods, refinements, tailReplicates, witnesses);
    }

    /** The instantons are a second method for the mixture, where no trial was sound. */
    private static TailResult confirmed(TailResult mixed, List<Estimate> followed) {
        List<Estimate> all = new ArrayList<>(mixed.summary().estimates());
        IntStream.range(0, followed.size())
                .filter(i -> Verdict.sound(followed.get(i))
                        && all.get(i).doubtCodes().equals(List.of(DoubtCode.UNCONFIRMED.code())))
                .forEach(i -> all.set(i, all.get(i).withDoubts(List.of())));
        return mixed.with(all, mixed.evidence());
    }

    private static Estimate against(Estimate mixed, Estimate followed) {
        String doubt =
                "the instanton that was followed from the unforced run gave more, so the mixture misses a route; raise the budget";
        boolean missed = followed.reliable() && Verdict.exceeds(followed, mixed);
        return missed ? mixed.doubted(DoubtCode.MISSED_ROUTE, doubt) : mixed;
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
        Map<Double, Instanton> checked = new TreeMap<>();
        for (int i = 0; i < instantons.size(); i++) {
            if (i == 0 || i >= bins.get().centres().size() - 1) {
                checked.putIfAbsent(instantons.get(i).value(), instantons.get(i));
            }
        }
        List<Instanton> fine = instantons(stage, system.refined().orElseThrow(), List.copyOf(checked.keySet()));
        List<Densities.Refined> refinements = new ArrayList<>();
        for (Instanton own : checked.values()) {
            Instanton halved = fine.get(refinements.size());
            boolean known = own.converged() && halved.converged();
            Double factor = known ? Math.exp(2 * (own.action() - halved.action())) : null;
            refinements.add(new Densities.Refined(own.value(), own.action(), known ? halved.action() : null, factor));
        }
        return refinements;
    }

    /** A threshold may lie far outside the density's range, with no instanton on the way there. */
    private List<Instanton> ladder(StageHandle stage, List<Instanton> instantons) {
        double rest = Instanton.none(system).value();
        List<Double> centres = bins.get().centres();
        List<Double> between = Stream.of(Collections.min(values()), Collections.max(values()))
                .flatMap(end -> IntStream.range(1, WAYPOINTS).mapToObj(i -> rest + (end - rest) * i / WAYPOINTS))
                .filter(value -> value < centres.get(0) || value > centres.get(centres.size() - 1))
                .toList();
        List<Instanton> all = new ArrayList<>(instantons);
        all.addAll(between.isEmpty() ? List.of() : instantons(stage, system, between));
        return HybridMonteCarlo.ladder(system, all);
    }

    private Reweighted hybrid(StageHandle stage, List<Instanton> ladder, double wanted) {
        int samples = (int) Math.min(100_000_000, wanted);
        budget.key().blame("raise the budget", () -> new HybridMonteCarlo(system, samples, Workers.of(1)));
        long runs = Math.round(samples * HybridMonteCarlo.RUNS_PER_SAMPLE * ladder.size());
        Function<Workers, Reweighted> chains = workers ->
                new HybridMonteCarlo(system, samples, workers).estimate(ladder, windows.get(), job.seed(HYBRID));
        return sampled(stage, List.of(HYBRID, samples), runs, chains).result().value();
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
        Budget fitted = budget.fitted(job, job.spent(), groups, 1);
        int particles = fitted.particles();
        return job.stages().replicated(fitted.resolve(job, job.spent(), (double) particles * groups), replicates -> {
            Function<Workers, Reweighted> runs = workers ->
                    around(new InstantonSampling(system, particles, replicates, workers), instantons, starts);
            List<Object> sizes = List.of("instanton", particles, replicates);
            return sampled(stage, sizes, (long) groups * particles * replicates, runs)
                    .growing(List.of(job.fingerprint(), job.seed(), windows.get(), particles, starts));
        });
    }

    /** @param starts the index of the first instanton of each group, and then the end of the last */
    private Reweighted around(InstantonSampling sampling, List<Instanton> instantons, List<Integer> starts) {
        List<InstantonSampling.Aim> aims = new ArrayList<>();
        for (int group = 0; group + 1 < starts.size(); group++) {
            int from = starts.get(group);
            int to = starts.get(group + 1);
            Seed seed = job.seed(Stage.ESTIMATE).child(group);
            if (from < bins.get().centres().size()) {
                Instanton middle = instantons.get((from + to - 1) / 2);
                aims.add(new InstantonSampling.Aim(middle, windows.get().subList(from, to), seed));
            } else {
                aims.add(sampling.tailAim(instantons.get(from), job.event().side(), seed));
            }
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
            StageHandle stage, List<Object> sizes, long runs, Function<Workers, Reweighted> sampling) {
        List<Object> inputs = List.of(job.fingerprint(), job.seed(), windows.get(), sizes);
        return stage.reporting((double) runs * system.steps()).of(Reweighted.class, inputs, (seed, workers) -> {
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
