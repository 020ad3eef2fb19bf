package dev.longshot.models.internal.stages;

import dev.longshot.datasets.Snapshots;
import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Seed;
import dev.longshot.models.gan.Gan;
import dev.longshot.models.gan.TailStates;
import dev.longshot.sampling.Calibration;
import dev.longshot.sampling.Cloner;
import dev.longshot.sampling.Rehearsal;
import dev.longshot.sampling.Splitting;
import dev.longshot.sampling.Trajectories;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.plan.Cost;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.Levels;
import dev.longshot.sampling.internal.plan.Memory;
import dev.longshot.sampling.internal.plan.Pilot;
import dev.longshot.sampling.internal.plan.Stage;
import dev.longshot.sampling.internal.plan.StageHandle;
import dev.longshot.sampling.internal.plan.Stages;
import dev.longshot.sampling.internal.splitting.Cloning;
import dev.longshot.sampling.internal.splitting.SplittingPlan;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleFunction;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** The stages behind a GAN's cloner: its training, the tail rounds, and the calibration of the paper's clones. */
final class GanStages implements Cloning.Learned {
    private static final int STARTS_PER_RUN = 4;
    private static final int EXAMPLE_CLONES = 3;
    /** Each of a calibration's four trials has at least two replicates, and rounds its share. */
    private static final int EXTRA_REPLICATES = 8;

    private final Estimation.Subject system;
    private final ArraySimulator simulator;
    private final GanSource source;
    private final CloningSettings.Learned settings;
    private final int particles;
    private Optional<Supplier<Stages.Stored<Gan>>> model = Optional.empty();
    private Optional<Supplier<Cloner.Brood<double[]>>> example = Optional.empty();

    /** The clones of any model, and what decides them beside the model. */
    private record Recipe(Function<Gan, Cloner<double[]>> cloner, List<Object> inputs) {}

    GanStages(Estimation.Subject system, GanSource source, CloningSettings.Learned settings, int particles) {
        this.system = system;
        this.source = source;
        this.settings = settings;
        this.particles = particles;
        simulator = system.simulator();
    }

    /** The GAN, once the plan has run. */
    Gan model() {
        return model.orElseThrow().get().value();
    }

    /** Some of its clones, with the run's own search and offset. */
    Cloner.Brood<double[]> example() {
        return example.orElseThrow().get();
    }

    @Override
    public Optional<Double> noise() {
        return settings.noise();
    }

    @Override
    public boolean steps() {
        return settings instanceof CloningSettings.Controlled;
    }

    @Override
    public boolean check() {
        return settings instanceof CloningSettings.Controlled controlled && controlled.check();
    }

    @Override
    public Supplier<Cloning.Trained> plan(
            Estimation job, Pilot pilot, Supplier<SplittingPlan.Weighted> splitter, Cost replicate) {
        Supplier<Cloning.Trained> trained = settings instanceof CloningSettings.Generated generated
                ? replacing(job, pilot, generated, splitter, replicate)
                : controlled(job, pilot, splitter, replicate);
        example = Optional.of(() -> example(model(), system, trained.get().cloner(), job.seed("example")));
        return trained;
    }

    private Supplier<Cloning.Trained> controlled(
            Estimation job, Pilot pilot, Supplier<SplittingPlan.Weighted> splitter, Cost replicate) {
        Supplier<Recipe> recipe = () -> new Recipe(
                gan -> gan.controlledCloner(
                        simulator, settings.swarm(), splitter.get().noise()),
                List.of("controlled", settings.swarm(), splitter.get().noise()));
        Supplier<Stages.Stored<Gan>> stored = training(job, pilot, splitter, replicate, recipe);
        return job.plan().then(() -> {
            DoubleFunction<Cloner<double[]>> sized = multiple -> model().controlledCloner(
                            simulator,
                            settings.swarm(),
                            multiple * splitter.get().noise());
            return new Cloning.Trained(
                    sized.apply(1),
                    Optional.of(sized),
                    List.of(stored.get().hash(), recipe.get().inputs()),
                    Optional.empty());
        });
    }

