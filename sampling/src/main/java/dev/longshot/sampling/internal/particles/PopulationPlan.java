package dev.longshot.sampling.internal.particles;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.internal.jump.JumpProcess;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Histories;
import dev.longshot.sampling.internal.along.Control;
import dev.longshot.sampling.internal.along.PathEvent;
import dev.longshot.sampling.internal.along.PathOptions;
import dev.longshot.sampling.internal.along.PathPilot;
import dev.longshot.sampling.internal.along.PathProblem;
import dev.longshot.sampling.internal.along.PathRules;
import dev.longshot.sampling.internal.along.PathSummary;
import dev.longshot.sampling.internal.choice.Advice;
import dev.longshot.sampling.internal.choice.Outcome;
import dev.longshot.sampling.internal.choice.Verdict;
import dev.longshot.sampling.internal.draws.CauseCandidate;
import dev.longshot.sampling.internal.draws.Causes;
import dev.longshot.sampling.internal.emulation.Emulated;
import dev.longshot.sampling.internal.emulation.Emulation;
import dev.longshot.sampling.internal.emulation.Rehearser;
import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.paths.PathRecorder;
import dev.longshot.sampling.internal.plan.BiasCheck;
import dev.longshot.sampling.internal.plan.Budget;
import dev.longshot.sampling.internal.plan.Choices;
import dev.longshot.sampling.internal.plan.Cost;
import dev.longshot.sampling.internal.plan.Effort;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.Lazy;
import dev.longshot.sampling.internal.plan.Memory;
import dev.longshot.sampling.internal.plan.Plan;
import dev.longshot.sampling.internal.plan.Segmented;
import dev.longshot.sampling.internal.plan.Stage;
import dev.longshot.sampling.internal.plan.StageHandle;
import dev.longshot.sampling.internal.plan.Stages;
import dev.longshot.sampling.internal.plan.TailResult;
import dev.longshot.sampling.internal.plan.Witness;
import dev.longshot.sampling.internal.problem.PerformanceFunction;
import dev.longshot.sampling.internal.problem.PosedProblem;
import dev.longshot.sampling.internal.problem.ProblemKind;
import dev.longshot.sampling.internal.problem.Request;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The stages of one population: a few dozen plain runs, a few pairs for a deterministic system, and then all that is left of the budget. */
public final class PopulationPlan {
    private static final double MOST_VALUES = 5e7;

    /**
     * The seconds of a run from which an emulator is learned. That takes about 40 ms for each run, and 20 s to train. The margin is wide, so
     * that the load on a machine seldom decides.
     */
    private static final double SLOW = 0.2;

    private static final int FEWEST_TO_LEARN = 400;

    private static final double NOTABLE = 0.1;
    private static final double FEWEST_MEETINGS = 10;

    /** Before the event's probability is known, a cause that is rarer than this is taken not to matter. */
    private static final double RAREST = 1e-9;

    private final PathProblem problem;
    private final Estimation job;
    private final Request request;
    private final PathOptions options;
    private final Optional<ControlRuns> control;
    private final PilotStages pilot;
    private final Grid grid;
    private final Optional<Supplier<Stages.Stored<Recording>>> plain;
    private final Optional<Supplier<Stages.Stored<Parting>>> parting;
    private final Optional<Supplier<Stages.Stored<Foresight>>> foresight;
    private final Optional<Supplier<RehearsalStages>> rehearsal;

    /** For each threshold, the probability of single draws that make the event with no warning. No selection favours those. */
    private Supplier<double[]> unwarned = () -> new double[0];

    /** Adds the set-up to the plan. */
    public PopulationPlan(PathProblem problem) {
        this(problem, Optional.empty());
    }

