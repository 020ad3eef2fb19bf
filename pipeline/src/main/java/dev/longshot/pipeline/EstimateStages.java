package dev.longshot.pipeline;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Histories;
import dev.longshot.sampling.MonteCarlo;
import dev.longshot.sampling.NoiseCheck;
import dev.longshot.sampling.Splitting;
import dev.longshot.sampling.Workers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Runs the estimator that a configuration asks for, after the stages that it needs, and then checks it. */
final class EstimateStages {
    static final String ESTIMATE = "estimate";
    static final String COMPARISON = "comparison";

    private final Config config;
    private final StageStore store;
    private final Event event;
    private final Levels levels;
    private final ArraySimulator simulator;

    EstimateStages(Config config, StageStore store) {
        this.config = config;
        this.store = store;
        event = config.requiredEvent();
        levels = Levels.of(event);
        simulator = config.system().simulator();
    }

    Outcome run() {
        if (config.estimator() instanceof EstimatorConfig.Split split) {
            return split(split);
        }
        return Outcome.direct(
                levels,
                store.replicated(
                        config.estimator().size().resolve(0, 1, config.resolved()),
                        count -> monteCarlo(ESTIMATE, count)));
    }

    private Stage<Findings> monteCarlo(String name, int replicates) {
        int particles = config.estimator().size().particles();
        List<Object> each = List.of("monte-carlo", config.system().fingerprint(), config.seed(), event, particles);
        return new Stage<>(
                        name,
                        Stream.concat(each.stream(), Stream.of(replicates)).toList(),
                        Findings.CODEC,
                        job -> Findings.of(
                                MonteCarlo.of(simulator)
                                        .particles(particles)
                                        .replicates(replicates)
                                        .workers(job.start((long) particles * replicates * simulator.steps()))
                                        .estimate(levels.all(), config.seed(name)),
                                levels))
                .growing(each);
    }

    private Outcome split(EstimatorConfig.Split plan) {
        SplitSetup setup = SplitSetup.of(config, store, plan);
        PilotStage pilot = setup.pilot();
        int particles = plan.size().particles();
        Findings findings = replicate(plan, setup);
        BiasChecks checks = new BiasChecks(config, store, setup, levels);
        Optional<List<Estimate>> doubled = checks.doubled(findings.replicates().length);
        Optional<NoiseCheck> unselected = setup.gan()
                .flatMap(gan ->
                        checks.unselected(gan.cloner(), plan.rules().perturbAll() ? 1 : findings.pruningRatio()));
        List<Estimate> estimates = allowForClones(setup, findings, doubled, unselected);
        if (plan.skipsNeededCheck()) {
            estimates = estimates.stream()
                    .map(
                            estimate -> estimate.doubted(
                                    "every particle is perturbed, and the bias of that is not in the interval; remove estimator.cloning.check"))
                    .toList();
        }
        if (setup.sized().isPresent() != doubled.isPresent() || setup.gan().isPresent() != unselected.isPresent()) {
            estimates = estimates.stream()
                    .map(
                            estimate -> estimate.doubted(
                                    "the run was stopped before the clones' bias was checked, so that is not in the interval; let it finish"))
                    .toList();
        }
        int equalCost = (int) Math.max(1, Math.round((double) findings.steps() / simulator.steps() / particles));
        Optional<List<Estimate>> comparison = plan.compare()
                ? store.unlessStopped(monteCarlo(COMPARISON, equalCost)).map(Findings::estimates)
                : Optional.empty();
        if (comparison.isPresent()) {
            estimates = CrossCheck.against(
                    estimates,
                    comparison.get().stream().mapToDouble(Estimate::probability).toArray(),
                    (long) equalCost * particles,
                    "Monte Carlo");
        } else if (pilot.ifRun().isPresent()) {
            estimates = CrossCheck.against(estimates, shares(pilot.get()), plan.pilot(), "the pilot");
        }
        return new Outcome(
                levels,
                findings.with(estimates),
                comparison,
                setup.gan().map(GanCloning::learned),
                pilot.ifRun(),
                pilot.lyapunovIfRun(),
                setup.noise().flatMap(CloneNoise::check),
                setup.learned(),
                doubled,
                unselected);
    }

    private static List<Estimate> allowForClones(
            SplitSetup setup, Findings findings, Optional<List<Estimate>> doubled, Optional<NoiseCheck> unselected) {
        List<Estimate> estimates = new ArrayList<>(
                setup.gan().map(gan -> gan.allowForBias(findings)).orElse(findings.estimates()));
        if (doubled.isPresent()) {
            IntStream.range(0, estimates.size())
                    .forEach(i -> estimates.set(
                            i,
                            BiasChecks.allowFor(estimates.get(i), doubled.get().get(i))));
        } else if (setup.gan().isEmpty()) {
            setup.noise().ifPresent(noise -> estimates.replaceAll(noise::judge));
        }
        // A calibration moves the bulk on purpose, to put the tail right.
        if (unselected.filter(NoiseCheck::moved).isPresent()
                && setup.gan().flatMap(gan -> gan.learned().calibration()).isEmpty()) {
            estimates.replaceAll(
                    estimate -> estimate.doubted(
                            "even without selection, the GAN's clones move the tail away from the pilot's; use smaller or random clones"));
        }
        return estimates;
    }

    /** Runs the replicates, as many as were asked for or as the budget has room for. */
    private Findings replicate(EstimatorConfig.Split plan, SplitSetup setup) {
        int rungs = setup.rungs();
        double each = setup.splitting().cost(setup.score());
        long trials = rungs == 1 ? 0 : (long) rungs * Splitting.LADDER_TRIALS;
        double spent = (store.steps() + (trials + (plan.checksBias() ? BiasChecks.FEWEST_REPLICATES : 0)) * each)
                        / simulator.steps()
                + plan.laterChecks();
        int replicates = plan.size()
                .resolve(
                        spent,
                        rungs * plan.overhead() * each / plan.size().particles() / simulator.steps(),
                        config.resolved());
        return store.replicated(
                replicates,
                count -> new Stage<>(ESTIMATE, List.of(setup.inputs(), count), Findings.CODEC, job -> {
                            Workers workers = job.start(Math.round(((long) count * rungs + trials) * each));
                            return Findings.of(
                                    setup.splitting()
                                            .replicates(count)
                                            .workers(workers)
                                            .estimate(levels.all(), config.seed(ESTIMATE)),
                                    levels);
                        })
                        .growing(setup.inputs()));
    }

    private double[] shares(Histories pilot) {
        double[] finals = pilot.finals();
        return levels.all().thresholds().stream()
                .mapToDouble(level -> (double) Arrays.stream(finals)
                                .filter(value -> event.side().reaches(value, level))
                                .count()
                        / finals.length)
                .toArray();
    }
}
