package dev.longshot.sampling.internal.along;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.internal.Draws;
import dev.longshot.dynamics.internal.replay.Replays;
import dev.longshot.sampling.Cloner;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Histories;
import dev.longshot.sampling.TimeScales;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.choice.Outcome;
import dev.longshot.sampling.internal.choice.Trials;
import dev.longshot.sampling.internal.plan.Cost;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.Lazy;
import dev.longshot.sampling.internal.plan.Levels;
import dev.longshot.sampling.internal.plan.OpaqueStates;
import dev.longshot.sampling.internal.plan.Pilot;
import dev.longshot.sampling.internal.plan.Stage;
import dev.longshot.sampling.internal.plan.StageHandle;
import dev.longshot.sampling.internal.plan.TailResult;
import dev.longshot.sampling.internal.problem.BudgetPolicy;
import dev.longshot.sampling.internal.problem.PerformanceFunction;
import dev.longshot.sampling.internal.problem.PosedProblem;
import dev.longshot.sampling.internal.problem.ProblemKind;
import dev.longshot.sampling.internal.problem.Proposal;
import dev.longshot.sampling.internal.problem.Request;
import dev.longshot.sampling.internal.problem.Sampler;
import dev.longshot.sampling.internal.splitting.Cloning;
import dev.longshot.sampling.internal.splitting.ShapedCloner;
import dev.longshot.sampling.internal.splitting.SplittingPlan;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A system, and an event along its path. */
public final class PathProblem extends PosedProblem {
    /** A level that this many plain runs reach is known to a tenth. */
    private static final int ANCHOR_RUNS = 100;

    /** The pilot has at least this many runs, and is not expected to cost more than the second number. */
    private static final int FEWEST_RUNS = 136;

    private static final int MOST_RUNS = 10_000;

    private final PathEvent event;
    private final PathOptions options;
    private final Pilot pilot;
    private final Supplier<Optional<Draws>> draws;
    private Optional<Supplier<PathPilot>> pathPilot = Optional.empty();
    private Optional<Supplier<PathRules>> rules = Optional.empty();
    private Supplier<Optional<Forgetting>> forgetting = Optional::empty;

    public PathProblem(Estimation job, Request request, PathEvent event, PathOptions options) {
        super(ProblemKind.PATH, job, request);
        this.event = event;
        this.options = options;
        pilot = new Pilot(
                job, new BudgetPolicy(ProblemKind.PATH, request.effort().trajectories()).stationarityPilot());
        draws = Lazy.of(() -> event.endless() ? Optional.empty() : Replays.of(job.simulator()));
    }

    /** The outcome, with the times and the paths that go with it. */
    public PathResult result(Outcome outcome) {
        PathSummary summary = (PathSummary) outcome.summary();
        List<Estimate> all = outcome.tail().summary().estimates();
        TailResult tail = forgetting
                .get()
                .map(found -> outcome.tail()
                        .with(
                                all.stream()
                                        .map(own -> found.judged(own, job().simulator()))
                                        .toList(),
                                outcome.tail().evidence()))
                .orElse(outcome.tail());
        List<Estimate> judged = tail.summary().estimates();
        List<String> warnings = new ArrayList<>(PathChecks.ofTimeStep(rules(), pathPilot(), summary, judged));
        if (outcome.sampler().filter(sampler -> !sampler.asRequested()).isPresent()) {
            warnings.add(
                    "no run reached the event, so no reaction coordinate could be learned, and the observable took its place");
        }
        return new PathResult(
                new TailResult(
                        tail.method(),
                        tail.levels(),
                        tail.summary(),
                        tail.particles(),
                        tail.checks(),
                        warnings,
                        tail.evidence()),
                IntStream.range(0, judged.size())
                        .mapToObj(level -> summary.timings()
                                .get(level)
                                .widened(summary.estimates().get(level), judged.get(level)))
                        .toList(),
                summary.paths(),
                summary.plainSteps() > 0 ? summary.plainSteps() : pathPilot().length(),
                Optional.ofNullable(summary.emulated()));
    }

    @Override
    public void planPilot(boolean trials) {
        Estimation job = job();
        if (event.returnTimes()) {
            pilot.need();
        }
        Supplier<Double> settled = job.plan()
                .then(() -> event.returnTimes() ? PathChecks.settled(job, event, pilot.scales(), pilot.settles()) : 0);
        double runs = Math.min(policy().pathPilot(), MOST_RUNS);
        pathPilot = Optional.of(job.stage(
                "plain-runs",
                Cost.upTo(Math.max(FEWEST_RUNS, runs), BudgetPolicy.PATIENCE * runs + 200, "how long the runs are"),
                "unselected runs, each until it ends",
                this::pilotRuns));
        rules = Optional.of(job.plan().then(() -> rules(anchored(), settled.get())));
        planForgetting();
        planEnsemble(trials);
    }

