package dev.longshot.sampling.internal.along;

import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.choice.Trial;
import dev.longshot.sampling.internal.choice.TripledClones;
import dev.longshot.sampling.internal.choice.Verdict;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.plan.BiasCheck;
import dev.longshot.sampling.internal.plan.Effort;
import dev.longshot.sampling.internal.plan.Levels;
import dev.longshot.sampling.internal.plan.Sampled;
import dev.longshot.sampling.internal.plan.Stage;
import dev.longshot.sampling.internal.plan.StageHandle;
import dev.longshot.sampling.internal.plan.Summary;
import dev.longshot.sampling.internal.problem.BudgetPolicy;
import dev.longshot.sampling.internal.problem.Proposal;
import dev.longshot.sampling.internal.problem.Sampler;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.Stream;

/**
 * The sizes and stages of a sampler whose runs end at their own times, so that a particle's cost is known only from a short run.
 *
 * @param made its algorithm, with any kind of copies
 * @param coordinate present if it has one
 */
record VariableCostSampler(
        PathProblem problem,
        String name,
        Function<Copies, PathAlgorithm> made,
        Copies copies,
        Optional<Coordinate> coordinate,
        boolean asRequested)
        implements Sampler {
    static final int MOST_TRIAL_PARTICLES = 1_000;

    /** A short run, and an answer: the replicates that each aims at, and the fewest. */
    private static final Sizing TRIAL = new Sizing(16, 10, 200);

    private static final Sizing ANSWER = new Sizing(50, 20, 600);

    /** The automatic choice stops short of its budget at this relative error. Runs that end early would make a usual budget take very long. */
    private static final double AMPLE = 0.01;

    private static final String STOPPED_SHORT =
            " It stopped short of the budget at an error of about 1%; name estimator.type to spend it all.";

    /** The particles of a replicate that is shrunk to fit the budget, which make one chain of subset simulation. */
    private static final int FEWEST_THAT_FIT = 5;

    /** A learned coordinate takes longer than a cheap system's step. */
    private static final double LEARNED_OVERHEAD = 1.5;

    /** @param sound smaller replicates than this are so skewed that fewer and larger ones do better */
    private record Sizing(int replicates, int fewest, int sound) {
        /** Those of each replicate, for this many in all. */
        double particles(double all) {
            return Math.max(all / replicates, Math.min(sound, all / fewest));
        }
    }

    /**
     * What is kept of a short run. It is stored by its components' names.
     *
     * @param perParticle a replicate's steps for each particle
     * @param notes what its algorithm keeps of the replicates'
     */
    record ShortRun(
            List<Estimate> estimates,
            long steps,
            double perParticle,
            boolean finished,
            boolean reached,
            double[][] notes)
            implements Sampled {
        static ShortRun of(Trial trial) {
            return (ShortRun) trial.found().orElseThrow();
        }
    }

    /** For an algorithm that makes no copies. */
    static Sampler exact(PathProblem problem, PathAlgorithm algorithm) {
        return new VariableCostSampler(
                problem, algorithm.method(), any -> algorithm, Copies.EXACT, Optional.empty(), true);
    }

    /** For a splitter with a reaction coordinate. */
    static Sampler guided(
            PathProblem problem, String type, Coordinate coordinate, Function<Copies, PathAlgorithm> made) {
        String name = type + " by " + coordinate.name();
        boolean asRequested =
                problem.options().wanted().map(coordinate.name()::equals).orElse(true);
        return new VariableCostSampler(problem, name, made, problem.copies(1), Optional.of(coordinate), asRequested);
    }

    /** That of a splitter's trial. */
    static Coordinate coordinate(Trial trial) {
        return ((VariableCostSampler) trial.sampler()).coordinate.orElseThrow();
    }

    @Override
    public String method() {
        return algorithm().method();
    }

    @Override
    public Object inputs() {
        return algorithm().inputs();
    }

    @Override
    public boolean exact() {
        return copies.cloner().isEmpty();
    }

    @Override
    public BiasCheck biasCheck() {
        return algorithm() instanceof PlainRuns ? () -> BiasCheck.Basis.PLAIN_RUNS : BiasCheck.NONE;
    }

    @Override
    public Optional<Sampler> enlarged() {
        return copies.cloner()
                .map(any -> new VariableCostSampler(
                        problem, name, made, problem.copies(TripledClones.FACTOR), coordinate, asRequested));
    }

    @Override
    public Optional<Proposal> proposal() {
        return algorithm() instanceof PathImportanceSampling weighted
                ? Optional.of(weighted.proposal())
                : Optional.empty();
    }

    /** A single variable has no room for routes that a coordinate could hide. */
    @Override
    public boolean knowsAllRoutes() {
        return learned() && problem.job().simulator().dimension() > 1;
    }

    @Override
    public double overhead() {
        return learned() ? LEARNED_OVERHEAD : 1;
    }

    @Override
    public boolean persistent() {
        return exact();
    }

    @Override
    public Stage<ShortRun> shortRun(StageHandle stage, Event thresholds, double trajectories) {
        double allowance = trajectories * problem.job().steps();
        return problem.stage(
                stage,
                ShortRun.class,
                List.of(inputs(), allowance),
                BudgetPolicy.trialCap(trajectories),
                (cap, seed, workers) -> shortRun(allowance, cap, seed, workers));
    }

    @Override
    public Optional<String> settings(int particles) {
        return Optional.of(algorithm().settings(problem.rules()))
                .filter(own -> !own.isEmpty())
                .map(own -> "The splitter has " + own + "and " + Numbers.count(particles)
                        + " particles in each replicate.");
    }

    @Override
    public Replicates replicates(
            StageHandle stage, Levels levels, Effort effort, double left, Optional<Sampled> trial) {
        PathRules rules = problem.rules();
        PathAlgorithm algorithm = algorithm();
        Optional<ShortRun> tried = trial.map(ShortRun.class::cast);
        int steps = problem.job().steps();
        double each = tried.map(ShortRun::perParticle)
                .orElse(Math.max(1e-9, problem.pathPilot().length()));
        double room = problem.request().method().isPresent() ? left * steps : Math.min(left * steps, ample(tried));
        boolean early = room < left * steps;
        // A trial that could not finish understates the cost. Without a cap, that method would get the rest of the
        // budget many times over.
        boolean stuck = !tried.map(ShortRun::finished).orElse(true)
                && effort.replicates().isEmpty();
        boolean few = stuck && !problem.capsCosts();
        int wanted = effort.particles().orElse((int) Math.max(
                PathAlgorithm.FEWEST,
                few ? 0 : Math.min(algorithm.mostParticles(rules), ANSWER.particles(room / each))));
        double cap = problem.capsCosts() ? Math.floor(left * steps) : Double.POSITIVE_INFINITY;
        int particles =
                each * wanted > cap ? (int) Math.min(wanted, Math.max(FEWEST_THAT_FIT, cap / each / 2)) : wanted;
        PathAlgorithm.Size usual = algorithm.size(rules, particles, 1, each * particles);
        // Without a trial or a check, nothing has shown what a replicate should cost.
        boolean unknown = tried.isEmpty() && !problem.request().checked();
        double limit =
                stuck ? Math.max(each * particles, room / 2) : unknown ? Double.POSITIVE_INFINITY : usual.limit();
        double ample = stuck ? limit : usual.ample();
        double cost = particles * each / steps;
        List<Object> own = problem.capsCosts()
                ? List.of(inputs(), particles, limit, ample, cap)
                : List.of(inputs(), particles, limit);
        List<Object> shared =
                Stream.concat(problem.identity().stream(), own.stream()).toList();
        int fitting = early ? (int) Math.max(ANSWER.fewest, room / each / particles) : effort.count(left, cost);
        IntFunction<Stage<? extends Summary>> stages = count -> stage.reporting(each * particles * count)
                .of(PathSummary.class, List.of(shared, count), (seed, workers) -> {
                    StepCap within = new StepCap(cap);
                    List<Passages> runs = algorithm.run(
                            rules, new PathAlgorithm.Size(particles, count, limit, ample), within, true, seed, workers);
                    return new Stage.Done<>(PathSummary.of(rules, algorithm, runs, particles), within.spent());
                })
                .growing(shared);
        String remark = particles < wanted ? Replicates.shrunk(particles) : early ? STOPPED_SHORT : "";
        return new Replicates(levels, particles, cost, few ? 2 : fitting, stages, remark);
    }

    private PathAlgorithm algorithm() {
        return made.apply(copies);
    }

    private boolean learned() {
        return coordinate.filter(Coordinate::learned).isPresent();
    }

    /** The steps for an ample precision at every threshold: by a trial that is sound enough to tell, or else those of plain runs. */
    private double ample(Optional<ShortRun> trial) {
        double rarest = Arrays.stream(problem.shares()).min().orElseThrow();
        return trial.map(found -> found.estimates.stream()
                        .mapToDouble(estimate -> estimate.reliable()
                                ? Math.max(1, Math.pow(Verdict.error(estimate) / AMPLE, 2)) * (double) found.steps
                                : Double.POSITIVE_INFINITY)
                        .max()
                        .orElseThrow())
                .orElse(Math.max(1, (1 - rarest) / rarest) * problem.pathPilot().length() / (AMPLE * AMPLE));
    }

    /** Small replicates go first, to show what a particle costs. One that dies out early says too little, and they grow. */
    private ShortRun shortRun(double allowance, StepCap cap, Seed seed, Workers workers) {
        PathRules rules = problem.rules();
        PathAlgorithm algorithm = algorithm();
        int most = Math.min(MOST_TRIAL_PARTICLES, algorithm.mostParticles(rules));
        int particles = Math.min(most, algorithm.fewestOfUse());
        List<Passages> runs = algorithm.run(
                rules, new PathAlgorithm.Size(particles, 2, allowance), cap, false, seed.child(particles), workers);
        while (runs.stream().allMatch(one -> one.rarest() == 0)
                && 4 * particles <= most
                && 10 * Passages.totalSteps(runs) < allowance) {
            particles *= 4;
            runs = algorithm.run(
                    rules,
                    new PathAlgorithm.Size(particles, 2, allowance / 2),
                    cap,
                    false,
                    seed.child(particles),
                    workers);
        }
        double each = Math.max(
                1e-9, (double) runs.stream().mapToLong(Passages::steps).max().orElseThrow() / particles);
        double room = (allowance - (double) cap.spent()) / each;
        if (room >= 3 * particles && runs.stream().noneMatch(Passages::cut)) {
            particles = (int) Math.max(particles, Math.min(most, TRIAL.particles(room)));
            int count = (int) Math.min(TRIAL.replicates, room / particles);
            runs = algorithm.run(
                    rules,
                    algorithm.size(rules, particles, count, each * particles),
                    cap,
                    false,
                    seed.child("all"),
                    workers);
        }
        List<Estimate> all = PathSummary.of(rules, algorithm, runs, particles).estimates();
        long steps = Passages.totalSteps(runs);
        return new ShortRun(
                List.copyOf(all.subList(0, rules.levels.thresholds())),
                steps,
                Math.max(1e-9, (double) steps / runs.size() / particles),
                runs.stream().noneMatch(Passages::cut),
                runs.stream().anyMatch(one -> one.rarest() > 0),
                algorithm.notes(runs));
    }
}