    /** @param measured the parting, if an earlier plan has measured it */
    private PopulationPlan(PathProblem problem, Optional<Supplier<Stages.Stored<Parting>>> measured) {
        this.problem = problem;
        job = problem.job();
        request = problem.request();
        options = problem.options();

        Optional<Emulation> emulation = options.emulator().filter(any -> EmulatorStages.serves(problem.unending(true)));
        if (emulation.isEmpty() && options.emulator().isPresent()) {
            job.plan()
                    .warn(
                            "the emulator was not used: it serves no jump process, and no event with 'before' or 'reach'");
        }
        pilot = PilotStages.of(problem, emulation);
        control = pilot.control();
        grid = pilot.grid();
        boolean tuned = control.isPresent() || !options.pilot().equals(Optional.of(0));
        Optional<Supplier<Stages.Stored<EmulatorStages.Runs>>> kept = emulation.map(pilot::planStates);
        Optional<Supplier<Stages.Stored<JobPilot>>> jobs =
                tuned && job.simulator() instanceof Segmented ? Optional.of(pilot.planJobs()) : Optional.empty();
        plain = kept.<Supplier<Stages.Stored<Recording>>>map(
                        runs -> () -> runs.get().map(EmulatorStages.Runs::recording))
                .or(() -> jobs.map(found -> () -> found.get().map(own -> new Recording(grid, own.rows()))))
                .or(() -> tuned ? Optional.of(pilot.planPlainRuns()) : Optional.empty());
        parting = tuned && !job.simulator().stochastic()
                ? Optional.of(measured.or(() ->
                                jobs.map(found -> () -> found.get().map(own -> Objects.requireNonNull(own.parting()))))
                        .orElseGet(() -> pilot.planParting(plain.orElseThrow())))
                : Optional.empty();
        problem.adopt(
                Lazy.of(() -> recording().map(Recording::summary).orElse(PathPilot.none(job.steps()))),
                () -> recording()
                        .map(runs -> Stationarity.of(
                                Arrays.stream(runs.rows())
                                        .map(run -> Vectors.of(List.of(run), row -> row[Recording.HEIGHT]))
                                        .toArray(double[][]::new),
                                grid.cell() * job.simulator().timeStep())));
        Optional<EmulatorStages> stages = emulation.map(given -> new EmulatorStages(problem, given, grid));
        Optional<Supplier<Stages.Stored<ArraySimulator>>> emulator =
                stages.map(own -> own.planEmulator(kept.orElseThrow()));
        foresight = stages.map(own -> own.planSkill(kept.orElseThrow(), emulator.orElseThrow(), this::range));
        rehearsal = emulator.filter(any -> parting.isPresent())
                .map(made -> () -> new RehearsalStages(
                        problem,
                        grid,
                        kept.orElseThrow().get(),
                        made.get(),
                        emulation.orElseThrow().effort() * particles()));
    }

    /** Adds only the stages that train models. An emulator alone needs no event. */
    public static void planTraining(PathProblem problem) {
        if (problem.options().rehearser().isPresent()) {
            problem.job().event();
            new PopulationPlan(problem).planTuning(0);
            return;
        }
        Emulation emulation = problem.options().emulator().orElseThrow();
        PilotStages pilot = PilotStages.of(problem, Optional.of(emulation));
        new EmulatorStages(problem, emulation, pilot.grid()).planEmulator(pilot.planStates(emulation));
    }

    /** Refuses a control run that cannot serve as the pilot for an event. It takes no steps. */
    public static void check(Control control, ArraySimulator simulator, Optional<PathEvent> event) {
        new ControlRuns(control, simulator)
                .checked(simulator.steps()
                        - event.map(path -> path.from() / simulator.timeStep()).orElse((double) simulator.steps()));
    }

    /** Whether the automatic choice begins with a population. */
    public static boolean leads(PosedProblem problem, PathOptions options) {
        Stages stages = problem.job().stages();
        return problem.kind() != ProblemKind.BLACK_BOX
                && problem.request().method().isEmpty()
                && !stages.inherited()
                && !stages.begunByRelease()
                && (options.control().isPresent()
                        || options.emulator().isPresent()
                        || problem.job().simulator() instanceof Segmented
                        || suits(problem));
    }

    /** Along the path of a deterministic system it does at any budget that memory allows, as its clones are smaller than the splitters' are. */
    private static boolean suits(PosedProblem problem) {
        ArraySimulator system = problem.job().simulator();
        // Only tilted rates see a rare jump.
        if (system instanceof JumpProcess) {
            return !problem.policy().affordsTrials();
        }
        // Where runs end early a budget buys very many, and adaptive multilevel splitting holds far fewer at once.
        if (problem instanceof PathProblem along && along.pathEvent().before().isPresent()) {
            return problem.policy().isSmallForTransition();
        }
        return problem.policy().isSmall(system.stochastic() && problem.searchable())
                || (!system.stochastic()
                        && problem.kind() == ProblemKind.PATH
                        && (double) problem.policy().budget() * (system.dimension() + 100) <= MOST_VALUES);
    }

