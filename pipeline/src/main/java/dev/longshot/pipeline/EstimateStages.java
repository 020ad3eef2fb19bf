package dev.longshot.pipeline;

import dev.longshot.datasets.Npz;
import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.models.gan.Gan;
import dev.longshot.sampling.Calibration;
import dev.longshot.sampling.Cloner;
import dev.longshot.sampling.Clones;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Histories;
import dev.longshot.sampling.MonteCarlo;
import dev.longshot.sampling.Splitting;
import dev.longshot.sampling.Trajectories;
import dev.longshot.sampling.Workers;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleFunction;
import java.util.stream.Stream;

/** Runs the estimator that a configuration asks for, after the stages that it needs, and then checks it. */
final class EstimateStages {
    static final String ESTIMATE = "estimate";
    static final String COMPARISON = "comparison";
    static final int SCALE_RUNS = 64;
    private static final int STARTS_PER_RUN = 4;
    private static final int EXAMPLE_CLONES = 3;

    private final Config config;
    private final StageStore store;
    private final Event event;
    private final Levels levels;
    private final ArraySimulator simulator;

    /** A cloner, what decides its clones, and the model behind it. */
    private record Cloning(Cloner<double[]> cloner, List<Object> inputs, Optional<Outcome.Learned> learned) {}

    /** A splitter that lacks only its cloner, and what decides its selections. */
    private record Selecting(Splitting<double[]> splitting, String hash) {}

    EstimateStages(Config config, StageStore store) {
        this.config = config;
        this.store = store;
        event = config.requiredEvent();
        levels = Levels.of(event);
        simulator = config.system().simulator();
    }

    Outcome run() {
        return config.estimator() instanceof EstimatorConfig.Split split
                ? split(split)
                : new Outcome(levels, monteCarlo(ESTIMATE), Optional.empty(), Optional.empty());
    }

    private Findings monteCarlo(String name) {
        EstimatorConfig size = config.estimator();
        return store.result(new Stage<>(
                        name,
                        List.of(
                                "monte-carlo",
                                config.system().fingerprint(),
                                config.seed(),
                                event,
                                size.particles(),
                                size.replicates()),
                        Findings.CODEC,
                        job -> Findings.of(
                                MonteCarlo.of(simulator)
                                        .particles(size.particles())
                                        .replicates(size.replicates())
                                        .workers(job.start(size.trajectories() * simulator.steps()))
                                        .estimate(levels.all(), config.seed(name)),
                                levels)))
                .value();
    }

