package dev.longshot.sampling.internal.splitting;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.sampling.Cloner;
import dev.longshot.sampling.Clones;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Estimate.DoubtCode;
import dev.longshot.sampling.NoiseCheck;
import dev.longshot.sampling.Score;
import dev.longshot.sampling.Splitting;
import dev.longshot.sampling.internal.choice.TripledClones;
import dev.longshot.sampling.internal.direct.MonteCarloSampler;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.plan.Budget;
import dev.longshot.sampling.internal.plan.Cost;
import dev.longshot.sampling.internal.plan.CrossCheck;
import dev.longshot.sampling.internal.plan.Ensemble;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.Levels;
import dev.longshot.sampling.internal.plan.Memory;
import dev.longshot.sampling.internal.plan.PairedTest;
import dev.longshot.sampling.internal.plan.Pilot;
import dev.longshot.sampling.internal.plan.Setting;
import dev.longshot.sampling.internal.plan.Stage;
import dev.longshot.sampling.internal.plan.StageHandle;
import dev.longshot.sampling.internal.plan.TailResult;
import dev.longshot.sampling.internal.plan.TailSummary;
import dev.longshot.sampling.internal.problem.Sampler;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.DoubleFunction;
import java.util.function.Supplier;

/** A splitter's stages: first those that make it, and then, if they are asked for, its replicates and their checks. */
public final class SplittingPlan {
    public static final String TYPE = "splitting";
    /** The stage of Monte Carlo at the same cost. */
    public static final String COMPARISON = "comparison";
    /** The splitter gives up on a population of non-interacting particles beyond this multiple of its first size. */
    private static final int MAX_GROWTH = 100;

    /**
     * A splitter with its weights, and with noise for clones.
     *
     * @param score that of the first rung
     * @param hash what decides it
     */
    public record Weighted(
            Splitting<double[]> splitting, Score<? super double[]> score, int rungs, double noise, String hash) {}

    /**
     * A splitter with all that it needs.
     *
     * @param sized the cloner at any multiple of its size, if it takes small steps
     * @param inputs what decides the replicates
     */
    record Splitter(
            Splitting<double[]> splitting,
            Score<? super double[]> score,
            int rungs,
            Optional<DoubleFunction<Cloner<double[]>>> sized,
            List<Object> inputs) {}

    /**
     * What a splitter has learned.
     *
     * @param cloner present if a model makes the clones
     */
    public record Parts(Optional<Cloner<double[]>> cloner, Score<? super double[]> score, String hash) {}

    private final Estimation job;
    private final SplittingSettings settings;
    private final Pilot pilot;
    private final int particles;
    private final boolean doubles;
    private final Cost rungs;
    /** One replicate on one rung. */
    private final Cost replicate;

    private final Optional<Supplier<CloneNoise>> noise;
    private final Optional<Supplier<Cloning.Trained>> learned;
    private final Optional<Supplier<Cloning.Moves>> firstMoves;
    private final Optional<Supplier<Cloning.Moves>> moves;
    private final Optional<Supplier<PairedTest>> paired;
    private final Supplier<Splitter> splitter;

    /** Adds the stages that make the splitter to the plan. */
    public SplittingPlan(Estimation job, SplittingSettings settings, Pilot pilot) {
        this.job = job;
        this.settings = settings;
        this.pilot = pilot;
        particles = settings.budget().particles();
        doubles = settings.doubles(job.opaque());
        Weighting.Outline outline = settings.weights().outline(job, pilot, settings.shape());
        rungs = outline.rungs();
        boolean interacting = settings.rules().interacting();
        Cost growth = Cost.upTo(1, interacting ? 1 : MAX_GROWTH + 1, "how far the non-interacting population grows");
        replicate = outline.perParticle().times(particles).times(growth);
        Supplier<Splitting<double[]>> shaped =
                job.plan().then(() -> shaped(outline.shape().get()));
        if (settings.cloning() instanceof Cloning.Shaped) {
            pilot.needEnsemble();
        }
        noise = settings.noise(job.opaque())
                .map(noisy -> CloneNoise.plan(
                        job, pilot, noisy, outline.shape(), settings.rules().perturbAll()));
        Optional<Cloning.Restoring> restoring = settings.restoring();
        firstMoves = restoring.map(model -> model.first(job, pilot, shaped));
        Supplier<Weighting.Draft> draft =
                job.plan().then(() -> draft(shaped.get(), outline.shape().get()));
        Supplier<Weighting.Rungs> weights = outline.stages().apply(draft);
        if (!interacting) {
            pilot.need();
        }
        Supplier<Weighted> weighted = job.plan().then(() -> weighted(draft.get(), weights.get()));
        learned = settings.cloning() instanceof Cloning.Learned model
                ? Optional.of(model.plan(job, pilot, weighted, replicate))
                : Optional.empty();
        moves = restoring.map(model -> model.last(job, firstMoves.orElseThrow(), weighted, replicate));
        splitter = job.plan().then(() -> complete(weighted.get()));
        paired = restoring.flatMap(model ->
                model.check(job, () -> new Pairs(job, pilot, shaped.get().selectionSteps()), moves.orElseThrow()));
    }

