package dev.longshot.pipeline.internal.splitting;

import dev.longshot.datasets.Npy;
import dev.longshot.datasets.Npz;
import dev.longshot.datasets.Snapshots;
import dev.longshot.datasets.StateFile;
import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.models.gan.ConditionalMoments;
import dev.longshot.models.gan.Gan;
import dev.longshot.models.gan.GanSettings;
import dev.longshot.models.gan.TrainingSet;
import dev.longshot.pipeline.internal.config.SystemConfig;
import dev.longshot.pipeline.internal.settings.InputFile;
import dev.longshot.pipeline.internal.settings.Key;
import dev.longshot.sampling.Trajectories;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.plan.Cost;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.Memory;
import dev.longshot.sampling.internal.plan.Pilot;
import dev.longshot.sampling.internal.plan.Stage;
import dev.longshot.sampling.internal.plan.Stages;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** The stages that lead to a trained GAN: snapshots, moments and the GAN itself. */
record ModelStages(Estimation job, SystemConfig system, Pilot pilot) {
    /** A GAN, and the snapshots that it learned from. */
    record Trained(Stages.Stored<Snapshots> snapshots, Stages.Stored<Gan> gan) {}

    /** The file that a model configuration names, if there is one. */
    static Optional<InputFile> file(ModelConfig model) {
        if (model instanceof ModelConfig.Train train) {
            return train.snapshots() instanceof SnapshotsConfig.Given given
                    ? Optional.of(given.file())
                    : Optional.empty();
        }
        return Optional.of(((ModelConfig.Reuse) model).file());
    }

    /** Reads the files that a model configuration names, so that a bad one stops a run before it has cost anything. */
    static void checkFiles(ModelConfig model, SystemConfig system) {
        if (model instanceof ModelConfig.Reuse reuse) {
            load(reuse.file(), system);
        } else if (((ModelConfig.Train) model).snapshots() instanceof SnapshotsConfig.Given given) {
            load(given, system);
        }
    }

    /** Adds the first training to the plan. */
    Supplier<Trained> plan(ModelConfig.Train plan) {
        if (plan.snapshots() instanceof SnapshotsConfig.Simulated simulated) {
            if (simulated.transientTime().isEmpty() || simulated.spacing().isEmpty()) {
                pilot.need();
            }
            return plan(
                    plan,
                    job.plan()
                            .stage(
                                    "snapshots",
                                    Cost.of(simulated.runs()),
                                    "stationary states",
                                    () -> job.stages().result(simulated(simulated))),
                    "");
        }
        return plan(
                plan,
                job.plan()
                        .stage(
                                "snapshots",
                                Cost.NONE,
                                "read from snapshots.file",
                                () -> job.stages().result(fromFile((SnapshotsConfig.Given) plan.snapshots()))),
                "");
    }

    /** @param suffix of the stages' names, which tells a tail round's from the first */
    Supplier<Trained> plan(ModelConfig.Train plan, Supplier<Stages.Stored<Snapshots>> snapshots, String suffix) {
        Supplier<TrainingSet> data = once(() -> plan.snapshots()
                .key()
                .blame(() -> new TrainingSet(job.simulator(), snapshots.get().value(), job.seed("training set"))));
        GanSettings settings = plan.settings();
        Supplier<Stages.Stored<ConditionalMoments>> moments = job.plan()
                .stage(
                        "moments" + suffix,
                        Cost.NONE,
                        Numbers.count(plan.momentSteps()) + " steps for each of 2 networks",
                        () -> job.stages()
                                .result(new Stage<>(
                                        "moments" + suffix,
                                        List.of(
                                                snapshots.get().hash(),
                                                system.equations(),
                                                job.seed(),
                                                plan.momentSteps()),
                                        ConditionalMoments.class,
                                        work -> new Stage.Done<>(
                                                ConditionalMoments.fit(
                                                        data.get(),
                                                        plan.momentSteps(),
                                                        job.seed("moments"),
                                                        work.start(2L * plan.momentSteps())),
                                                0))));
        return job.plan()
                .stage(
                        "gan" + suffix,
                        Cost.NONE,
                        Numbers.count(settings.steps()) + " steps of "
                                + Numbers.count((long) settings.conditions() * settings.draws()) + " samples",
                        () -> new Trained(
                                snapshots.get(),
                                job.stages()
                                        .result(new Stage<>(
                                                "gan" + suffix,
                                                List.of(moments.get().hash(), settings),
                                                Gan.class,
                                                work -> new Stage.Done<>(
                                                        Gan.train(
                                                                system.equations(),
                                                                data.get(),
                                                                moments.get().value(),
                                                                settings,
                                                                job.seed("gan"),
                                                                work.start(settings.steps())),
                                                        0)))));
    }