    private Outcome split(EstimatorConfig.Split plan) {
        PilotStage pilot = new PilotStage(config, store, plan.pilot());
        Choices choices = new Choices(config, pilot);
        int selections = choices.selections(plan.selections());
        Choices.Weighing weighing = choices.weights(plan.weights(), event);
        Selecting selecting = new Selecting(
                Splitting.of(simulator)
                        .particles(plan.particles())
                        .selections(selections)
                        .weights(weighing.weights()),
                Hashes.ofValues(
                        config.system().fingerprint(),
                        config.seed(),
                        event,
                        plan.particles(),
                        selections,
                        weighing.inputs()));
        Cloning cloning = cloning(plan.cloning(), selecting, pilot, choices);
        Findings findings = store.result(new Stage<>(
                        ESTIMATE,
                        List.of(selecting.hash(), cloning.inputs(), plan.replicates()),
                        Findings.CODEC,
                        job -> Findings.of(
                                selecting
                                        .splitting()
                                        .replicates(plan.replicates())
                                        .cloner(cloning.cloner())
                                        .workers(job.start(plan.trajectories() * simulator.steps()))
                                        .estimate(levels.all(), config.seed(ESTIMATE)),
                                levels)))
                .value();
        Optional<List<Estimate>> comparison =
                plan.compare() ? Optional.of(monteCarlo(COMPARISON).estimates()) : Optional.empty();

        List<Estimate> estimates = cloning.learned()
                .map(learned -> allowForBias(findings, learned))
                .orElse(findings.estimates());
        if (comparison.isPresent()) {
            estimates = CrossCheck.against(
                    estimates,
                    comparison.get().stream().mapToDouble(Estimate::probability).toArray(),
                    plan.trajectories(),
                    "Monte Carlo");
        } else if (pilot.ifRun().isPresent()) {
            estimates = CrossCheck.against(estimates, shares(pilot.get()), plan.pilot(), "the pilot");
        }
        return new Outcome(levels, findings.with(estimates), comparison, cloning.learned());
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

    private static List<Estimate> allowForBias(Findings findings, Outcome.Learned learned) {
        if (findings.clones(Clones.Origin.GENERATED).count() == 0) {
            return findings.estimates();
        }
        return learned.calibration()
                .map(calibration -> calibration.allowFor(findings.estimates()))
                .orElseGet(() -> findings.estimates().stream()
                        .map(estimate -> estimate.doubted(
                                "uncalibrated GAN clones can bias a probability severalfold, which the interval "
                                        + "does not include; remove estimator.cloning.calibration"))
                        .toList());
    }

    private Cloning cloning(CloningConfig plan, Selecting selecting, PilotStage pilot, Choices choices) {
        if (plan instanceof CloningConfig.Generated generated) {
            return generated(generated, selecting, pilot, choices);
        }
        if (plan instanceof CloningConfig.Noisy noisy) {
            double noise = choices.noise(noisy.noise(), this::finalStates);
            return new Cloning(Cloner.gaussian(noise), List.of("random", noise), Optional.empty());
        }
        return new Cloning(Cloner.none(), List.of("none"), Optional.empty());
    }

    private Cloning generated(CloningConfig.Generated plan, Selecting selecting, PilotStage pilot, Choices choices) {
        double noise = choices.noise(plan.noise(), this::finalStates);
        double after = choices.stationaryFrom(plan.after(), "estimator.cloning.after");
        // Asked for before the training, so that a system that never settles is refused early.
        double settled = plan.calibration() == 0 ? after : Math.max(after, choices.settled(plan.key()));
        // A tail settles later than the mean does, so only the second half of the stationary regime is a measure of it.
        double stationary = (settled + config.system().horizon()) / 2;
        StageStore.Stored<Gan> model =
                new ModelStages(config, store, choices).model(config.model().orElseThrow());
        DoubleFunction<Cloner<double[]>> cloners =
                offset -> model.value().cloner(simulator, plan.swarm(), after, noise, offset);
        List<Object> inputs = List.of("gan", model.hash(), plan.swarm(), after, noise);

        Optional<Calibration> calibration = Optional.empty();
        if (plan.calibration() > 0) {
            Memory.require(plan.key(), (double) STARTS_PER_RUN * pilot.get().runs() * simulator.dimension());
            int[] steps = choices.snapshotSteps(
                    stationary, (config.system().horizon() - stationary) / (STARTS_PER_RUN - 0.5));
            calibration = Optional.of(store.result(new Stage<>(
                            "calibration",
                            List.of(selecting.hash(), inputs, pilot.hash(), plan.calibration()),
                            Stage.Codec.json(Calibration.class),
                            job -> calibrate(
                                    job, plan, selecting.splitting(), cloners, pilot.get(), stationary, steps)))
                    .value());
        }
        double offset = calibration.map(Calibration::offset).orElse(0.0);
        double[] parent = model.value().assessment().example();
        Cloner.Brood<double[]> example = new Cloner.Brood<>(
                parent,
                simulator.observe(parent),
                Stream.generate(parent::clone).limit(EXAMPLE_CLONES).toList());
        cloners.apply(offset).perturb(config.system().horizon(), List.of(example), config.seed("example"));
        return new Cloning(
                cloners.apply(offset),
                List.of(inputs, offset),
                Optional.of(new Outcome.Learned(model.value(), calibration, example)));
    }

    private Stage.Done<Calibration> calibrate(
            Stage.Job job,
            CloningConfig.Generated plan,
            Splitting<double[]> splitting,
            DoubleFunction<Cloner<double[]>> cloners,
            Histories pilot,
            double stationary,
            int[] steps) {
        // The trials start from states of the pilot's own runs. A few long-lived states carry much of the tail, and a
        // separate sample would have more or fewer of them than the pilot that it is held against.
        int runs = pilot.runs();
        Workers workers =
                job.start((runs + (long) plan.calibration() * config.estimator().particles()) * simulator.steps());
        List<double[]> starts = Arrays.stream(
                        Trajectories.sample(simulator, runs, steps, config.seed("pilot"), workers))
                .flatMap(Arrays::stream)
                .toList();
        Calibration calibration = plan.key()
                .blame(
                        "raise it, or change the weights",
                        () -> splitting
                                .replicates(Math.max(2, plan.calibration()))
                                .workers(workers)
                                .calibrate(
                                        cloners, pilot, stationary, starts, levels.all(), config.seed("calibration")));
        return new Stage.Done<>(calibration, calibration.steps() + (long) runs * simulator.steps());
    }

    private double[][] finalStates() {
        long steps = (long) SCALE_RUNS * simulator.steps();
        return store.result(new Stage<>(
                        "scale",
                        List.of(config.system().fingerprint(), config.seed()),
                        new Stage.Codec<double[][]>(
                                states -> Npz.empty().put("states", states),
                                archive -> archive.array("states").rows()),
                        job -> new Stage.Done<>(
                                Arrays.stream(Trajectories.sample(
                                                simulator,
                                                SCALE_RUNS,
                                                new int[] {simulator.steps()},
                                                config.seed("scale"),
                                                job.start(steps)))
                                        .map(run -> run[0])
                                        .toArray(double[][]::new),
                                steps)))
                .value();
    }
}