    /** Its clones and its score, once the plan has come that far. */
    public Parts parts() {
        Splitter made = splitter.get();
        Optional<Cloner<double[]>> cloner = moves.map(last -> last.get().cloner())
                .or(() -> learned.map(trained -> trained.get().cloner()));
        return new Parts(cloner, made.score(), job.stages().hash(made.inputs()));
    }

    /** Adds the replicates and their checks. */
    public Supplier<TailResult> estimate() {
        Budget budget = settings.budget();
        learned.ifPresent(present -> pilot.need());
        if (rungs.most() > 1) {
            Cost tried = new Cost(rungs.expected() > 1 ? rungs.expected() : 0, rungs.most(), rungs.unknowns());
            job.stage(
                    "ladder",
                    tried.times(Splitting.LADDER_TRIALS).times(replicate),
                    "trials that choose among the rungs, if there are several; part of the estimate's stage",
                    stage -> splitter.get());
        }
        Cost each = replicate
                .times(rungs)
                .times(rungs.most() > 1 ? new Cost(1, 1, List.of("which rungs the thresholds choose")) : Cost.of(1));
        double overrun = (settings.rules().interacting() ? 0 : (double) MAX_GROWTH * budget.trajectories())
                + (settings.compare() ? particles / 2.0 : 0)
                + (doubles ? BiasChecks.FEWEST_REPLICATES * (each.most() - replicate.most()) : 0);
        Cost fixed = replicate.times(doubles ? BiasChecks.FEWEST_REPLICATES : 0).plus(Cost.of(unselectedRuns()));
        int expected = budget.plan(job.plan(), fixed, each.times(overhead()), overrun);
        String work = budget.describe(expected)
                + (rungs.expected() > 1 ? " on each of up to " + Math.round(rungs.most()) + " rungs" : "");
        Supplier<TailSummary> summary = job.stage(Stage.ESTIMATE, each.times(expected), work, this::replicates);
        return checked(summary, each, expected);
    }

    /** Adds the checks that follow this many replicates, each of that cost. */
    private Supplier<TailResult> checked(Supplier<TailSummary> summary, Cost each, int expected) {
        Supplier<Optional<List<Estimate>>> doubled = !doubles
                ? Optional::empty
                : job.stage(
                        "doubled-clones",
                        each.times(BiasChecks.replicates(expected)),
                        "replicates with clones of twice the size, as a check",
                        stage -> biasChecks().doubled(stage, summary.get().replicates().length));
        Supplier<Optional<NoiseCheck>> unselected = learned.isEmpty()
                ? Optional::empty
                : job.stage(
                        "unselected-clones",
                        Cost.of(unselectedRuns()),
                        "the learned clones without selection, as a check",
                        stage -> unselected(stage, summary));
        Supplier<Optional<List<Estimate>>> comparison =
                settings.compare() ? comparison(summary, each.times(expected)) : Optional::empty;
        Supplier<TailResult.Checks> checks = () -> new TailResult.Checks(
                pilot.ifRun(),
                pilot.lyapunovIfRun(),
                noise.map(Supplier::get).flatMap(CloneNoise::check),
                comparison.get(),
                doubled.get(),
                unselected.get(),
                learned.map(Supplier::get).flatMap(Cloning.Trained::calibration),
                paired.map(Supplier::get));
        return job.plan().then(() -> judged(summary.get(), checks.get()));
    }

    private BiasChecks biasChecks() {
        return new BiasChecks(job, splitter.get(), pilot, levels());
    }

