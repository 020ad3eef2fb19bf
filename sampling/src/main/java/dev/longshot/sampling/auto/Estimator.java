package dev.longshot.sampling.auto;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Ledger;
import dev.longshot.sampling.Trajectories;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.along.Control;
import dev.longshot.sampling.internal.along.PathOptions;
import dev.longshot.sampling.internal.choice.Outcome;
import dev.longshot.sampling.internal.emulation.Emulation;
import dev.longshot.sampling.internal.math.Counts;
import dev.longshot.sampling.internal.math.Views;
import dev.longshot.sampling.internal.methods.Candidates;
import dev.longshot.sampling.internal.methods.ProbedEmulation;
import dev.longshot.sampling.internal.particles.PopulationCandidate;
import dev.longshot.sampling.internal.paths.Keep;
import dev.longshot.sampling.internal.plan.Budget;
import dev.longshot.sampling.internal.plan.Choices;
import dev.longshot.sampling.internal.plan.Effort;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.Plan;
import dev.longshot.sampling.internal.plan.Setting;
import dev.longshot.sampling.internal.plan.StageFolders;
import dev.longshot.sampling.internal.plan.Stages;
import dev.longshot.sampling.internal.problem.PerformanceFunction;
import dev.longshot.sampling.internal.problem.PosedProblem;
import dev.longshot.sampling.internal.problem.Request;
import dev.longshot.sampling.internal.problem.SymmetryCheck;
import dev.longshot.sampling.internal.reliability.BlackBoxProblem;
import dev.longshot.sampling.internal.reliability.LimitState;
import dev.longshot.sampling.internal.reliability.Question;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.ServiceLoader;
import java.util.function.Supplier;

/**
 * Answers a {@link Problem} within a budget, chooses every setting from a pilot, and says whether the result can be trusted. It runs
 * the plan that the command line runs for a configuration with no more than a type and a budget, and gives the same bits. Instances
 * are immutable.
 *
 * <pre>{@code
 * Problem passage = Problem.firstPassage(OrnsteinUhlenbeck.of(1, 1, 0.0625, 10), Event.above(4));
 * Answer answer = Estimator.of(passage).method("ams").budget(50_000).estimate(Seed.of(42));
 * }</pre>
 */
public final class Estimator {
    private static final int ALL_DIGITS = 17;
    private static final Setting EMULATOR = Setting.named("emulator");

    private final Problem problem;
    private final Request request;
    private final Workers workers;
    private final Optional<Folder> folder;
    private final Keep keep;

    /** Each plan gets its own, since an emulator that is learned belongs to one. */
    private final Supplier<PathOptions> options;

    private record Folder(Path path, String model, StageFolders keeper) {}

    private Estimator(
            Problem problem,
            Request request,
            Workers workers,
            Optional<Folder> folder,
            Supplier<PathOptions> options,
            Keep keep) {
        this.keep = keep;
        this.options = options;
        this.problem = problem;
        this.request = request;
        this.workers = workers;
        this.folder = folder;
    }

    /** An estimator that chooses its method, with a budget of 100,000 trajectories, on all cores. */
    public static Estimator of(Problem problem) {
        return new Estimator(
                problem,
                new Request(effort(Budget.USUAL), Optional.empty()),
                Workers.allCores(),
                Optional.empty(),
                () -> PathOptions.CHOSEN,
                Keep.USUAL);
    }

    /** The same for a system's observable at its horizon, whose event is given to {@link #estimate(Event, Seed)}. */
    public static Estimator auto(ArraySimulator simulator) {
        return of(new Problem(new Problem.Dynamics(simulator, Optional.empty()), Optional.empty()));
    }

    /**
     * Names the method. Others are still tried, to check it.
     *
     * @param type as {@code estimator.type} spells it; {@code restored-clones} needs the module {@code models}
     * @throws IllegalArgumentException if there is no such method
     */
    public Estimator method(String type) {
        if (!Candidates.types().contains(type)) {
            throw new IllegalArgumentException("there is no method '" + type + "' on the class path; the methods are "
                    + String.join(", ", Candidates.types()));
        }
        return new Estimator(problem, Request.of(request.effort(), type), workers, folder, options, keep);
    }

    /**
     * Sets the cost that is allowed.
     *
     * @param trajectories in whole runs to the horizon, or runs of a black box, pilot and checks included; up to 10¹². One population needs about a hundred, and any other method 500
     * @throws IllegalArgumentException outside that range
     */
    public Estimator budget(long trajectories) {
        if (trajectories < 1 || trajectories > Budget.LARGEST) {
            throw new IllegalArgumentException("a budget must be from 1 to 1e12 trajectories, not " + trajectories);
        }
        return new Estimator(
                problem, new Request(effort(trajectories), request.method()), workers, folder, options, keep);
    }

