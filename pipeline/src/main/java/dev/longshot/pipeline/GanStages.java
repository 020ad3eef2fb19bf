package dev.longshot.pipeline;

import dev.longshot.datasets.Snapshots;
import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.models.gan.Gan;
import dev.longshot.models.gan.TailStates;
import dev.longshot.sampling.Calibration;
import dev.longshot.sampling.Cloner;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Rehearsal;
import dev.longshot.sampling.Score;
import dev.longshot.sampling.Splitting;
import dev.longshot.sampling.Trajectories;
import dev.longshot.sampling.Workers;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleFunction;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Runs the stages behind a GAN's cloner.
 *
 * @param noise the size of controlled clones' steps, or of the noise that stands in for the paper's
 * @param splitting the splitter that it will serve, under this score
 * @param splittingHash what decides that
 */
record GanStages(
        Config config,
        StageStore store,
        PilotStage pilot,
        double noise,
        Splitting<double[]> splitting,
        Score<? super double[]> score,
        String splittingHash) {
    private static final int STARTS_PER_RUN = 4;
    private static final int EXAMPLE_CLONES = 3;

    GanCloning cloning(CloningConfig.Learned plan) {
        return plan instanceof CloningConfig.Generated replaced ? replacing(replaced) : controlled(plan);
    }

    private GanCloning controlled(CloningConfig.Learned plan) {
        ArraySimulator simulator = config.system().simulator();
        List<Object> settings = List.of("controlled", plan.swarm(), noise);
        StageStore.Stored<Gan> model = model(gan -> gan.controlledCloner(simulator, plan.swarm(), noise), settings);
        DoubleFunction<Cloner<double[]>> sized =
                multiple -> model.value().controlledCloner(simulator, plan.swarm(), multiple * noise);
        return new GanCloning(
                sized.apply(1),
                Optional.of(sized),
                List.of(model.hash(), settings),
                new Outcome.Learned(model.value(), Optional.empty(), example(model.value(), sized.apply(1))));
    }

    private GanCloning replacing(CloningConfig.Generated plan) {
        ArraySimulator simulator = config.system().simulator();
        Choices choices = new Choices(config, pilot);
        double after = choices.stationaryFrom(plan.after(), "estimator.cloning.after");
        // Asked for before the training, so that a system that never settles is refused early.
        double settled = plan.calibration() == 0 ? after : Math.max(after, choices.settled(plan.key()));
        StageStore.Stored<Gan> model =
                model(gan -> gan.cloner(simulator, plan.swarm(), after, noise, 0), List.of(plan.swarm(), after, noise));
        plan.key()
                .blame(
                        "set estimator.cloning.mode to controlled",
                        () -> model.value().cloner(simulator, plan.swarm(), after, noise, 0));
        DoubleFunction<Cloner<double[]>> cloners =
                offset -> model.value().cloner(simulator, plan.swarm(), after, noise, offset);
        List<Object> inputs = List.of("gan", model.hash(), plan.swarm(), after, noise);
        // A tail settles later than the mean does, so only the second half of the stationary regime is a measure of it.
        Optional<Calibration> calibration = plan.calibration() == 0
                ? Optional.empty()
                : Optional.of(calibration(
                        plan, cloners, inputs, (settled + config.system().horizon()) / 2));
        double offset = calibration.map(Calibration::offset).orElse(0.0);
        return new GanCloning(
                cloners.apply(offset),
                Optional.empty(),
                List.of(inputs, offset),
                new Outcome.Learned(model.value(), calibration, example(model.value(), cloners.apply(offset))));
    }

    /** The model, trained again after each tail round, in which the splitter runs with its clones. */
    private StageStore.Stored<Gan> model(Function<Gan, Cloner<double[]>> cloners, List<Object> settings) {
        ModelStages stages = new ModelStages(config, store, new Choices(config, pilot));
        if (!(config.model().orElseThrow() instanceof ModelConfig.Train plan) || plan.tailRounds() == 0) {
            return stages.model(config.model().orElseThrow());
        }
        ArraySimulator simulator = config.system().simulator();
        Event.Side side = config.requiredEvent().side();
        int from = (int)
                Math.ceil(new Choices(config, pilot).settled(plan.snapshots().key()) / simulator.timeStep());
        double each = splitting.interacting(true).cost(score);
        int replicates = (int) Math.ceil((double) plan.tailRuns() * simulator.steps() / each);
        StageStore.Stored<Snapshots> snapshots = stages.snapshots(plan);
        StageStore.Stored<Gan> model = stages.train(plan, snapshots, "");
        for (int round = 1; round <= plan.tailRounds(); round++) {
            String name = "tail-" + round;
            Snapshots known = snapshots.value();
            Cloner<double[]> cloner = cloners.apply(model.value());
            snapshots = store.result(new Stage<>(
                    name,
                    List.of(model.hash(), splittingHash, settings, from, replicates),
                    ModelStages.SNAPSHOTS,
                    job -> {
                        Rehearsal<double[]> rehearsal = splitting
                                .cloner(cloner)
                                .workers(job.start(Math.round(replicates * each)))
                                .rehearsal(score);
                        Snapshots more = TailStates.added(
                                known, simulator, rehearsal, side, from, replicates, config.seed(name));
                        return new Stage.Done<>(more, rehearsal.steps());
                    }));
            model = stages.train(plan, snapshots, "-" + round);
        }
        return model;
    }

    private Calibration calibration(
            CloningConfig.Generated plan, DoubleFunction<Cloner<double[]>> cloners, List<Object> inputs, double from) {
        ArraySimulator simulator = config.system().simulator();
        int runs = pilot.get().runs();
        Memory.require(plan.key(), (double) STARTS_PER_RUN * runs * simulator.dimension());
        int[] steps = new Choices(config, pilot)
                .snapshotSteps(from, (config.system().horizon() - from) / (STARTS_PER_RUN - 0.5));
        return store.result(new Stage<>(
                        "calibration",
                        List.of(splittingHash, inputs, pilot.hash(), plan.calibration()),
                        Stage.Codec.json(Calibration.class),
                        job -> {
                            Workers workers = job.start((runs
                                            + (long) plan.calibration()
                                                    * config.estimator().size().particles())
                                    * simulator.steps());
                            // The trials start from states of the pilot's own runs. A few long-lived states carry
                            // much of the tail, and a separate sample would have more or fewer of them.
                            List<double[]> starts = Arrays.stream(
                                            Trajectories.sample(simulator, runs, steps, config.seed("pilot"), workers))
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
                .value();
    }

    private Cloner.Brood<double[]> example(Gan gan, Cloner<double[]> cloner) {
        double[] parent = gan.assessment().example();
        Cloner.Brood<double[]> example = new Cloner.Brood<>(
                parent,
                config.system().simulator().observe(parent),
                Stream.generate(parent::clone).limit(EXAMPLE_CLONES).toList());
        cloner.perturb(config.system().horizon(), List.of(example), config.seed("example"));
        return example;
    }
}
