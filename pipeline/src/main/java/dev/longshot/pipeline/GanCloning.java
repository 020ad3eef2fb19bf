package dev.longshot.pipeline;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.models.gan.Gan;
import dev.longshot.sampling.Calibration;
import dev.longshot.sampling.Cloner;
import dev.longshot.sampling.Clones;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Splitting;
import dev.longshot.sampling.Trajectories;
import dev.longshot.sampling.Workers;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleFunction;
import java.util.stream.Stream;

/**
 * The GAN's cloner, trained and calibrated.
 *
 * @param inputs what decides its clones
 */
record GanCloning(Cloner<double[]> cloner, List<Object> inputs, Outcome.Learned learned) {
    private static final int STARTS_PER_RUN = 4;
    private static final int EXAMPLE_CLONES = 3;

    /**
     * Runs the stages that it needs.
     *
     * @param splitting the splitter that it will serve
     * @param splittingHash what decides that
     */
    static GanCloning of(
            Config config,
            StageStore store,
            PilotStage pilot,
            CloningConfig.Generated plan,
            double noise,
            Splitting<double[]> splitting,
            String splittingHash) {
        ArraySimulator simulator = config.system().simulator();
        double horizon = config.system().horizon();
        Choices choices = new Choices(config, pilot);
        double after = choices.stationaryFrom(plan.after(), "estimator.cloning.after");
        // Asked for before the training, so that a system that never settles is refused early.
        double settled = plan.calibration() == 0 ? after : Math.max(after, choices.settled(plan.key()));
        StageStore.Stored<Gan> model =
                new ModelStages(config, store, choices).model(config.model().orElseThrow());
        DoubleFunction<Cloner<double[]>> cloners =
                offset -> model.value().cloner(simulator, plan.swarm(), after, noise, offset);
        List<Object> inputs = List.of("gan", model.hash(), plan.swarm(), after, noise);

        Optional<Calibration> calibration = Optional.empty();
        if (plan.calibration() > 0) {
            // A tail settles later than the mean does, so only the second half of the stationary regime is a measure of
            // it.
            double from = (settled + horizon) / 2;
            int runs = pilot.get().runs();
            Memory.require(plan.key(), (double) STARTS_PER_RUN * runs * simulator.dimension());
            int[] steps = choices.snapshotSteps(from, (horizon - from) / (STARTS_PER_RUN - 0.5));
            calibration = Optional.of(store.result(new Stage<>(
                            "calibration",
                            List.of(splittingHash, inputs, pilot.hash(), plan.calibration()),
                            Stage.Codec.json(Calibration.class),
                            job -> {
                                Workers workers = job.start((runs
                                                + (long) plan.calibration()
                                                        * config.estimator()
                                                                .size()
                                                                .particles())
                                        * simulator.steps());
                                // The trials start from states of the pilot's own runs. A few long-lived states carry
                                // much of the tail, and
                                // a separate sample would have more or fewer of them than the pilot that it is held
                                // against.
                                List<double[]> starts = Arrays.stream(Trajectories.sample(
                                                simulator, runs, steps, config.seed("pilot"), workers))
                                        .flatMap(Arrays::stream)
                                        .toList();
                                Calibration found = plan.key()
                                        .blame(
                                                "raise it, or change the weights",
                                                () -> splitting
                                                        .replicates(plan.calibration())
                                                        .pilot(pilot.get())
                                                        .workers(workers)
                                                        .calibrate(
                                                                cloners,
                                                                from,
                                                                starts,
                                                                Levels.of(config.requiredEvent())
                                                                        .all(),
                                                                config.seed("calibration")));
                                return new Stage.Done<>(found, found.steps() + (long) runs * simulator.steps());
                            }))
                    .value());
        }
        double offset = calibration.map(Calibration::offset).orElse(0.0);
        double[] parent = model.value().assessment().example();
        Cloner.Brood<double[]> example = new Cloner.Brood<>(
                parent,
                simulator.observe(parent),
                Stream.generate(parent::clone).limit(EXAMPLE_CLONES).toList());
        cloners.apply(offset).perturb(horizon, List.of(example), config.seed("example"));
        return new GanCloning(
                cloners.apply(offset),
                List.of(inputs, offset),
                new Outcome.Learned(model.value(), calibration, example));
    }

    /** The estimates, with what is known of these clones' bias. */
    List<Estimate> allowForBias(Findings findings) {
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
}