    private Supplier<Cloning.Trained> replacing(
            Estimation job,
            Pilot pilot,
            CloningSettings.Generated plan,
            Supplier<SplittingPlan.Weighted> splitter,
            Cost replicate) {
        if (plan.after().isEmpty() || plan.calibration() > 0) {
            pilot.need();
        }
        Supplier<Double> after = job.plan().then(() -> pilot.stationaryFrom(plan.after(), "estimator.cloning.after"));
        // Asked for before the training, so that a system that never settles is refused early.
        Supplier<Double> settled = job.plan()
                .then(() -> plan.calibration() == 0 ? after.get() : Math.max(after.get(), pilot.settled(plan.key())));
        Supplier<Recipe> recipe = () -> new Recipe(
                gan -> gan.cloner(
                        simulator, plan.swarm(), after.get(), splitter.get().noise(), 0),
                List.of(plan.swarm(), after.get(), splitter.get().noise()));
        Supplier<Stages.Stored<Gan>> stored = training(job, pilot, splitter, replicate, recipe);
        job.plan()
                .then(() -> plan.key()
                        .blame(
                                "set estimator.cloning.mode to controlled",
                                () -> recipe.get().cloner().apply(model())));
        DoubleFunction<Cloner<double[]>> cloners = offset -> model().cloner(
                        simulator, plan.swarm(), after.get(), splitter.get().noise(), offset);
        Supplier<List<Object>> inputs = () -> List.of(
                "gan",
                stored.get().hash(),
                plan.swarm(),
                after.get(),
                splitter.get().noise());
        // A tail settles later than the mean does, so only the second half of the stationary regime is a measure of it.
        Supplier<Optional<Calibration>> calibration = plan.calibration() == 0
                ? Optional::empty
                : job.stage(
                        "calibration",
                        calibrationCost(plan, pilot, replicate),
                        "the pilot's states, and " + Numbers.count(plan.calibration()) + " short replicates",
                        stage -> Optional.of(calibration(
                                stage,
                                pilot,
                                plan,
                                splitter.get(),
                                cloners,
                                inputs.get(),
                                (settled.get() + job.horizon()) / 2)));
        return job.plan().then(() -> {
            double offset = calibration.get().map(Calibration::offset).orElse(0.0);
            return new Cloning.Trained(
                    cloners.apply(offset), Optional.empty(), List.of(inputs.get(), offset), calibration.get());
        });
    }

    /** The model, trained again after each tail round, in which the splitter runs with its clones. */
    private Supplier<Stages.Stored<Gan>> training(
            Estimation job,
            Pilot pilot,
            Supplier<SplittingPlan.Weighted> splitter,
            Cost replicate,
            Supplier<Recipe> recipe) {
        if (source instanceof GanSource.Reuse reuse) {
            model = Optional.of(ModelStages.reused(job, reuse, system));
            return model.orElseThrow();
        }
        GanSource.Train plan = (GanSource.Train) source;
        if (plan.tailRounds() > 0) {
            pilot.need();
        }
        Supplier<Integer> from = job.plan()
                .then(() -> plan.tailRounds() == 0
                        ? 0
                        : (int) Math.ceil(pilot.settled(plan.snapshots().key()) / simulator.timeStep()));
        ModelStages stages = new ModelStages(job, system, pilot);
        Supplier<ModelStages.Trained> trained = stages.plan(plan);
        for (int round = 1; round <= plan.tailRounds(); round++) {

            Supplier<ModelStages.Trained> before = trained;
            double whole = Math.ceil(plan.tailRuns() / replicate.expected()) * replicate.expected();
            trained = stages.plan(
                    plan,
                    job.stage(
                            "tail-" + round,
                            new Cost(
                                    whole,
                                    replicate.unknowns().isEmpty() ? whole : plan.tailRuns() + replicate.most(),
                                    replicate.unknowns()),
                            "splitting runs, whose states join the snapshots",
                            stage -> tailRound(stage, plan, before.get(), splitter.get(), recipe.get(), from.get())),
                    "-" + round);
        }
        Supplier<ModelStages.Trained> last = trained;
        model = Optional.of(() -> last.get().gan());
        return model.orElseThrow();
    }

