package dev.longshot.pipeline;

import dev.longshot.datasets.Npz;
import dev.longshot.datasets.Snapshots;
import dev.longshot.datasets.StateFile;
import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.models.gan.ConditionalMoments;
import dev.longshot.models.gan.Gan;
import dev.longshot.models.gan.TrainingSet;
import dev.longshot.sampling.Trajectories;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;

/** The stages that lead to a trained GAN: snapshots, moments and the GAN itself. */
record ModelStages(Config config, StageStore store, Choices choices) {
    static final Stage.Codec<Snapshots> SNAPSHOTS = new Stage.Codec<>(
            snapshots -> Npz.empty().put("training", snapshots.training()).put("held_out", snapshots.heldOut()),
            archive -> new Snapshots(
                    archive.array("training").rows(), archive.array("held_out").rows()));

    /** Reads the files that a model configuration names, so that a bad one stops a run before it has cost anything. */
    static void checkFiles(ModelConfig model, SystemConfig system) {
        if (model instanceof ModelConfig.Reuse reuse) {
            load(reuse.file(), system);
        } else if (((ModelConfig.Train) model).snapshots() instanceof SnapshotsConfig.Given given) {
            load(given, system);
        }
    }

    StageStore.Stored<Gan> model(ModelConfig model) {
        return model instanceof ModelConfig.Reuse reuse
                ? new StageStore.Stored<>(
                        load(reuse.file(), config.system()), reuse.file().sha256())
                : train((ModelConfig.Train) model, snapshots((ModelConfig.Train) model), "");
    }

    StageStore.Stored<Snapshots> snapshots(ModelConfig.Train plan) {
        return store.result(
                plan.snapshots() instanceof SnapshotsConfig.Given given
                        ? fromFile(given)
                        : simulated((SnapshotsConfig.Simulated) plan.snapshots()));
    }

    /** @param suffix of the stages' names, which tells a tail round's from the first */
    StageStore.Stored<Gan> train(ModelConfig.Train plan, StageStore.Stored<Snapshots> snapshots, String suffix) {
        Supplier<TrainingSet> data = once(() -> plan.snapshots()
                .key()
                .blame(() ->
                        new TrainingSet(config.system().simulator(), snapshots.value(), config.seed("training set"))));
        String equations = config.system().equations();
        StageStore.Stored<ConditionalMoments> moments = store.result(new Stage<>(
                "moments" + suffix,
                List.of(snapshots.hash(), equations, config.seed(), plan.momentSteps()),
                new Stage.Codec<>(ConditionalMoments::archive, ConditionalMoments::from),
                job -> new Stage.Done<>(
                        ConditionalMoments.fit(
                                data.get(),
                                plan.momentSteps(),
                                config.seed("moments"),
                                job.start(2L * plan.momentSteps())),
                        0)));
        return store.result(new Stage<>(
                "gan" + suffix,
                List.of(moments.hash(), plan.settings()),
                new Stage.Codec<>(Gan::archive, Gan::from),
                job -> new Stage.Done<>(
                        Gan.train(
                                equations,
                                data.get(),
                                moments.value(),
                                plan.settings(),
                                config.seed("gan"),
                                job.start(plan.settings().steps())),
                        0)));
    }

    private static <T> Supplier<T> once(Supplier<T> make) {
        AtomicReference<T> made = new AtomicReference<>();
        return () -> made.updateAndGet(earlier -> earlier == null ? make.get() : earlier);
    }

    private Stage<Snapshots> fromFile(SnapshotsConfig.Given given) {
        return new Stage<>(
                "snapshots",
                List.of(given.file().sha256(), given.array().orElse(""), given.heldOut()),
                SNAPSHOTS,
                job -> new Stage.Done<>(load(given, config.system()), 0));
    }

    private Stage<Snapshots> simulated(SnapshotsConfig.Simulated plan) {
        ArraySimulator simulator = config.system().simulator();
        int[] steps = choices.snapshotSteps(
                choices.stationaryFrom(plan.transientTime(), "snapshots.transient"), choices.spacing(plan.spacing()));
        Memory.requireArray(plan.key(), (double) plan.runs() * steps.length * simulator.dimension());
        Memory.require(plan.key(), 4.0 * plan.runs() * steps.length * simulator.dimension());
        long cost = (long) plan.runs() * simulator.steps();
        return new Stage<>(
                "snapshots",
                List.of(config.system().fingerprint(), config.seed(), plan.runs(), steps, plan.heldOut()),
                SNAPSHOTS,
                job -> {
                    double[][][] trajectories = Trajectories.sample(
                            simulator, plan.runs(), steps, config.seed("snapshots"), job.start(cost));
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

    private static Gan load(InputFile file, SystemConfig system) {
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
}