    private Optional<NoiseCheck> unselected(StageHandle stage, Supplier<TailSummary> summary) {
        double share = settings.rules().perturbAll() ? 1 : summary.get().pruningRatio();
        return biasChecks().unselected(stage, learned.orElseThrow().get().cloner(), share);
    }

    /** Adds Monte Carlo at the cost of the replicates. */
    private Supplier<Optional<List<Estimate>>> comparison(Supplier<TailSummary> summary, Cost replicates) {
        Cost cost = new Cost(replicates.expected(), Math.ceil(replicates.most() / particles) * particles, List.of());
        return job.revised("")
                .stage(
                        COMPARISON,
                        cost,
                        "Monte Carlo at the same cost, as a check",
                        stage -> job.stages()
                                .unlessStopped(new MonteCarloSampler(job)
                                        .stage(stage, levels(), particles, equalCost(summary.get())))
                                .map(TailSummary::estimates));
    }

    private Splitting<double[]> shaped(Shape shape) {
        Setting key = settings.shape().key();
        Memory.requirePopulation(
                key, particles * shape.growth() * shape.tries(), job.simulator().dimension());
        Splitting<double[]> shaped = shape.applyTo(settings.rules().applyTo(Splitting.of(job.simulator())))
                .particles(particles);
        key.blame(shaped::selectionSteps);
        return shaped;
    }

    private Weighting.Draft draft(Splitting<double[]> shaped, Shape shape) {
        Optional<CloneNoise> chosen = noise.map(Supplier::get);
        double deviation = chosen.map(CloneNoise::deviation).orElse(-1.0);
        boolean keepObservable = chosen.map(CloneNoise::keepObservable).orElse(false);
        String hash = job.stages()
                .hash(job.fingerprint(), job.seed(), shape.inputs(), settings.rules(), deviation, keepObservable);
        Optional<Cloning.Moves> restored = firstMoves.map(Supplier::get);
        Cloner<double[]> cloner =
                restored.map(Cloning.Moves::cloner).or(() -> noisy(1)).orElse(Cloner.none());
        if (settings.cloning() instanceof Cloning.Shaped sized) {
            hash = job.stages().hash(hash, sized, pilot.ensemble().hash());
        } else if (restored.isPresent()) {
            hash = job.stages().hash(hash, restored.get().hash());
        }
        return new Weighting.Draft(shaped.cloner(cloner), cloner, shape, hash);
    }

    /** The clones that need no model, at a multiple of their size; nothing if they are exact copies. */
    private Optional<Cloner<double[]>> noisy(double multiple) {
        if (settings.cloning() instanceof Cloning.Shaped shaped) {
            return Optional.of(pilot.ensemble().value())
                    .filter(Ensemble::forgetsClones)
                    .map(ensemble -> new ShapedCloner(job.simulator(), ensemble, multiple * shaped.size()));
        }
        return noise.map(chosen -> chosen.get().cloner(job.simulator(), multiple));
    }

    /** Whether the clones are noise whose bias this plan does not measure at the thresholds, and may have it measured. */
    public boolean leavesNoiseUnchecked() {
        return settings.cloning() instanceof Cloning.Shaped
                || (settings.cloning() instanceof Cloning.Noisy noisy && noisy.check() && !doubles);
    }

    /**
     * The splitter, once the plan has come that far.
     *
     * @param name what a report calls it
     * @param models the files of those that were trained for it
     */
    public Sampler sampler(String name, Supplier<Map<String, Sampler.ModelFile>> models) {
        return sampler(name, 1, models);
    }

    /** With its noise at a multiple of its size. */
    private Sampler sampler(String name, double multiple, Supplier<Map<String, Sampler.ModelFile>> models) {
        Splitter made = splitter.get();
        Optional<Cloner<double[]>> cloner = noisy(multiple)
                .filter(present ->
                        noise.map(chosen -> chosen.get().deviation() > 0).orElse(true));
        Splitting<double[]> splitting = learned.isPresent()
                ? made.splitting()
                : cloner.map(made.splitting()::cloner).orElse(made.splitting());
        // A ladder's trials cost as much as the few replicates of a check.
        return new SplittingSampler(
                name,
                splitting,
                List.of(made.inputs(), multiple),
                cloner.isEmpty() && learned.isEmpty() && moves.isEmpty(),
                paired.map(Supplier::get),
                splitting.cost(made.score()) / particles / job.steps() * (made.rungs() > 1 ? 2 * made.rungs() : 1),
                () -> sampler(name, TripledClones.FACTOR, models),
                models);
    }