    /**
     * Has one population answer, with plain runs of the stationary system as its pilot. They cost nothing of the budget.
     *
     * @param runs by run, then by time, then by variable; they are not copied, and must not change
     * @param interval the time from one state to the next
     * @param start whether the population starts from these states
     * @throws IllegalArgumentException if the problem is a black box, or the interval is no whole number of the system's steps
     */
    public Estimator control(double[][][] runs, double interval, boolean start) {
        Setting key = Setting.named("control");
        if (!(problem.source() instanceof Problem.Dynamics system)) {
            throw key.error("a black box has no runs in time");
        }
        int stride = Control.stride(interval, system.simulator(), key);
        Control given =
                new Control(() -> Views.ofRuns(runs), stride, start, String.valueOf(Arrays.deepHashCode(runs)), key);
        return new Estimator(
                problem,
                request,
                workers,
                folder,
                () -> PathOptions.of(Optional.of(given)).with(options.get().emulator()),
                keep);
    }

    /**
     * Has one population answer, steered by a cheap and imperfect model of the system. The emulator's steps cost nothing of the budget.
     *
     * @param model its states are the system's, its step is a whole number of the system's and at most a quarter of the horizon, and it
     *     has steps enough to reach that horizon
     * @throws IllegalArgumentException if the problem is a black box, or the model does not fit the system
     */
    public Estimator emulator(ArraySimulator model) {
        Emulation given = new ProbedEmulation(model, emulated(), "", ALL_DIGITS, EMULATOR);
        return new Estimator(
                problem, request, workers, folder, () -> options.get().with(Optional.of(given)), keep);
    }

    /**
     * The same with a network that is trained on the control run, or on plain runs that take 6% of the budget.
     *
     * @throws IllegalArgumentException if the problem is a black box, or its states are too large
     * @throws IllegalStateException if the module {@code models} is not on the class path
     */
    public Estimator learnEmulator() {
        Estimation.Subject system =
                new Estimation.Subject(emulated(), emulated().getClass().getName(), "");
        Emulation.Learner learner = Emulation.learner()
                .orElseThrow(() -> new IllegalStateException(
                        "a learned emulator needs the module dev.longshot:models on the class path"));
        if (learner.of(system, EMULATOR).isEmpty()) {
            throw EMULATOR.error("states of " + system.simulator().dimension()
                    + " values are too large to learn; give an emulator of your own");
        }
        return new Estimator(
                problem, request, workers, folder, () -> options.get().with(learner.of(system, EMULATOR)), keep);
    }

    private ArraySimulator emulated() {
        if (problem.source() instanceof Problem.Dynamics system) {
            return system.simulator();
        }
        throw EMULATOR.error("a black box has no steps to emulate");
    }

    /**
     * Sets the {@linkplain Answer#paths paths} that are kept, in place of up to 1,000 at a few dozen times.
     *
     * @param paths the most, from 0 to 100,000
     * @param every the steps between two kept states, from 1
     * @throws IllegalArgumentException outside those ranges
     */
    public Estimator keep(int paths, int every) {
        if (paths < 0 || paths > Keep.MOST_PATHS) {
            throw new IllegalArgumentException("the paths to keep must be from 0 to 100,000, not " + paths);
        }
        return new Estimator(
                problem,
                request,
                workers,
                folder,
                options,
                new Keep(
                        Optional.of(paths),
                        Optional.of(Counts.atLeast(1, "the steps between two kept states", every))));
    }

    /** Sets the threads, and who hears of their progress. Their ledger is not used. */
    public Estimator workers(Workers threads) {
        return new Estimator(problem, request, threads.keeping(Ledger.NONE), folder, options, keep);
    }

    /**
     * Keeps every stage in a folder, so that a call which was interrupted goes on and one which is repeated costs nothing. One more run
     * is made in each call, on top of the budget, by which most changes to the model are noticed.
     *
     * @param model a name for this version of the model. Change it whenever the model changes, or stale stages may be reused
     * @throws IllegalStateException if the module {@code pipeline} is not on the class path
     */
    public Estimator folder(Path path, String model) {
        StageFolders keeper = ServiceLoader.load(StageFolders.class, Estimator.class.getClassLoader())
                .findFirst()
                .orElseThrow(() ->
                        new IllegalStateException("a folder needs the module dev.longshot:pipeline on the class path"));
        return new Estimator(problem, request, workers, Optional.of(new Folder(path, model, keeper)), options, keep);
    }

    /**
     * Runs the pilot, the replicates and the checks.
     *
     * @throws IllegalArgumentException before any stage is run, if the method cannot serve the problem or the budget is too small; the
     *     message gives the methods that can, or the least budget that would do
     * @throws IllegalStateException if the estimator was made without an event
     * @throws dev.longshot.sampling.BlowUpException if the system does not stay finite
     */
    public Answer estimate(Seed seed) {
        return estimate(
                problem.event()
                        .orElseThrow(() -> new IllegalStateException("there is no event; call estimate(event, seed)")),
                seed);
    }

