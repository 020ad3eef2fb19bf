package dev.longshot.pipeline;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.sampling.Cloner;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Histories;
import dev.longshot.sampling.MonteCarlo;
import dev.longshot.sampling.Splitting;
import dev.longshot.sampling.Workers;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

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
        Findings findings = monteCarlo(ESTIMATE, config.estimator().size().resolve(0, 1, config.resolved()));
        return new Outcome(
                levels,
                findings,
                Optional.empty(),
                Optional.empty(),
                Optional.empty(),
                Optional.empty(),
                Optional.empty());
    }

    private Findings monteCarlo(String name, int replicates) {
        int particles = config.estimator().size().particles();
        return store.result(new Stage<>(
                        name,
                        List.of(
                                "monte-carlo",
                                config.system().fingerprint(),
                                config.seed(),
                                event,
                                particles,
                                replicates),
                        Findings.CODEC,
                        job -> Findings.of(
                                MonteCarlo.of(simulator)
                                        .particles(particles)
                                        .replicates(replicates)
                                        .workers(job.start((long) particles * replicates * simulator.steps()))
                                        .estimate(levels.all(), config.seed(name)),
                                levels)))
                .value();
    }

    private Outcome split(EstimatorConfig.Split plan) {
        PilotStage pilot = new PilotStage(config, store, plan.pilot());
        int particles = plan.size().particles();
        int selections = new Choices(config, pilot).selections(plan.selections());
        Optional<CloneNoise> noise = noise(plan, pilot, selections);
        Splitting<double[]> noisy = plan.rules()
                .applyTo(Splitting.of(simulator))
                .particles(particles)
                .selections(selections)
                .cloner(noise.map(chosen -> chosen.cloner(simulator)).orElse(Cloner.none()));
        String noisyHash = Hashes.ofValues(
                config.system().fingerprint(),
                config.seed(),
                selections,
                plan.rules(),
                noise.map(CloneNoise::deviation).orElse(-1.0),
                noise.map(CloneNoise::keepObservable).orElse(false));
        WeightStages.Rungs rungs = new WeightStages(config, store, pilot).make(plan.weights(), noisy, noisyHash);
        Splitting<double[]> weighted =
                (plan.rules().interacting() ? noisy : noisy.pilot(pilot.get())).ladder(rungs.weights());
        String hash = Hashes.ofValues(
                noisyHash, event, particles, rungs.inputs(), plan.rules().interacting() ? "" : pilot.hash());
        Optional<GanCloning> gan = plan.cloning() instanceof CloningConfig.Generated generated
                ? Optional.of(GanCloning.of(
                        config, store, pilot, generated, noise.orElseThrow().deviation(), weighted, hash))
                : Optional.empty();

        Findings findings = replicate(
                plan,
                gan.map(GanCloning::cloner).map(weighted::cloner).orElse(weighted),
                rungs.weights().size(),
                List.of(hash, gan.map(GanCloning::inputs).orElse(List.of())));

        List<Estimate> estimates = gan.map(cloning -> cloning.allowForBias(findings))
                .orElseGet(() -> findings.estimates().stream()
                        .map(estimate ->
                                noise.map(known -> known.judge(estimate)).orElse(estimate))
                        .toList());
        Optional<List<Estimate>> comparison = Optional.empty();
        if (plan.compare()) {
            int equalCost = (int) Math.max(1, Math.round((double) findings.steps() / simulator.steps() / particles));
            comparison = Optional.of(monteCarlo(COMPARISON, equalCost).estimates());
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
                gan.map(GanCloning::learned),
                pilot.ifRun(),
                pilot.lyapunovIfRun(),
                noise.flatMap(CloneNoise::check));
    }

    /** Runs the replicates, as many as were asked for or as the budget has room for. */
    private Findings replicate(
            EstimatorConfig.Split plan, Splitting<double[]> splitting, int rungs, List<Object> inputs) {
        int particles = plan.size().particles();
        long trials = rungs == 1 ? 0 : (long) rungs * Splitting.LADDER_TRIALS;
        double spent = (double) store.entries().stream()
                                .mapToLong(StageStore.Entry::steps)
                                .sum()
                        / simulator.steps()
                + (double) trials * particles;
        int replicates = plan.size().resolve(spent, rungs * (plan.compare() ? 2 : 1), config.resolved());
        return store.result(new Stage<>(ESTIMATE, List.of(inputs, replicates), Findings.CODEC, job -> {
                    Workers workers = job.start(((long) replicates * rungs + trials) * particles * simulator.steps());
                    return Findings.of(
                            splitting
                                    .replicates(replicates)
                                    .workers(workers)
                                    .estimate(levels.all(), config.seed(ESTIMATE)),
                            levels);
                }))
                .value();
    }

    private Optional<CloneNoise> noise(EstimatorConfig.Split plan, PilotStage pilot, int selections) {
        boolean all = plan.rules().perturbAll();
        if (plan.cloning() instanceof CloningConfig.Noisy noisy) {
            return Optional.of(CloneNoise.of(config, store, pilot, noisy, selections, all));
        }
        // A GAN's stand-in noise is rare, and the calibration covers it.
        return plan.cloning() instanceof CloningConfig.Generated generated
                ? Optional.of(CloneNoise.of(
                        config,
                        store,
                        pilot,
                        new CloningConfig.Noisy(generated.noise(), false, false),
                        selections,
                        all))
                : Optional.empty();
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