    private Levels levels() {
        return settings.weights().anchored() ? pilot.levels() : Levels.of(job.event());
    }

    private Weighted weighted(Weighting.Draft draft, Weighting.Rungs ladder) {
        boolean interacting = settings.rules().interacting();
        return new Weighted(
                (interacting ? draft.splitting() : draft.splitting().pilot(pilot.get())).ladder(ladder.weights()),
                ladder.weights().get(0).score(job.event().side(), pilot),
                ladder.weights().size(),
                noise.map(chosen -> chosen.get().deviation()).orElse(0.0),
                job.stages()
                        .hash(draft.hash(), job.event(), particles, ladder.inputs(), interacting ? "" : pilot.hash()));
    }

    private Splitter complete(Weighted weighted) {
        Splitting<double[]> splitting = weighted.splitting();
        Optional<DoubleFunction<Cloner<double[]>>> sized =
                noise.map(chosen -> multiple -> chosen.get().cloner(job.simulator(), multiple));
        Object cloneInputs = List.of();
        if (moves.isPresent()) {
            Cloning.Moves last = moves.get().get();
            splitting = splitting.cloner(last.cloner());
            cloneInputs = last.hash();
        } else if (learned.isPresent()) {
            Cloning.Trained trained = learned.get().get();
            splitting = splitting.cloner(trained.cloner());
            sized = trained.sized();
            cloneInputs = trained.inputs();
        }
        return new Splitter(
                splitting, weighted.score(), weighted.rungs(), sized, List.of(weighted.hash(), cloneInputs));
    }

    /** What is spent for each step of the replicates, with the checks that grow with them. */
    private double overhead() {
        return (settings.compare() ? 2 : 1) + (doubles ? BiasChecks.SHARE : 0);
    }

    private int unselectedRuns() {
        return learned.isPresent() ? CloneNoise.checkRuns(pilot.runs()) : 0;
    }

    private int equalCost(TailSummary summary) {
        return (int) Math.max(
                1, Math.round((double) summary.steps() / job.simulator().steps() / particles));
    }

    /** Runs the replicates, as many as were asked for or as the budget has room for. */
    private TailSummary replicates(StageHandle stage) {
        Splitter made = splitter.get();
        Levels levels = levels();
        int steps = job.simulator().steps();
        double each = made.splitting().cost(made.score());
        long trials = made.rungs() == 1 ? 0 : (long) made.rungs() * Splitting.LADDER_TRIALS;
        double spent = (job.stages().steps() + (trials + (doubles ? BiasChecks.FEWEST_REPLICATES : 0)) * each) / steps
                + unselectedRuns()
                + job.plan().reserved();
        double perReplicate = particles * (made.rungs() * overhead() * each / particles / steps);
        return job.stages().replicated(settings.budget().resolve(job, spent, perReplicate), count -> {
            Stage.Work<TailSummary> work = (seed, workers) -> TailSummary.of(
                    made.splitting().replicates(count).workers(workers).estimate(levels.all(), seed), levels);
            return stage.reporting(((long) count * made.rungs() + trials) * each)
                    .of(TailSummary.class, List.of(made.inputs(), count), work)
                    .growing(made.inputs());
        });
    }

    private TailResult judged(TailSummary summary, TailResult.Checks checks) {
        Levels levels = levels();
        List<Estimate> estimates = allowForClones(summary, checks);
        if ((settings.needsDoubling() && !doubles) || moves.isPresent() != paired.isPresent()) {
            estimates.replaceAll(
                    estimate -> estimate.doubted(
                            DoubtCode.CLONES_UNCHECKED,
                            "every particle is perturbed, and the bias of that is not in the interval; remove estimator.cloning.check"));
        }
        if (doubles != checks.doubled().isPresent()
                || learned.isPresent() != checks.unselected().isPresent()) {
            estimates.replaceAll(
                    estimate -> estimate.doubted(
                            DoubtCode.CLONES_UNCHECKED,
                            "the run was stopped before the clones' bias was checked, so that is not in the interval; let it finish"));
        }
        if (checks.comparison().isPresent()) {
            double[] shares = Vectors.of(checks.comparison().get(), Estimate::probability);
            long runs = (long) equalCost(summary) * particles;
            estimates = CrossCheck.against(estimates, shares, runs, DoubtCode.MONTE_CARLO_DISAGREES);
        } else if (checks.pilot().isPresent() && !settings.weights().anchored()) {
            estimates = CrossCheck.against(
                    estimates, Pilot.shares(pilot.get(), levels.all()), pilot.runs(), DoubtCode.PILOT_DISAGREES);
        }
        TailSummary judged = summary.with(estimates);
        List<String> warnings = warnings(summary, estimates.subList(0, levels.thresholds()), checks);
        return new TailResult(TYPE, levels, judged, particles, checks, warnings, TailResult.Evidence.NONE);
    }