    /**
     * Adds the population to the plan.
     *
     * @param instead plans the selector, which takes over where the set-up shows that no selection would help and another method may
     */
    public Supplier<Outcome> plan(Supplier<Supplier<Outcome>> instead) {
        Effort effort = request.effort();
        planSingleCauses();
        Cost setUp = job.plan().cost().plus(Cost.of(job.plan().spentOutside()));
        double room = effort.trajectories() == 0 ? Double.POSITIVE_INFINITY : effort.trajectories() - setUp.expected();
        if (effort.trajectories() > 0) {
            job.plan().allow(new Plan.Allowance(effort.budget(), setUp.most(), ParticleSystem.GROUPS, (double)
                    effort.trajectories()));
        }
        double expected = Math.max(
                ParticleSystem.GROUPS,
                Math.min(room, effort.particles().map(Integer::doubleValue).orElse(room)));
        Memory.requirePopulation(effort.key(), expected, job.simulator().dimension());
        Supplier<Tuning> tuned = planTuning(expected);
        return job.stage(Stage.ESTIMATE, Cost.of(expected), "one population", stage -> {
            Tuning tuning = tuned.get();
            if (yields(tuning)
                    || (request.method().isEmpty()
                            && problem.policy().affordsTrials()
                            && Arrays.stream(unwarned.get()).anyMatch(causes -> blindTo(causes, RAREST, expected)))) {
                return job.plan().instead(instead);
            }
            return worthLearning()
                    .map(learned -> job.plan().instead(() -> with(learned).plan(instead)))
                    .orElseGet(() -> answer(stage, tuning));
        });
    }

    private void planSingleCauses() {
        if (!request.checked()
                || control.isPresent()
                || problem.policy().budget() < Budget.SMALLEST
                || !job.simulator().stochastic()
                || problem.performance().isEmpty()
                || !problem.replaysCheaply()) {
            return;
        }
        PerformanceFunction system = problem.performance().orElseThrow();
        int runs = problem.policy().singleCauses();
        double[] heights = system.levels(problem.event());
        // A cause may reach only the mildest threshold, or give no warning only of the rarest.
        double[] ends = DoubleStream.of(
                        Moments.max(heights), Arrays.stream(heights).min().orElseThrow())
                .distinct()
                .toArray();
        unwarned = job.stage("single-causes", Cost.of(runs * ends.length), "single draws, put far out", stage -> {
            double[] found = stage.result(double[].class, List.of(problem.identity(), runs), (seed, workers) -> {
                        List<Stage.Done<Causes>> searches = IntStream.range(0, ends.length)
                                .mapToObj(end -> Causes.single(system, ends[end], runs, seed.child(end), workers))
                                .toList();
                        return new Stage.Done<>(
                                Vectors.of(searches, search -> search.value().unwarned()),
                                searches.stream().mapToLong(Stage.Done::steps).sum());
                    })
                    .value();
            return Vectors.map(heights, height -> height == ends[0] ? found[0] : Moments.max(found));
        });
    }

    /** Whether such causes matter beside a probability, and this many particles would seldom meet them. */
    private static boolean blindTo(double causes, double probability, double particles) {
        return causes > NOTABLE * probability && causes * particles < FEWEST_MEETINGS;
    }

    /** @param expected the particles, unless there is an emulator */
    private Supplier<Tuning> planTuning(double expected) {
        Supplier<Tuning> first = job.plan()
                .then(() -> recording()
                        .map(runs -> tuning(runs, options, foresight.isPresent() ? particles() : expected))
                        .orElseGet(() -> Tuner.given(problem.rules(), options))
                        .inRounds(job.simulator()));
        return rehearsal
                .map(stages -> job.stage(
                        "rehearsal",
                        Cost.NONE,
                        "runs of the emulator, which learn and test the kicks",
                        stage -> rehearsed(stages.get(), first.get())))
                .orElse(first);
    }

