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
import dev.longshot.sampling.internal.plan.Cost;
import dev.longshot.sampling.internal.plan.CrossCheck;
import dev.longshot.sampling.internal.plan.Ensemble;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.Levels;
import dev.longshot.sampling.internal.plan.Memory;
import dev.longshot.sampling.internal.plan.PairedTest;
import dev.longshot.sampling.internal.plan.Pilot;
import dev.longshot.sampling.internal.plan.Plan;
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
     * @param sized the cloner at any multiple of its size, if it takes small steps that are to be checked
     * @param inputs what decides the replicates
     */
    record Splitter(
            Splitting<double[]> splitting,
            Score<? super double[]> score,
            int rungs,
            Optional<DoubleFunction<Cloner<double[]>>> sized,
            List<Object> inputs) {}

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
        replicate = outline.perParticle()
                .times(particles)
                .times(Cost.upTo(
                        1,
                        settings.rules().interacting() ? 1 : MAX_GROWTH + 1,
                        "how far the non-interacting population grows"));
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
        if (!settings.rules().interacting()) {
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

    /** Adds only the stages that make the splitter. */
    public static SplittingPlan train(Estimation job, SplittingSettings settings, Pilot pilot) {
        return new SplittingPlan(job, settings, pilot);
    }

    /** Adds the replicates and their checks. */
    public Supplier<TailResult> estimate() {
        Plan plan = job.plan();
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
        double overrun = (settings.rules().interacting()
                        ? 0
                        : (double) MAX_GROWTH * settings.budget().trajectories())
                + (settings.compare() ? particles / 2.0 : 0)
                + (doubles ? BiasChecks.FEWEST_REPLICATES * (each.most() - replicate.most()) : 0);
        int expected = settings.budget()
                .plan(
                        plan,
                        replicate
                                .times(doubles ? BiasChecks.FEWEST_REPLICATES : 0)
                                .plus(Cost.of(unselectedRuns())),
                        each.times(overhead()),
                        overrun);
        Supplier<TailSummary> summary = job.stage(
                Stage.ESTIMATE,
                each.times(expected),
                settings.budget().describe(expected)
                        + (rungs.expected() > 1 ? " on each of up to " + Math.round(rungs.most()) + " rungs" : ""),
                this::replicates);
        return checked(summary, each, expected);
    }

    /** Adds the checks that follow this many replicates, each of that cost. */
    private Supplier<TailResult> checked(Supplier<TailSummary> summary, Cost each, int expected) {
        Plan plan = job.plan();
        Supplier<BiasChecks> checks = () -> new BiasChecks(job, splitter.get(), pilot, levels());
        Supplier<Optional<List<Estimate>>> doubled = !doubles
                ? Optional::empty
                : job.stage(
                        "doubled-clones",
                        each.times(BiasChecks.replicates(expected)),
                        "replicates with clones of twice the size, as a check",
                        stage -> checks.get().doubled(stage, summary.get().replicates().length));
        Supplier<Optional<NoiseCheck>> unselected = learned.isEmpty()
                ? Optional::empty
                : job.stage(
                        "unselected-clones",
                        Cost.of(unselectedRuns()),
                        "the learned clones without selection, as a check",
                        stage -> checks.get()
                                .unselected(
                                        stage,
                                        learned.orElseThrow().get().cloner(),
                                        settings.rules().perturbAll()
                                                ? 1
                                                : summary.get().pruningRatio()));
        Supplier<Optional<List<Estimate>>> comparison = !settings.compare()
                ? Optional::empty
                : job.revised("")
                        .stage(
                                COMPARISON,
                                new Cost(
                                        each.expected() * expected,
                                        Math.ceil(each.most() * expected / particles) * particles,
                                        List.of()),
                                "Monte Carlo at the same cost, as a check",
                                stage -> job.stages()
                                        .unlessStopped(new MonteCarloSampler(job)
                                                .stage(stage, levels(), particles, equalCost(summary.get())))
                                        .map(TailSummary::estimates));
        return plan.then(() -> judged(
                summary.get(),
                new TailResult.Checks(
                        pilot.ifRun(),
                        pilot.lyapunovIfRun(),
                        noise.map(Supplier::get).flatMap(CloneNoise::check),
                        comparison.get(),
                        doubled.get(),
                        unselected.get(),
                        learned.map(Supplier::get).flatMap(Cloning.Trained::calibration),
                        paired.map(Supplier::get))));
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
        String hash = job.stages()
                .hash(
                        job.fingerprint(),
                        job.seed(),
                        shape.inputs(),
                        settings.rules(),
                        chosen.map(CloneNoise::deviation).orElse(-1.0),
                        chosen.map(CloneNoise::keepObservable).orElse(false));
        Optional<Cloning.Moves> restored = firstMoves.map(Supplier::get);
        Cloner<double[]> cloner =
                restored.map(Cloning.Moves::cloner).or(() -> noisy(1)).orElse(Cloner.none());
        return new Weighting.Draft(
                shaped.cloner(cloner),
                cloner,
                shape,
                settings.cloning() instanceof Cloning.Shaped sized
                        ? job.stages().hash(hash, sized, pilot.ensemble().hash())
                        : restored.map(first -> job.stages().hash(hash, first.hash()))
                                .orElse(hash));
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
        if (moves.isPresent()) {
            Cloning.Moves last = moves.get().get();
            return new Splitter(
                    weighted.splitting().cloner(last.cloner()),
                    weighted.score(),
                    weighted.rungs(),
                    Optional.empty(),
                    List.of(weighted.hash(), last.hash()));
        }
        Optional<Cloning.Trained> trained = learned.map(Supplier::get);
        Optional<DoubleFunction<Cloner<double[]>>> sized = !doubles
                ? Optional.empty()
                : trained.isPresent()
                        ? trained.get().sized()
                        : noise.map(chosen -> multiple -> chosen.get().cloner(job.simulator(), multiple));
        return new Splitter(
                trained.map(Cloning.Trained::cloner)
                        .map(weighted.splitting()::cloner)
                        .orElse(weighted.splitting()),
                weighted.score(),
                weighted.rungs(),
                sized,
                List.of(weighted.hash(), trained.map(Cloning.Trained::inputs).orElse(List.of())));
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
        return job.stages()
                .replicated(
                        settings.budget()
                                .resolve(
                                        job, spent, particles * (made.rungs() * overhead() * each / particles / steps)),
                        count -> stage.reporting(((long) count * made.rungs() + trials) * each)
                                .of(
                                        TailSummary.class,
                                        List.of(made.inputs(), count),
                                        (seed, workers) -> TailSummary.of(
                                                made.splitting()
                                                        .replicates(count)
                                                        .workers(workers)
                                                        .estimate(levels.all(), seed),
                                                levels))
                                .growing(made.inputs()));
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
            estimates = CrossCheck.against(
                    estimates,
                    checks.comparison().get().stream()
                            .mapToDouble(Estimate::probability)
                            .toArray(),
                    (long) equalCost(summary) * particles,
                    DoubtCode.MONTE_CARLO_DISAGREES);
        } else if (checks.pilot().isPresent() && !settings.weights().anchored()) {
            estimates = CrossCheck.against(
                    estimates, Pilot.shares(pilot.get(), levels.all()), pilot.runs(), DoubtCode.PILOT_DISAGREES);
        }
        return new TailResult(
                TYPE,
                levels,
                summary.with(estimates),
                particles,
                checks,
                warnings(summary, estimates.subList(0, levels.thresholds()), checks),
                TailResult.Evidence.NONE);
    }

    private List<Estimate> allowForClones(TailSummary summary, TailResult.Checks checks) {
        List<Estimate> estimates = new ArrayList<>(summary.estimates());
        if (learned.filter(model -> model.get().sized().isEmpty()).isPresent()
                && summary.clones(Clones.Origin.GENERATED).count() > 0) {
            estimates = new ArrayList<>(checks.calibration()
                    .map(calibration -> calibration.allowFor(summary.estimates()))
                    .orElseGet(() -> summary.estimates().stream()
                            .map(
                                    estimate -> estimate.doubted(
                                            DoubtCode.CLONES_UNCHECKED,
                                            "uncalibrated GAN clones can bias a probability severalfold, which the interval does not include; remove estimator.cloning.calibration"))
                            .toList()));
        }
        if (checks.paired().isPresent()) {
            estimates.replaceAll(checks.paired().get()::allowFor);
        }
        if (checks.doubled().isPresent()) {
            for (int i = 0; i < estimates.size(); i++) {
                estimates.set(
                        i,
                        BiasChecks.allowFor(
                                estimates.get(i), checks.doubled().get().get(i)));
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