    /** The same as {@link #estimate(Seed)} with these thresholds, in place of any that the problem has. */
    public Answer estimate(Event event, Seed seed) {
        return folder.map(kept -> kept.keeper.within(kept.path, workers, stages -> estimate(event, seed, stages)))
                .orElseGet(() -> estimate(event, seed, Stages.inMemory(workers)));
    }

    private Answer estimate(Event event, Seed seed, Stages stages) {
        long budget = request.effort().trajectories();
        Optional<String> named = request.method().filter(type -> !type.equals(PopulationCandidate.TYPE));
        if (named.isPresent()
                && (options.get().control().isPresent()
                        || options.get().emulator().isPresent())) {
            throw new IllegalArgumentException(
                    (options.get().control().isPresent() ? "a control run serves" : "an emulator steers")
                            + " one population, and not " + named.get());
        }
        if (budget < Budget.SMALLEST && (problem.source() instanceof Problem.Box || named.isPresent())) {
            throw new IllegalArgumentException("a budget of " + budget
                    + " trajectories is too small; the least that would do is " + Budget.SMALLEST);
        }
        if (problem.source() instanceof Problem.Dynamics system
                && system.simulator().stateShape().isPresent()) {
            SymmetryCheck.fault(system.simulator()).ifPresent(fault -> {
                throw new IllegalArgumentException(fault);
            });
        }
        String fingerprint =
                folder.map(kept -> stages.hash(kept.model, behaviour())).orElse("");
        Reasons reasons = new Reasons();
        PosedProblem posed = pose(request, event, seed, fingerprint, stages, reasons);
        Supplier<Outcome> found = Candidates.plan(posed, options.get());
        Plan plan = posed.job().plan();
        plan.requireBudget(other -> {
            PosedProblem trial = pose(
                    new Request(effort(other), request.method()),
                    event,
                    seed,
                    "",
                    Stages.inMemory(workers),
                    Choices.UNHEARD);
            Candidates.plan(trial, options.get());
            return trial.job().plan();
        });
        plan.run();
        return Answer.of(
                problem,
                posed,
                found.get(),
                reasons.sentences,
                stages.steps() + (folder.isPresent() ? posed.job().steps() : 0));
    }

    private PosedProblem pose(
            Request asked, Event event, Seed seed, String fingerprint, Stages stages, Choices choices) {
        Setting key = Setting.named("method");
        if (problem.source() instanceof Problem.Dynamics system) {
            Estimation.Subject subject = new Estimation.Subject(
                    system.simulator(), system.simulator().getClass().getName(), fingerprint);
            return Candidates.pose(
                    Estimation.of(Optional.of(subject), Optional.of(event), seed.value(), stages, choices)
                            .keeping(keep),
                    asked,
                    problem.path(event),
                    options.get(),
                    key);
        }
        Problem.Box box = (Problem.Box) problem.source();
        LimitState function = new LimitState(
                box.count(),
                draws -> workers.map(draws.size(), i -> output(box, draws.get(i))).stream()
                        .mapToDouble(value -> value)
                        .toArray(),
                double[]::clone);
        return Candidates.served(
                List.of(new BlackBoxProblem(
                        Estimation.of(Optional.empty(), Optional.of(event), seed.value(), stages, choices),
                        asked,
                        function,
                        BlackBoxProblem.BATCH,
                        List.of(fingerprint, seed.value()),
                        new Question(event.side(), event.thresholds(), List.of()))),
                key);
    }

    /** The model's sizes, and the end of one fixed run. */
    private List<Object> behaviour() {
        Seed fixed = Seed.of(0).child("behaviour");
        if (problem.source() instanceof Problem.Dynamics system) {
            ArraySimulator simulator = system.simulator();
            double[] end = Trajectories.sample(simulator, 1, new int[] {simulator.steps()}, fixed, Workers.of(1))[0][0];
            return List.of(simulator.steps(), simulator.timeStep(), end, simulator.observe(end));
        }
        Problem.Box box = (Problem.Box) problem.source();
        return List.of(
                box.count(),
                output(
                        box,
                        PerformanceFunction.normal(fixed).samples(box.count()).toArray()));
    }

    private static double output(Problem.Box box, double[] draws) {
        return box.output().applyAsDouble(box.inputs().apply(draws.clone()));
    }

    private static Effort effort(long trajectories) {
        return Effort.of(trajectories, Setting.named("budget"));
    }

    private static final class Reasons implements Choices {
        private final List<String> sentences = new ArrayList<>();

        @Override
        public <T> T choose(String setting, T value, String reason) {
            sentences.add(setting + " is " + value + ": " + reason);
            return value;
        }

        @Override
        public void note(String choice) {
            sentences.add(choice);
        }
    }
}