    private Tuning rehearsed(RehearsalStages stages, Tuning first) {
        Function<Optional<PathOptions.Noise>, Tuning> cloning =
                noise -> tuning(recording().orElseThrow(), options.cloning(noise), particles());
        Tuning tuning = first.kicking()
                ? stages.rehearsed(first, size -> cloning.apply(Optional.of(new PathOptions.Noise(size, false))))
                : first;
        if (options.rehearser().isEmpty() || !tuning.rehearsed().learned().equals(Rehearser.Learned.NOTHING)) {
            return tuning;
        }
        job.plan()
                .warn(
                        "no kicks and no score were learned, since the emulator sees too short a time ahead or has another climate");
        // The size that was given for learned kicks may be far too large for plain ones.
        return options.rehearser().get().kicks() ? cloning.apply(Optional.empty()) : tuning;
    }

    /** An emulator to learn, if the choice is automatic and the pilot has shown a slow and chaotic system and a rare event. */
    private Optional<Emulation> worthLearning() {
        boolean open = request.method().isEmpty()
                && options.emulator().isEmpty()
                && control.isEmpty()
                && job.deterministicArrays();
        return open
                        && job.stages().seconds(PilotStages.FIRST_RUNS) >= SLOW * PilotStages.pilot(problem)
                        && particles() >= FEWEST_TO_LEARN
                        && EmulatorStages.serves(problem.rules())
                        && parting.orElseThrow().get().value().chaotic()
                        && Arrays.stream(problem.shares()).min().orElseThrow() < Tuner.COMMON
                ? Emulation.learner()
                        .flatMap(learner -> learner.of(job.system().orElseThrow(), job.setting("emulator")))
                : Optional.empty();
    }

    private PopulationPlan with(Emulation learned) {
        job.choices()
                .choose(
                        "emulator.type",
                        "learned",
                        "a run of the system takes far longer than an emulator's forecasts for it");
        return new PopulationPlan(
                new PathProblem(job, request, problem.pathEvent(), options.with(Optional.of(learned))), parting);
    }

    /** What the set-up leaves of the budget, unless the user gave fewer. */
    private int particles() {
        Effort effort = request.effort();
        double left = effort.trajectories() == 0
                ? Integer.MAX_VALUE
                : Math.floor(effort.trajectories() - job.spent() - job.plan().spentOutside());
        return (int) Math.min(left, effort.particles().orElse(Integer.MAX_VALUE));
    }

    /** With the emulator, unless it has no skill or even its forecasts come too late. */
    private Tuning tuning(Recording runs, PathOptions given, double particles) {
        return foresight
                .map(found -> found.get().value())
                .filter(seen -> seen.sight() > 0)
                .map(seen -> tuner(seen.recording(), Optional.of(seen), given, particles)
                        .tuning())
                .filter(tuning -> tuning.steering().isPresent())
                .orElseGet(() -> tuner(runs, Optional.empty(), given, particles).tuning());
    }

    private Tuner tuner(Recording runs, Optional<Foresight> seen, PathOptions given, double particles) {
        return new Tuner(
                problem.rules(),
                runs,
                seen,
                parting.map(found -> found.get().value()),
                given,
                request.checked(),
                runs.summary().length(),
                particles);
    }

    /** It is for the usual kicks, so that a configuration which records the chosen ones repeats the run. */
    private Optional<Double> range() {
        Perturbation kicks = tuner(recording().orElseThrow(), Optional.empty(), PathOptions.CHOSEN, 1)
                .kicks(0);
        return parting.map(found -> found.get().value())
                .filter(found -> found.chaotic() && kicks.size() > 0)
                .map(found -> Foresight.range(found, kicks));
    }

    private boolean yields(Tuning tuning) {
        boolean regular =
                parting.filter(found -> !found.get().value().chaotic()).isPresent();
        return request.method().isEmpty()
                && control.isEmpty()
                && options.emulator().isEmpty()
                && !(job.simulator() instanceof Segmented)
                && tuning.selections() == 0
                && ((regular && problem.performance().isPresent())
                        ? problem.policy().affordsTrials()
                        : !problem.policy().isCostly());
    }