    /** The steps of snapshots: back from the horizon to the transient, one spacing apart. */
    static int[] snapshotSteps(ArraySimulator simulator, double transientTime, double spacing) {
        int stride = (int) Math.max(1, Math.round(Math.min(simulator.steps(), spacing / simulator.timeStep())));
        int first = (int) Math.min(simulator.steps(), Math.ceil(transientTime / simulator.timeStep() - 1e-9));
        return IntStream.iterate(simulator.steps(), step -> step >= first, step -> step - stride)
                .sorted()
                .toArray();
    }

    private static <T> Supplier<T> once(Supplier<T> make) {
        AtomicReference<T> made = new AtomicReference<>();
        return () -> made.updateAndGet(earlier -> earlier == null ? make.get() : earlier);
    }

    private Stage<Snapshots> fromFile(SnapshotsConfig.Given given) {
        return new Stage<>(
                "snapshots",
                List.of(given.file().sha256(), given.array().orElse(""), given.heldOut()),
                Snapshots.class,
                work -> new Stage.Done<>(load(given, system), 0));
    }

    private Stage<Snapshots> simulated(SnapshotsConfig.Simulated plan) {
        ArraySimulator simulator = job.simulator();
        int[] steps = snapshotSteps(
                simulator,
                pilot.stationaryFrom(plan.transientTime(), "snapshots.transient"),
                plan.spacing()
                        .orElseGet(() -> job.choices()
                                .choose(
                                        "snapshots.spacing",
                                        Numbers.rounded(pilot.scales().integralTime(), 3),
                                        "the integral time of the observable")));
        requireArray(plan.key(), (double) plan.runs() * steps.length * simulator.dimension());
        Memory.require(plan.key(), 4.0 * plan.runs() * steps.length * simulator.dimension());
        long cost = (long) plan.runs() * simulator.steps();
        return new Stage<>(
                "snapshots",
                List.of(job.fingerprint(), job.seed(), plan.runs(), steps, plan.heldOut()),
                Snapshots.class,
                work -> {
                    double[][][] trajectories =
                            Trajectories.sample(simulator, plan.runs(), steps, job.seed("snapshots"), work.start(cost));
                    return new Stage.Done<>(
                            plan.key().blame("raise it", () -> Snapshots.holdingOut(trajectories, plan.heldOut())),
                            cost);
                });
    }

    private static Snapshots load(SnapshotsConfig.Given given, SystemConfig system) {
        return given.file()
                .read(path -> Snapshots.holdingOut(
                        StateFile.trajectories(
                                path,
                                given.array().orElse(null),
                                system.simulator().dimension()),
                        given.heldOut()));
    }

    static Gan load(InputFile file, SystemConfig system) {
        Gan gan = file.read(path -> Gan.from(Npz.read(path)));
        if (!gan.system().equals(system.equations())) {
            throw file.key()
                    .error(file.path() + " was trained on " + gan.system() + ", with states of dimension "
                            + gan.dimension()
                            + ", but this system is " + system.equations() + ", of dimension "
                            + system.simulator().dimension()
                            + "; remove this key to train a model for it");
        }
        return gan;
    }

    /** For an array that a stage stores. */
    private static void requireArray(Key key, double values) {
        if (values > Npy.MAX_VALUES) {
            throw key.error("this makes " + Numbers.brief(values) + " values, and the limit is "
                    + Numbers.count(Npy.MAX_VALUES) + "; lower it");
        }
    }
}
