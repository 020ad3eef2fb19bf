package dev.longshot.sampling.internal.choice;

import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Histories;
import dev.longshot.sampling.internal.plan.BiasCheck;
import dev.longshot.sampling.internal.plan.Cost;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.NotInherited;
import dev.longshot.sampling.internal.plan.Sampled;
import dev.longshot.sampling.internal.plan.Stage;
import dev.longshot.sampling.internal.plan.StageHandle;
import dev.longshot.sampling.internal.plan.Stages;
import dev.longshot.sampling.internal.plan.Witness;
import dev.longshot.sampling.internal.problem.BudgetPolicy;
import dev.longshot.sampling.internal.problem.PosedProblem;
import dev.longshot.sampling.internal.problem.ProblemKind;
import dev.longshot.sampling.internal.problem.Sampler;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BooleanSupplier;
import java.util.function.DoubleSupplier;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** The trials of one problem. A candidate adds its own to the plan, and may make them depend on those that ran before. */
public final class Trials {
    /** No trial or replicate is of use with fewer runs than this. */
    static final int FEWEST_RUNS = 40;

    private final PosedProblem problem;
    private final Estimation job;
    private final List<Trial> done = new ArrayList<>();
    private final List<Witness> checks = new ArrayList<>();
    private final Set<String> withdrawn = new HashSet<>();

    /** What is added to the check of every method but the one whose type is the key. */
    private final Map<String, BiasCheck> hidden = new TreeMap<>();

    /** The trajectories of the trials and their tuning so far. */
    private double spent;

    private double held;

    /** What the plan lists for the trials that may be left out. */
    private double listed;

    /** Whether they are held to a share of the budget. */
    private final boolean limited;

    private boolean sought;
    private boolean planned;
    private boolean clones;
    private boolean required;
    private boolean seldom;

    /** Trials whose problem has only the budget that is meant for them. */
    public Trials(PosedProblem problem) {
        this(problem, problem.job().stages(), false);
    }

    private Trials(PosedProblem problem, Stages stages, boolean limited) {
        this.limited = limited;
        this.problem = problem;
        job = problem.job().with(stages, problem.job().choices().aside());
    }

    /** Trials whose cost decides the answer's size. In an inherited run, they are therefore only those that the release made. */
    static Trials beforeAnswer(PosedProblem problem) {
        Stages stages = problem.job().stages();
        return new Trials(
                problem,
                stages.inherited() ? new InheritedOnly(stages) : stages,
                problem.request().effort().replicates().isEmpty());
    }

    public PosedProblem problem() {
        return problem;
    }

    /** The job for a candidate's stages. What it chooses is none of the user's settings. */
    public Estimation job() {
        return job;
    }

    public BudgetPolicy policy() {
        return problem.policy();
    }

    public boolean names(String type) {
        return problem.request().names(type);
    }

    /** Those that have run. */
    public List<Trial> done() {
        return entered().stream().filter(trial -> trial.found().isPresent()).toList();
    }

    /** Whether two of them are reliable, so that one can confirm the other. */
    public boolean twoReliable() {
        return done().stream().filter(Trial::reliable).count() >= 2;
    }

    /** The first of a type that has run. */
    public Optional<Trial> of(String type) {
        return done().stream().filter(trial -> trial.type().equals(type)).findFirst();
    }

    /** How those that have run stand to each other and to Monte Carlo. */
    public Ranking ranking() {
        int plainRuns = problem.plainRuns().map(Histories::runs).orElse(0);
        return new Ranking(done(), problem.shares(), plainRuns, problem.plainRunCost(), left());
    }

    /** Says whether the method that is named needs the stages that are planned next. Others are skipped where there is no room for them. */
    public void require(boolean needed) {
        required = needed;
    }

    /** Says whether the stages that are planned next seldom run, so that the plan does not expect their cost. */
    public void seldom(boolean unlikely) {
        seldom = unlikely;
    }