    private Outcome answer(StageHandle stage, Tuning tuning) {
        PathRules rules = problem.rules();
        int particles = particles();
        Memory.requirePopulation(
                request.effort().key(),
                particles * tuning.timetable().peak(),
                job.simulator().dimension());
        boolean selecting = tuning.selections() > 0;
        record(tuning, particles);
        double allowance = (double) particles * job.steps();
        List<Object> inputs = List.of(
                PopulationCandidate.TYPE,
                problem.identity(),
                plain.map(runs -> runs.get().hash()).orElse(""),
                parting.map(found -> found.get().hash()).orElse("")
                        + foresight.map(found -> found.get().hash()).orElse("")
                        + tuning.rehearsed().learned().hash(),
                tuning.tilt(),
                tuning.selections(),
                tuning.kicks(),
                tuning.contrasted(),
                particles);
        PathSummary summary = stage.reporting(allowance)
                .savingOften()
                .result(PathSummary.class, inputs, (seed, workers) -> {
                    Optional<PathRecorder> recorder = PathRecorder.of(
                            workers.ledger(), 0, 1, Math.max(particles, allowance / tuning.length()), seed);
                    ParticleSystem.Found found =
                            run(pilot.batches(rules.recordedBy(recorder), workers), tuning, allowance, seed);
                    recorder.ifPresent(paths -> paths.finish(1.0 / found.founders()));
                    PopulationChecks checks = new PopulationChecks(tuning, found);
                    PathSummary all = PathSummary.of(
                            rules,
                            found.groups(),
                            (double) found.founders() / ParticleSystem.GROUPS,
                            selecting ? PathSummary.Errors.FAMILIES : PathSummary.Errors.BINOMIAL,
                            (estimate, level) -> checks.judged(rules, estimate, level));
                    Emulated emulated = emulated(tuning, found).orElse(null);
                    return new Stage.Done<>(all.with(found.length(), emulated), all.steps());
                })
                .value();
        return outcome(tuning, particles, summary);
    }

    private Optional<Emulated> emulated(Tuning tuning, ParticleSystem.Found found) {
        double seconds = Stream.of(Emulation.TRAINING, Emulation.RETRAINING, EmulatorStages.SKILL)
                .mapToDouble(job.stages()::seconds)
                .sum();
        return foresight.map(seen -> seen.get()
                .value()
                .summary(
                        tuning,
                        found.emulated() + options.emulator().orElseThrow().steps(),
                        seconds + found.emulatorSeconds()));
    }

    /** The summary with its verdict. */
    private Outcome outcome(Tuning tuning, int particles, PathSummary summary) {
        PathRules rules = problem.rules();
        boolean selecting = tuning.selections() > 0;
        Optional<Histories> pilot = problem.plainRuns()
                .filter(runs -> rules.event.before().isEmpty()
                        && options.control()
                                .filter(given -> given.stride() > 1 && !rules.mean() && rules.from < rules.end)
                                .isEmpty());
        Verdict verdict = new Verdict(
                rules.event.levels().side(),
                pilot,
                List.of(),
                tuning.kicks().size() == 0,
                selecting ? BiasCheck.Basis.VOUCHED : BiasCheck.Basis.PLAIN_RUNS,
                new Advice(request.method().isPresent(), false));
        String reason = reason(selecting)
                + inAdvance(tuning)
                + Optional.ofNullable(summary.emulated())
                        .map(Emulated::sentence)
                        .orElse("")
                + tuning.rehearsed().sentence();
        job.choices().note(reason);
        TailResult found = new TailResult(
                selecting || request.method().isPresent() ? PopulationCandidate.TYPE : PosedProblem.MONTE_CARLO,
                rules.levels,
                summary.tail(),
                particles,
                TailResult.Checks.of(recording()
                        .filter(runs ->
                                rules.from >= rules.end && rules.event.reach().isEmpty())
                        .map(runs -> runs.histories(rules))),
                List.of(),
                TailResult.Evidence.NONE);
        TailResult judged = found.with(
                verdict.on(summary.estimates(), rules.levels.thresholds()).stream()
                        .map(own -> selecting ? allowForCauses(own, particles) : own)
                        .toList(),
                new TailResult.Evidence(reason, fitted(rules).stream().toList(), List.of(), true));
        return new Outcome(
                problem,
                request.checked() || !selecting ? judged : Verdict.unchecked(judged),
                summary,
                Optional.empty(),
                List.of());
    }