    /** Restart files have no variables to look at, and a mean's windows each begin as the first does. */
    private void planForgetting() {
        if (event.returnTimes()
                && event.kind() != PathEvent.Kind.MEAN
                && request().checked()
                && !job().opaque()
                && job().simulator().dimension() > 1
                && !job().stages().inherited()) {
            int runs = policy().forgetting();
            Supplier<Forgetting> found = job().stage(
                            "forgetting",
                            Cost.of(Forgetting.cost(runs)),
                            "whether runs forget every variable of their start",
                            stage -> stage.result(
                                            Forgetting.class,
                                            List.of(job().fingerprint(), job().seed(), runs),
                                            (seed, workers) -> Forgetting.of(job().simulator(), runs, seed, workers))
                                    .value());
            forgetting = () -> Optional.of(found.get());
        }
    }

    @Override
    public void planWithoutPilot() {
        adopt(() -> PathPilot.none(job().steps()), Optional::empty);
        planEnsemble(false);
    }

    /** The trials ask whether a system is chaotic, and a splitter shapes its clones by the same runs unless it was given their noise. */
    private void planEnsemble(boolean trials) {
        if (job().deterministicArrays()
                && (request().checked()
                        ? trials
                        : namesSplitter() && options.noise().isEmpty())) {
            pilot.needEnsemble();
        }
    }

    private boolean namesSplitter() {
        return request().names(AdaptiveMultilevelSplitting.TYPE) || request().names(SplittingPlan.TYPE);
    }

    /**
     * Takes plain runs that another plan makes, in place of its own.
     *
     * @param scales those of the observable, if they were measured
     */
    public void adopt(Supplier<PathPilot> runs, Supplier<Optional<TimeScales>> scales) {
        pathPilot = Optional.of(runs);
        rules = Optional.of(job().plan().then(() -> {
            boolean seen = runs.get().heights().length > 0;
            if (seen) {
                PathChecks.requireFairStart(job(), rules(Levels.bare(event()), 0), runs.get());
            }
            double settled = !event.returnTimes()
                    ? 0
                    : scales.get()
                            .map(found -> PathChecks.settled(
                                    job(),
                                    event,
                                    found,
                                    found.transientTime() <= Pilot.LATEST_STATIONARY * job().horizon()))
                            .orElseGet(() -> PathChecks.earliest(job(), event));
            return rules(seen && event.reach().isEmpty() ? leading() : Levels.bare(event()), settled);
        }));
        planForgetting();
    }

    /** Its rules with a level that no run reaches, so that each goes as far as it can. */
    public PathRules unending(boolean falls) {
        Event never = new Event(event().side(), List.of(event().side().sign() * Double.MAX_VALUE));
        return new PathRules(
                job().simulator(),
                falls ? event : event.withoutMisses(),
                Levels.bare(never),
                0,
                job().setting("event.before"));
    }

    @Override
    public List<Object> identity() {
        return List.of(job().fingerprint(), job().seed(), rules().identity());
    }

    @Override
    public Event event() {
        return event.levels();
    }

    @Override
    public Levels levels() {
        return rules().levels;
    }

    @Override
    public Optional<Histories> plainRuns() {
        return Optional.of(pathPilot())
                .filter(runs -> runs.heights().length > 0)
                .map(runs -> runs.histories(event().side().sign()));
    }

    @Override
    public double plainRunCost() {
        return pathPilot().length() / job().steps();
    }

    @Override
    public boolean endless() {
        return event.endless();
    }

    @Override
    public boolean additive() {
        return event.kind() == PathEvent.Kind.MEAN;
    }

    @Override
    public boolean endsEarly() {
        return event.before().isPresent();
    }

    /** A splitter that is named is tuned from the trials of the others. */
    @Override
    public boolean worthTrials() {
        return request().method().isPresent() || rare();
    }

    @Override
    public Optional<PerformanceFunction> performance() {
        PathRules unending = unending(true);
        return draws.get()
                .map(own ->
                        PerformanceFunction.of(new PathDraws(unending, own), event().side(), job().simulator(), (int)
                                Math.min(Integer.MAX_VALUE, Math.ceil(own.costOfFollowing(job().steps())))));
    }

    /** Where noisy runs end early, most of their draws would be made for nothing. */
    @Override
    public boolean replaysCheaply() {
        return draws().costOfFollowing(job().steps()) <= job().steps()
                && (!job().simulator().stochastic() || event.before().isEmpty());
    }

    @Override
    public boolean chaotic() {
        return job().deterministicArrays() && pilot.ensemble().value().forgetsClones();
    }