    /** Plans a stage that tunes a method, if a condition holds when the run comes to it. */
    public <T> Supplier<Optional<T>> tune(
            String stage, Cost cost, String work, BooleanSupplier wanted, Function<StageHandle, T> action) {
        boolean needed = required;
        BooleanSupplier fits = () -> needed || room() >= Math.max(FEWEST_RUNS, cost.expected());
        return stage(stage, cost, work, () -> wanted.getAsBoolean() && fits.getAsBoolean(), action);
    }

    private <T> Supplier<Optional<T>> stage(
            String stage, Cost cost, String work, BooleanSupplier wanted, Function<StageHandle, T> action) {
        Cost shown = required || !limited
                ? cost
                : new Cost(
                        seldom ? 0 : Math.min(cost.expected(), policy().allTrials() - listed),
                        Math.min(cost.most(), policy().allTrials() - listed),
                        cost.unknowns());
        listed += required || !limited ? 0 : shown.most();
        return job.plan()
                .when(
                        wanted,
                        () -> counted(() -> job.stage(
                                stage,
                                shown,
                                work,
                                handle -> action.apply(handle.reporting(cost.expected() * job.steps())))));
    }

    /** Plans some stages that tune a method by themselves, and counts what they take towards the trials' share. */
    public <T> T counted(Supplier<T> planning) {
        Supplier<Double> before = job.plan().then(job::spent);
        T planned = planning.get();
        job.plan().then(() -> spent += job.spent() - before.get());
        return planned;
    }

    /** Whether the trials' share has room for this many trajectories. */
    public boolean affords(double trajectories) {
        return room() >= trajectories;
    }

    /** The trajectories that further trials may take. */
    private double room() {
        if (Double.isInfinite(spare())) {
            return Double.POSITIVE_INFINITY;
        }
        // Until two methods are sound, a second opinion may be needed. A black box's searches vouch for its answer.
        boolean confirmed = problem.kind() == ProblemKind.BLACK_BOX || twoReliable();
        double room = spare() - Math.max(held, confirmed ? 0 : policy().secondOpinion() / 2);
        return problem.capsCosts()
                ? Math.min(
                        room, left() - policy().kept(problem.request().method().isPresent()))
                : room;
    }

    /** What is left of the trials' share of the budget. The releases set no limit. */
    double spare() {
        return limited && !policy().released() ? policy().allTrials() - spent : Double.POSITIVE_INFINITY;
    }

    /** Keeps this many trajectories from the trials that follow, for a check that is still to come; 0 when it has. */
    public void holdBack(double trajectories) {
        held = trajectories;
    }

    /** Plans the short run of a method, if it has been tuned when the run comes to it. It is made shorter where room is scarce. */
    public Supplier<Optional<Trial>> run(
            String type, String stage, double trajectories, Supplier<Optional<Sampler>> tuned) {
        planned = true;
        Supplier<Optional<Sampler>> sampler = job.plan().then(tuned);
        boolean needed = required;
        DoubleSupplier size = () -> needed ? trajectories : Math.min(trajectories, Math.floor(room()));
        BooleanSupplier wanted = () -> sampler.get().isPresent()
                && size.getAsDouble() >= Math.min(trajectories, Math.max(FEWEST_RUNS, trajectories / 3));
        return stage(stage, policy().cost(trajectories), "a short run", wanted, handle -> {
            Sampler own = sampler.get().orElseThrow();
            Sampled found = own.shortRun(handle, problem.event(), size.getAsDouble())
                    .result()
                    .value();
            Trial trial =
                    new Trial(type, own, Optional.of(found), (double) found.steps() / job.steps(), own.biasCheck());
            done.add(trial);
            return trial;
        });
    }

    /** The same for a method that has no other form. Where the checks are off it is not run, unless only that can size the replicates. */
    public Supplier<Optional<Trial>> runOrEnter(
            String type, String stage, double trajectories, Supplier<Optional<Sampler>> tuned) {
        if (problem.request().checked() || problem.capsCosts()) {
            return run(type, stage, trajectories, tuned);
        }
        enterUntried(type, tuned);
        return Optional::empty;
    }

    /** Plans the entry of a method that gives the answer without a short run, if there is one when the run comes to it. */
    public void enterUntried(String type, Supplier<Optional<Sampler>> tuned) {
        job.plan().then(() -> tuned.get().map(sampler -> done.add(Trial.untried(type, sampler))));
    }