    private Estimate allowForCauses(Estimate own, int particles) {
        int level = problem.event().thresholds().indexOf(own.threshold());
        double causes = level >= 0 && level < unwarned.get().length ? unwarned.get()[level] : 0;
        return blindTo(causes, own.probability(), particles)
                ? CauseCandidate.unseen(causes).allowFor(own, 0)
                : own;
    }

    private static ParticleSystem.Found run(Batches batches, Tuning tuning, double allowance, Seed seed) {
        return tuning.advance() > 0
                ? new AdvanceSplitting(batches, tuning, allowance, seed).run()
                : new ParticleSystem(batches, tuning, allowance, seed).run();
    }

    private Optional<Witness> fitted(PathRules rules) {
        return recording()
                .filter(runs ->
                        rules.event.before().isEmpty() && rules.event.reach().isEmpty())
                .flatMap(runs -> ExtremeValues.of(
                        runs.at(grid.cells(), Recording.OUTCOME),
                        !rules.mean() && rules.from < rules.end,
                        problem.event()));
    }

    /** The resolved configuration gets every setting, and then repeats the run. */
    private void record(Tuning tuning, int particles) {
        Choices choices = job.choices();
        choices.set("estimator.type", PopulationCandidate.TYPE);
        if (request.effort().particles().isEmpty()) {
            choices.choose("estimator.particles", particles, "what the set-up leaves of the budget");
        }
        if (options.pilot().isEmpty() && control.isEmpty()) {
            choices.choose(
                    "estimator.pilot",
                    problem.policy().populationPilot(),
                    "a few dozen, and a hundredth of the budget");
        }
        if (options.selections().isEmpty() && tuning.selections() > 0 && !tuning.kicking()) {
            choices.choose(
                    "estimator.selections",
                    tuning.selections(),
                    tuning.advance() > 0
                            ? "the levels of splitting in advance"
                            : "by how fast the particles' prospects change");
        }
        if (options.tilt().isEmpty() && tuning.tilt() > 0) {
            choices.choose(
                    "estimator.tilt",
                    tuning.tilt(),
                    "at first, by the plain runs' spread; the population then adapts it");
        }
        if (options.noise().isEmpty()
                && tuning.kicks().size() > 0
                && options.rehearser().filter(Rehearser::kicks).isEmpty()) {
            choices.set("estimator.cloning.type", job.opaque() ? "random" : "shaped");
            choices.choose(
                    "estimator.cloning." + (job.opaque() ? "noise" : "size"),
                    tuning.kicks().size(),
                    "large enough to part soon, and too small to change the outcome by itself");
        }
    }

    private String inAdvance(Tuning tuning) {
        return tuning.advance() == 0
                ? ""
                : " Nothing foretells a peak, so unless plain runs reach the event often, they are split a time of "
                        + Numbers.brief(Numbers.rounded(
                                tuning.advance() * job.simulator().timeStep(), 2))
                        + " ahead of their highest peaks.";
    }

    private String reason(boolean selecting) {
        if (selecting) {
            return request.method().isPresent()
                    ? "The method is one population."
                    : "Longshot chose one population, as "
                            + (control.isPresent()
                                    ? "there is a control run."
                                    : options.emulator().isPresent()
                                            ? "there is an emulator."
                                            : job.simulator() instanceof Segmented
                                                    ? "the runs are batch jobs."
                                                    : problem.policy().isSmall(false)
                                                            ? "the budget is too small for trials of other methods."
                                                            : "the system is chaotic.");
        }
        boolean regular =
                parting.filter(found -> !found.get().value().chaotic()).isPresent();
        return (request.method().isPresent() ? "The population made plain runs" : "Longshot chose Monte Carlo")
                + ", because "
                + (Arrays.stream(problem.shares()).min().orElseThrow() >= Tuner.COMMON
                        ? "the pilot shows that the event is not rare."
                        : regular
                                ? "the system has neither noise nor chaos for clones to part by."
                                : "nothing foretells the event early enough for clones to part.");
    }

    private Optional<Recording> recording() {
        return plain.map(runs -> runs.get().value());
    }
}