    private List<Estimate> allowForClones(TailSummary summary, TailResult.Checks checks) {
        List<Estimate> estimates = new ArrayList<>(summary.estimates());
        if (learned.filter(model -> model.get().sized().isEmpty()).isPresent()
                && summary.clones(Clones.Origin.GENERATED).count() > 0) {
            if (checks.calibration().isPresent()) {
                estimates = new ArrayList<>(checks.calibration().get().allowFor(estimates));
            } else {
                estimates.replaceAll(
                        estimate -> estimate.doubted(
                                DoubtCode.CLONES_UNCHECKED,
                                "uncalibrated GAN clones can bias a probability severalfold, which the interval does not include; remove estimator.cloning.calibration"));
            }
        }
        if (checks.paired().isPresent()) {
            estimates.replaceAll(estimate -> checks.paired().get().allowFor(estimate, 0));
        }
        if (checks.doubled().isPresent()) {
            List<Estimate> doubled = checks.doubled().get();
            for (int i = 0; i < estimates.size(); i++) {
                estimates.set(i, BiasChecks.allowFor(estimates.get(i), doubled.get(i)));
            }
        } else if (learned.isEmpty() && noise.isPresent()) {
            estimates.replaceAll(noise.get().get()::judge);
        }
        // A calibration moves the bulk on purpose, to put the tail right.
        if (checks.unselected().filter(NoiseCheck::moved).isPresent()
                && checks.calibration().isEmpty()) {
            estimates.replaceAll(
                    estimate -> estimate.doubted(
                            DoubtCode.CLONE_BIAS,
                            "even without selection, the GAN's clones move the tail away from the pilot's; use smaller or random clones"));
        }
        return estimates;
    }

    private List<String> warnings(TailSummary summary, List<Estimate> estimates, TailResult.Checks checks) {
        List<String> warnings = new ArrayList<>();
        ArraySimulator simulator = job.simulator();
        if (moves.isPresent() && summary.clones(Clones.Origin.COPY).count() > 0) {
            warnings.add(
                    "selections before the stationary regime made exact copies, which gain nothing; begin estimator.window later");
        } else if (!simulator.stochastic() && summary.clones(Clones.Origin.COPY).count() > 0) {
            warnings.add("exact copies of a deterministic system never part, so splitting gains nothing; "
                    + (settings.cloning() instanceof Cloning.Shaped
                            ? "moving them would change this system, so leave estimator.type out to have a method chosen"
                            : "use random cloning"));
        }
        if (learned.isEmpty()
                && checks.doubled().isEmpty()
                && estimates.stream().allMatch(estimate -> summary.gain(estimate, simulator.steps()) < 1)) {
            warnings.add(
                    "Monte Carlo would have been as precise for this cost at every threshold; consider estimator.type: monte-carlo");
        }
        checks.lyapunov()
                .filter(found -> !simulator.stochastic() && found.exponent() * job.horizon() < 1)
                .ifPresent(
                        found -> warnings.add(
                                "the system is hardly chaotic (Lyapunov exponent " + Numbers.brief(found.exponent())
                                        + "), so clones stay together and splitting gains little; consider estimator.type: monte-carlo"));
        checks.unselected()
                .filter(check -> check.moved() && checks.calibration().isPresent())
                .ifPresent(check -> warnings.add("without selection, the GAN's clones move the tail by "
                        + Numbers.brief(check.shift()) + " deviations of Q; the results rest on the calibration"));
        if (learned.isPresent() && summary.clones(Clones.Origin.GENERATED).count() == 0) {
            warnings.add(
                    "no clone came from the GAN; check estimator.cloning.after, and that the snapshots are states of this system");
        }
        return warnings;
    }
}
