package dev.longshot.models.internal.stages;

import dev.longshot.datasets.Npz;
import dev.longshot.datasets.Snapshots;
import dev.longshot.models.gan.ConditionalMoments;
import dev.longshot.models.gan.Gan;
import dev.longshot.models.gan.GanSettings;
import dev.longshot.models.gan.TrainingSet;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.plan.Cost;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.Lazy;
import dev.longshot.sampling.internal.plan.Pilot;
import dev.longshot.sampling.internal.plan.Stage;
import dev.longshot.sampling.internal.plan.Stages;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/** The stages that lead to a trained GAN: snapshots, moments and the GAN itself. */
record ModelStages(Estimation job, Estimation.Subject system, Pilot pilot) {
    /** A GAN, and the snapshots that it learned from. */
    record Trained(Stages.Stored<Snapshots> snapshots, Stages.Stored<Gan> gan) {}

    /** The file that a model configuration names, if there is one. */
    static Optional<NamedFile> file(GanSource model) {
        return model instanceof GanSource.Train train
                ? train.snapshots().input()
                : Optional.of(((GanSource.Reuse) model).file());
    }

    /** Reads the files that a model configuration names, so that a bad one stops a run before it has cost anything. */
    static void checkFiles(GanSource model, Estimation.Subject system) {
        if (model instanceof GanSource.Reuse reuse) {
            load(reuse.file(), system);
        } else {
            SnapshotStages.checkFile(((GanSource.Train) model).snapshots(), system);
        }
    }

    /** Adds the snapshots and the first training to the plan. */
    Supplier<Trained> plan(GanSource.Train plan) {
        return plan(plan, new SnapshotStages(job, system, pilot).plan(plan.snapshots()), "");
    }

    /** @param suffix of the stages' names, which tells a tail round's from the first */
    Supplier<Trained> plan(GanSource.Train plan, Supplier<Stages.Stored<Snapshots>> snapshots, String suffix) {
        Supplier<TrainingSet> data = Lazy.of(() -> plan.snapshots()
                .key()
                .blame(() -> new TrainingSet(job.simulator(), snapshots.get().value(), job.seed("training set"))));
        GanSettings settings = plan.settings();
        Supplier<Stages.Stored<ConditionalMoments>> moments = job.revised("")
                .stage(
                        "moments" + suffix,
                        Cost.NONE,
                        Numbers.count(plan.momentSteps()) + " steps for each of 2 networks",
                        stage -> stage.reporting(2.0 * plan.momentSteps())
                                .result(
                                        ConditionalMoments.class,
                                        List.of(
                                                snapshots.get().hash(),
                                                system.equations(),
                                                job.seed(),
                                                plan.momentSteps()),
                                        (seed, workers) -> new Stage.Done<>(
                                                ConditionalMoments.fit(
                                                        data.get(), plan.momentSteps(), job.seed("moments"), workers),
                                                0)));
        return job.stage(
                "gan" + suffix,
                Cost.NONE,
                Numbers.count(settings.steps()) + " steps of "
                        + Numbers.count((long) settings.conditions() * settings.draws()) + " samples",
                stage -> new Trained(
                        snapshots.get(),
                        stage.reporting(settings.steps())
                                .result(
                                        Gan.class,
                                        List.of(moments.get().hash(), settings),
                                        (seed, workers) -> new Stage.Done<>(
                                                Gan.train(
                                                        system.equations(),
                                                        data.get(),
                                                        moments.get().value(),
                                                        settings,
                                                        job.seed("gan"),
                                                        workers),
                                                0))));
    }

    /** Plans the reading of a model that is trained already. */
    static Supplier<Stages.Stored<Gan>> reused(Estimation job, GanSource.Reuse reuse, Estimation.Subject system) {
        return job.plan()
                .then(() -> new Stages.Stored<>(
                        load(reuse.file(), system), reuse.file().sha256()));
    }

    static Gan load(NamedFile file, Estimation.Subject system) {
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