    @Override
    public Sampler monteCarlo() {
        return VariableCostSampler.exact(this, new PlainRuns());
    }

    @Override
    public Sampler importanceSampler(String method, Object inputs, Proposal proposal) {
        return VariableCostSampler.exact(this, new PathImportanceSampling(method, inputs, draws(), proposal));
    }

    public PathEvent pathEvent() {
        return event;
    }

    public PathOptions options() {
        return options;
    }

    PathPilot pathPilot() {
        return pathPilot.orElseThrow().get();
    }

    public PathRules rules() {
        return rules.orElseThrow().get();
    }

    Draws draws() {
        return draws.get().orElseThrow();
    }

    /** The work of a stage, which takes all its steps from a cap. */
    interface CappedWork<T> {
        T run(StepCap cap, Seed seed, Workers workers);
    }

    /**
     * A stage whose hash covers the system and the event's rules.
     *
     * @param most the trajectories that it takes at most under a budget, however much of that is left
     */
    <T> Stage<T> stage(StageHandle stage, Class<T> type, List<Object> inputs, double most, CappedWork<T> work) {
        return capped(
                stage,
                type,
                Stream.<Object>concat(identity().stream(), Stream.of(inputs)).toList(),
                most,
                work);
    }

    /** A stage's own cap follows from its inputs. A lower one, for what the budget has left, is one more of them. */
    private <T> Stage<T> capped(
            StageHandle stage, Class<T> type, List<Object> inputs, double most, CappedWork<T> work) {
        double left = policy().budget() - job().spent();
        double room = job().plan().reserved() > 0 ? left + job().plan().reserved() : policy().stageCap(left);
        double steps = capsCosts() ? Math.floor(Math.min(most, room) * job().steps()) : Double.POSITIVE_INFINITY;
        return stage.of(type, capsCosts() && room < most ? List.of(inputs, steps) : inputs, (seed, workers) -> {
            StepCap cap = new StepCap(steps);
            T found = work.run(cap, seed, workers);
            return new Stage.Done<>(found, cap.spent());
        });
    }

    /** Prepares the trials for a splitter, and gives what says whether copies can part: by noise, by chaos, or as the user asked. */
    BooleanSupplier planCopies(Trials trials) {
        boolean noisy = job().simulator().stochastic();
        if (!noisy || options.noise().isPresent()) {
            trials.expectClones();
        }

        return () -> worthTrials() && (noisy || namesSplitter() || chaotic());
    }

    /** @param multiple of the clones' size */
    Copies copies(double multiple) {
        ArraySimulator simulator = job().simulator();
        if (options.noise().isPresent()) {
            double size = multiple * options.noise().get().size();
            return size == 0
                    ? Copies.EXACT
                    : new Copies(
                            Optional.of(
                                    simulator instanceof OpaqueStates opaque
                                            ? opaque.cloner(size)
                                            : Cloner.gaussian(size)),
                            List.of("noise", size));
        }
        if (!chaotic()) {
            return Copies.EXACT;
        }
        double size = multiple * Cloning.Shaped.USUAL / 2;
        return new Copies(
                Optional.of(new ShapedCloner(simulator, pilot.ensemble().value(), size)),
                List.of(pilot.ensemble().hash(), size));
    }

    private PathRules rules(Levels levels, double settled) {
        return new PathRules(job().simulator(), event, levels, settled, job().setting("event.before"));
    }

    private PathPilot pilotRuns(StageHandle stage) {
        PathRules bare = rules(Levels.bare(event()), 0);
        double steps = policy().pathPilot() * job().steps();
        double most = BudgetPolicy.PATIENCE * policy().pathPilot() + 200;
        PathPilot found = capped(
                        stage.reporting(steps),
                        PathPilot.class,
                        List.of(job().fingerprint(), job().seed(), event.identity(), steps),
                        most,
                        (cap, seed, workers) -> PathPilot.of(bare, steps, cap, seed, workers))
                .result()
                .value();
        if (found.heights().length == 0) {
            throw job().setting("event.before")
                    .error(
                            "some runs never end, or not within the budget: the first few took all that the pilot may; give a region that every run enters sooner or later, give system.horizon, or raise estimator.budget");
        }
        PathChecks.requireFairStart(job(), bare, found);
        return found;
    }

    /** Further levels cost nothing on the way to a threshold. They let plain runs check the method, and the report draw a curve. */
    private Levels anchored() {
        if (event.reach().isPresent() || event.kind() == PathEvent.Kind.MEAN) {
            return Levels.bare(event());
        }
        return leading();
    }

    private Levels leading() {
        Histories runs = plainRuns().orElseThrow();
        return Levels.anchored(event(), runs.levelReachedBy(Math.min(ANCHOR_RUNS, runs.runs() / 5), event().side()));
    }
}
