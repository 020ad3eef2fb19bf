package dev.longshot.models.internal.stages;

import dev.longshot.datasets.Snapshots;
import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Seed;
import dev.longshot.models.gan.Gan;
import dev.longshot.models.gan.SwarmSettings;
import dev.longshot.models.gan.TailStates;
import dev.longshot.models.internal.stages.CloningSettings.Generated;
import dev.longshot.models.internal.stages.ModelSource.GanOptions;
import dev.longshot.models.internal.stages.ModelSource.Train;
import dev.longshot.sampling.Calibration;
import dev.longshot.sampling.Cloner;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Rehearsal;
import dev.longshot.sampling.Splitting;
import dev.longshot.sampling.Trajectories;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.plan.Cost;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.Levels;
import dev.longshot.sampling.internal.plan.Memory;
import dev.longshot.sampling.internal.plan.Pilot;
import dev.longshot.sampling.internal.plan.Setting;
import dev.longshot.sampling.internal.plan.Stage;
import dev.longshot.sampling.internal.plan.StageHandle;
import dev.longshot.sampling.internal.plan.Stages.Stored;
import dev.longshot.sampling.internal.splitting.Cloning;
import dev.longshot.sampling.internal.splitting.SplittingPlan.Weighted;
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

    private final ArraySimulator simulator;
    private final ModelSource<GanOptions> source;
    private final CloningSettings.Learned settings;
    private final int particles;
    private Optional<Supplier<Stored<Gan>>> model = Optional.empty();
    private Optional<Supplier<Cloner.Brood<double[]>>> example = Optional.empty();

    /** The clones of any model, and what decides them beside the model. */
    private record Recipe(Function<Gan, Cloner<double[]>> cloner, Supplier<List<Object>> inputs) {}

    GanStages(
            ArraySimulator simulator, ModelSource<GanOptions> source, CloningSettings.Learned settings, int particles) {
        this.simulator = simulator;
        this.source = source;
        this.settings = settings;
        this.particles = particles;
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
    public Supplier<Cloning.Trained> plan(Estimation job, Pilot pilot, Supplier<Weighted> splitter, Cost replicate) {
        Supplier<Cloning.Trained> trained = settings instanceof Generated generated
                ? replacing(job, pilot, generated, splitter, replicate)
                : controlled(job, pilot, splitter, replicate);
        example = Optional.of(() -> example(model(), simulator, trained.get().cloner(), job.seed("example")));
        return trained;
    }

    private Supplier<Cloning.Trained> controlled(
            Estimation job, Pilot pilot, Supplier<Weighted> splitter, Cost replicate) {
        SwarmSettings swarm = settings.swarm();
        Supplier<Double> noise = () -> splitter.get().noise();
        Supplier<List<Object>> inputs = () -> List.of("controlled", swarm, noise.get());
        Recipe recipe = new Recipe(gan -> gan.controlledCloner(simulator, swarm, noise.get()), inputs);
        Supplier<Stored<Gan>> stored = training(job, pilot, splitter, replicate, recipe);
        DoubleFunction<Cloner<double[]>> sized =
                multiple -> model().controlledCloner(simulator, swarm, multiple * noise.get());
        return job.plan()
                .then(() -> new Cloning.Trained(
                        sized.apply(1),
                        Optional.of(sized),
                        List.of(stored.get().hash(), inputs.get()),
                        Optional.empty()));
    }

    private Supplier<Cloning.Trained> replacing(
            Estimation job, Pilot pilot, Generated plan, Supplier<Weighted> splitter, Cost replicate) {
        if (plan.after().isEmpty() || plan.calibration() > 0) {
            pilot.need();
        }
        Setting key = plan.key();
        SwarmSettings swarm = plan.swarm();
        Supplier<Double> noise = () -> splitter.get().noise();
        Supplier<Double> after = job.plan().then(() -> pilot.stationaryFrom(plan.after(), "estimator.cloning.after"));
        // Asked for before the training, so that a system that never settles is refused early.
        Supplier<Double> settled = job.plan()
                .then(() -> plan.calibration() == 0 ? after.get() : Math.max(after.get(), pilot.settled(key)));
        Recipe recipe = new Recipe(
                gan -> gan.cloner(simulator, swarm, after.get(), noise.get(), 0),
                () -> List.of(swarm, after.get(), noise.get()));
        Supplier<Stored<Gan>> stored = training(job, pilot, splitter, replicate, recipe);
        DoubleFunction<Cloner<double[]>> cloners =
                offset -> model().cloner(simulator, swarm, after.get(), noise.get(), offset);
        job.plan().then(() -> key.blame("set estimator.cloning.mode to controlled", () -> cloners.apply(0)));
        Supplier<List<Object>> inputs = () -> List.of("gan", stored.get().hash(), swarm, after.get(), noise.get());
        String work = "the pilot's states, and " + Numbers.count(plan.calibration()) + " short replicates";
        Supplier<Optional<Calibration>> calibration = plan.calibration() == 0
                ? Optional::empty
                : job.stage(
                        "calibration",
                        calibrationCost(plan, pilot, replicate),
                        work,
                        stage -> Optional.of(
                                calibration(stage, pilot, plan, splitter.get(), cloners, inputs.get(), settled.get())));
        return job.plan().then(() -> {
            double offset = calibration.get().map(Calibration::offset).orElse(0.0);
            return new Cloning.Trained(
                    cloners.apply(offset), Optional.empty(), List.of(inputs.get(), offset), calibration.get());
        });
    }

    /** The model, trained again after each tail round, in which the splitter runs with its clones. */
    private Supplier<Stored<Gan>> training(
            Estimation job, Pilot pilot, Supplier<Weighted> splitter, Cost replicate, Recipe recipe) {
        if (!(source instanceof Train<GanOptions> plan)) {
            model = Optional.of(GanTraining.reused(job, source.reused().orElseThrow()));
            return model.orElseThrow();
        }
        if (plan.tailRounds() > 0) {
            pilot.need();
        }
        Setting key = plan.snapshots().key();
        Supplier<Integer> from = job.plan()
                .then(() -> plan.tailRounds() == 0 ? 0 : (int) Math.ceil(pilot.settled(key) / simulator.timeStep()));
        GanTraining training = new GanTraining(job, plan);
        Supplier<Stored<Snapshots>> snapshots = new SnapshotStages(job, pilot).plan(plan.snapshots());
        model = Optional.of(training.plan(snapshots, ""));
        for (int round = 1; round <= plan.tailRounds(); round++) {
            Supplier<Stored<Snapshots>> known = snapshots;
            Supplier<Stored<Gan>> gan = model.orElseThrow();
            double whole = Math.ceil(plan.tailRuns() / replicate.expected()) * replicate.expected();
            double most = replicate.unknowns().isEmpty() ? whole : plan.tailRuns() + replicate.most();
            snapshots = job.stage(
                    "tail-" + round,
                    new Cost(whole, most, replicate.unknowns()),
                    "splitting runs, whose states join the snapshots",
                    stage -> tailRound(
                            stage, plan.tailRuns(), known.get(), gan.get(), splitter.get(), recipe, from.get()));
            model = Optional.of(training.plan(snapshots, "-" + round));
        }
        return model.orElseThrow();
    }

    private Stored<Snapshots> tailRound(
            StageHandle stage,
            int runs,
            Stored<Snapshots> known,
            Stored<Gan> gan,
            Weighted splitter,
            Recipe recipe,
            int from) {
        double each = splitter.splitting().interacting(true).cost(splitter.score());
        int replicates = (int) Math.ceil((double) runs * simulator.steps() / each);
        Splitting<double[]> splitting =
                splitter.splitting().cloner(recipe.cloner().apply(gan.value()));
        List<Object> inputs =
                List.of(gan.hash(), splitter.hash(), recipe.inputs().get(), from, replicates);
        return stage.reporting(replicates * each).result(Snapshots.class, inputs, (seed, workers) -> {
            Rehearsal<double[]> rehearsal = splitting.workers(workers).rehearsal(splitter.score());
            Event.Side side = stage.job().event().side();
            Snapshots more = TailStates.added(known.value(), simulator, rehearsal, side, from, replicates, seed);
            return new Stage.Done<>(more, rehearsal.steps());
        });
    }

    /** The trials start no earlier than halfway, and typically when a quarter of the run is left. */
    private static Cost calibrationCost(Generated plan, Pilot pilot, Cost replicate) {
        int count = plan.calibration();
        Cost replicates =
                Cost.upTo(count / 4.0, count + EXTRA_REPLICATES, "how late the calibration's trials can start");
        return replicates.times(replicate).plus(Cost.of(pilot.runs()));
    }

    private Calibration calibration(
            StageHandle stage,
            Pilot pilot,
            Generated plan,
            Weighted splitter,
            DoubleFunction<Cloner<double[]>> cloners,
            List<Object> clones,
            double settled) {
        Estimation job = stage.job();
        int runs = pilot.runs();
        Memory.require(plan.key(), (double) STARTS_PER_RUN * runs * simulator.dimension());
        // A tail settles later than the mean does, so only the second half of the stationary regime is a measure of it.
        double from = (settled + job.horizon()) / 2;
        int[] steps = SnapshotStages.snapshotSteps(simulator, from, (job.horizon() - from) / (STARTS_PER_RUN - 0.5));
        Stage.Work<Calibration> work = (seed, workers) -> {
            // The trials start from states of the pilot's own runs. A few long-lived states carry much of the tail,
            // and a separate sample would have more or fewer of them.
            double[][][] states = Trajectories.sample(simulator, runs, steps, job.seed("pilot"), workers);
            List<double[]> starts =
                    Arrays.stream(states).flatMap(Arrays::stream).toList();
            Splitting<double[]> trials = splitter.splitting()
                    .replicates(plan.calibration())
                    .pilot(pilot.get())
                    .workers(workers);
            Event levels = Levels.of(job.event()).all();
            Calibration found = plan.key()
                    .blame(
                            "raise it, or change the weights",
                            () -> trials.calibrate(cloners, from, starts, levels, seed));
            return new Stage.Done<>(found, found.steps() + (long) runs * simulator.steps());
        };
        double size = (runs + (double) plan.calibration() * particles) * simulator.steps();
        List<Object> inputs = List.of(splitter.hash(), clones, pilot.hash(), plan.calibration());
        return stage.reporting(size).result(Calibration.class, inputs, work).value();
    }

    /** Some clones of a state that a GAN was tested on. */
    static Cloner.Brood<double[]> example(Gan gan, ArraySimulator simulator, Cloner<double[]> cloner, Seed seed) {
        double[] parent = gan.assessment().example();
        List<double[]> clones =
                Stream.generate(parent::clone).limit(EXAMPLE_CLONES).toList();
        Cloner.Brood<double[]> brood = new Cloner.Brood<>(parent, simulator.observe(parent), clones);
        cloner.perturb(simulator.steps() * simulator.timeStep(), List.of(brood), seed);
        return brood;
    }
}
