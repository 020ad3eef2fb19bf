package dev.longshot.models.internal.stages;

import dev.longshot.datasets.Npz;
import dev.longshot.datasets.Snapshots;
import dev.longshot.models.gan.ConditionalMoments;
import dev.longshot.models.gan.Gan;
import dev.longshot.models.gan.GanSettings;
import dev.longshot.models.gan.TrainingSet;
import dev.longshot.models.internal.stages.ModelSource.GanOptions;
import dev.longshot.models.internal.stages.ModelSource.Train;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.plan.Cost;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.Lazy;
import dev.longshot.sampling.internal.plan.Setting;
import dev.longshot.sampling.internal.plan.Stage;
import dev.longshot.sampling.internal.plan.Stages.Stored;
import java.util.List;
import java.util.function.Supplier;

/** The stages that lead from snapshots to a trained GAN: the conditional moments, and the GAN itself. */
record GanTraining(Estimation job, Train<GanOptions> source) {
    /** @param suffix of the stages' names, which tells a tail round's from the first */
    Supplier<Stored<Gan>> plan(Supplier<Stored<Snapshots>> snapshots, String suffix) {
        Supplier<TrainingSet> data = Lazy.of(() -> trainingSet(snapshots.get().value()));
        Supplier<Stored<ConditionalMoments>> moments = moments(snapshots, data, suffix);
        GanSettings settings = source.options().settings();
        long batch = (long) settings.conditions() * settings.draws();
        String work = Numbers.count(settings.steps()) + " steps of " + Numbers.count(batch) + " samples";
        return job.stage("gan" + suffix, Cost.NONE, work, stage -> {
            Stored<ConditionalMoments> fit = moments.get();
            Stage.Work<Gan> training = (seed, workers) -> new Stage.Done<>(
                    Gan.train(job.equations(), data.get(), fit.value(), settings, job.seed("gan"), workers), 0);
            return stage.reporting(settings.steps()).result(Gan.class, List.of(fit.hash(), settings), training);
        });
    }

    private TrainingSet trainingSet(Snapshots snapshots) {
        Setting key = source.snapshots().key();
        return key.blame(() -> new TrainingSet(job.simulator(), snapshots, job.seed("training set")));
    }

    private Supplier<Stored<ConditionalMoments>> moments(
            Supplier<Stored<Snapshots>> snapshots, Supplier<TrainingSet> data, String suffix) {
        int steps = source.options().momentSteps();
        String work = Numbers.count(steps) + " steps for each of 2 networks";
        Stage.Work<ConditionalMoments> fit = (seed, workers) ->
                new Stage.Done<>(ConditionalMoments.fit(data.get(), steps, job.seed("moments"), workers), 0);
        return job.revised("").stage("moments" + suffix, Cost.NONE, work, stage -> {
            List<Object> inputs = List.of(snapshots.get().hash(), job.equations(), job.seed(), steps);
            return stage.reporting(2.0 * steps).result(ConditionalMoments.class, inputs, fit);
        });
    }

    /** Plans the reading of a model that is trained already. */
    static Supplier<Stored<Gan>> reused(Estimation job, NamedFile file) {
        return job.plan().then(() -> new Stored<>(load(file, job.system().orElseThrow()), file.sha256()));
    }

    static Gan load(NamedFile file, Estimation.Subject system) {
        Gan gan = file.read(path -> Gan.from(Npz.read(path)));
        if (!gan.system().equals(system.equations())) {
            String trained = gan.system() + ", with states of dimension " + gan.dimension();
            String wanted =
                    system.equations() + ", of dimension " + system.simulator().dimension();
            throw file.key()
                    .error(file.path() + " was trained on " + trained + ", but this system is " + wanted
                            + "; remove this key to train a model for it");
        }
        return gan;
    }
}