    private Stages.Stored<Snapshots> tailRound(
            StageHandle stage,
            GanSource.Train plan,
            ModelStages.Trained before,
            SplittingPlan.Weighted splitter,
            Recipe recipe,
            int from) {
        double each = splitter.splitting().interacting(true).cost(splitter.score());
        int replicates = (int) Math.ceil((double) plan.tailRuns() * simulator.steps() / each);
        Cloner<double[]> cloner = recipe.cloner().apply(before.gan().value());
        return stage.reporting(replicates * each)
                .result(
                        Snapshots.class,
                        List.of(before.gan().hash(), splitter.hash(), recipe.inputs(), from, replicates),
                        (seed, workers) -> {
                            Rehearsal<double[]> rehearsal = splitter.splitting()
                                    .cloner(cloner)
                                    .workers(workers)
                                    .rehearsal(splitter.score());
                            Snapshots more = TailStates.added(
                                    before.snapshots().value(),
                                    simulator,
                                    rehearsal,
                                    stage.job().event().side(),
                                    from,
                                    replicates,
                                    seed);
                            return new Stage.Done<>(more, rehearsal.steps());
                        });
    }

    /** The trials start no earlier than halfway, and typically when a quarter of the run is left. */
    private static Cost calibrationCost(CloningSettings.Generated plan, Pilot pilot, Cost replicate) {
        return Cost.upTo(
                        plan.calibration() / 4.0,
                        plan.calibration() + EXTRA_REPLICATES,
                        "how late the calibration's trials can start")
                .times(replicate)
                .plus(Cost.of(pilot.runs()));
    }

    private Calibration calibration(
            StageHandle stage,
            Pilot pilot,
            CloningSettings.Generated plan,
            SplittingPlan.Weighted splitter,
            DoubleFunction<Cloner<double[]>> cloners,
            List<Object> inputs,
            double from) {
        Estimation job = stage.job();
        int runs = pilot.runs();
        Memory.require(plan.key(), (double) STARTS_PER_RUN * runs * simulator.dimension());
        int[] steps = SnapshotStages.snapshotSteps(simulator, from, (job.horizon() - from) / (STARTS_PER_RUN - 0.5));
        return stage.reporting((runs + (double) plan.calibration() * particles) * simulator.steps())
                .result(
                        Calibration.class,
                        List.of(splitter.hash(), inputs, pilot.hash(), plan.calibration()),
                        (seed, workers) -> {
                            // The trials start from states of the pilot's own runs. A few long-lived states carry much
                            // of
                            // the tail, and a separate sample would have more or fewer of them.
                            List<double[]> starts = Arrays.stream(
                                            Trajectories.sample(simulator, runs, steps, job.seed("pilot"), workers))
                                    .flatMap(Arrays::stream)
                                    .toList();
                            Splitting<double[]> trials = splitter.splitting()
                                    .replicates(plan.calibration())
                                    .pilot(pilot.get())
                                    .workers(workers);
                            Calibration found = plan.key()
                                    .blame(
                                            "raise it, or change the weights",
                                            () -> trials.calibrate(
                                                    cloners,
                                                    from,
                                                    starts,
                                                    Levels.of(job.event()).all(),
                                                    seed));
                            return new Stage.Done<>(found, found.steps() + (long) runs * simulator.steps());
                        })
                .value();
    }

    /** Some clones of a state that a GAN was tested on. */
    static Cloner.Brood<double[]> example(Gan gan, Estimation.Subject system, Cloner<double[]> cloner, Seed seed) {
        double[] parent = gan.assessment().example();
        Cloner.Brood<double[]> brood = new Cloner.Brood<>(
                parent,
                system.simulator().observe(parent),
                Stream.generate(parent::clone).limit(EXAMPLE_CLONES).toList());
        cloner.perturb(system.horizon(), List.of(brood), seed);
        return brood;
    }
}