    /** Says that a trial which is planned may have clones that change the system. */
    public void expectClones() {
        clones = true;
    }

    /** Gives a trial what another run has shown of its bias. */
    public Trial attach(Trial trial, BiasCheck check) {
        Trial checked = new Trial(trial.type(), trial.sampler(), trial.found(), trial.trajectories(), check);
        done.set(done.indexOf(trial), checked);
        return checked;
    }

    /** Takes a trial's method out of the choice, unless it is named, because another does all that it does. It remains a witness. */
    public void withdraw(Trial trial) {
        if (!names(trial.type())) {
            withdrawn.add(trial.type());
        }
    }

    public boolean withdrawn(Trial trial) {
        return withdrawn.contains(trial.type());
    }

    /** Says what only the method of one type can see. Every other, tried or yet to be, must allow for it. */
    public void hideFromOthers(String type, BiasCheck check) {
        hidden.put(type, check);
    }

    /** Says whether every draw has been tried by itself as a cause. */
    public void causesSought(boolean all) {
        sought = all;
    }

    /** Whether that is so, or the run is that of a release. */
    public boolean causesSought() {
        return sought || job.stages().inherited();
    }

    /** Gives each trial that could answer the checks for what is hidden from it, once they have all run. */
    void allowForHidden() {
        hidden.forEach((type, check) -> entered().stream()
                .filter(trial -> !trial.type().equals(type) && !trial.awaitsCheck())
                .forEach(trial -> attach(trial, trial.check().and(check))));
    }

    /**
     * The option to take. That is the preferred one, unless the run is inherited: whatever is preferred today, it is then the one whose
     * stage the release has left.
     */
    public <T> Optional<T> decide(Optional<T> preferred, List<T> all, Function<T, Stage<?>> stage) {
        return job.stages().inherited()
                ? Stream.concat(preferred.stream(), all.stream())
                        .filter(option -> job.stages().holds(stage.apply(option)))
                        .findFirst()
                : preferred;
    }

    /**
     * Plans the run with enlarged clones.
     *
     * @param chosen gives the enlarged sampler, if there is one, from a function that gives any such sampler's stage
     */
    public Supplier<Optional<List<Estimate>>> enlarge(Function<Function<Sampler, Stage<?>>, Optional<Sampler>> chosen) {
        double size = policy().cloneCheck();
        Supplier<Optional<Optional<List<Estimate>>>> found =
                tune("tripled-clones", policy().cost(size), TripledClones.NAME + ", as a check", () -> true, stage -> {
                    Function<Sampler, Stage<? extends Sampled>> run =
                            larger -> larger.shortRun(stage, problem.event(), size);
                    Optional<List<Estimate>> estimates = chosen.apply(run::apply)
                            .map(larger -> run.apply(larger).result().value().estimates());
                    estimates.ifPresent(own -> checks.add(new Witness(TripledClones.NAME, false, own, 0)));
                    return estimates;
                });
        return () -> found.get().flatMap(Function.identity());
    }

    /** Whether any short run is in the plan. */
    boolean planned() {
        return planned;
    }

    boolean expectsClones() {
        return clones;
    }

    /** With those that needed no run. */
    List<Trial> entered() {
        return List.copyOf(done);
    }

    /** The runs that measured a bias. */
    List<Witness> checks() {
        return List.copyOf(checks);
    }

    /** The trajectories that the budget still allows. */
    double left() {
        return Math.max(1, (double) policy().budget() - job.spent());
    }

    /** A store that runs nothing which the release did not. */
    private record InheritedOnly(Stages stages) implements Stages {
        @Override
        public <T> Stored<T> result(Stage<T> stage) {
            if (!holds(stage)) {
                throw new NotInherited(stage.name());
            }
            return stages.result(stage);
        }

        @Override
        public boolean inherited() {
            return true;
        }

        @Override
        public boolean holds(Stage<?> stage) {
            return stages.holds(stage);
        }

        @Override
        public long steps() {
            return stages.steps();
        }

        @Override
        public String hash(Object... values) {
            return stages.hash(values);
        }
    }
}
