package dev.longshot.models.internal.stages;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Seed;
import dev.longshot.models.gan.Gan;
import dev.longshot.models.internal.nn.Devices;
import dev.longshot.models.internal.stages.ModelSource.GanOptions;
import dev.longshot.models.internal.stages.ModelSource.Train;
import dev.longshot.sampling.Cloner;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.Pilot;
import dev.longshot.sampling.internal.plan.Stages.Stored;
import dev.longshot.sampling.internal.problem.Sampler;
import dev.longshot.sampling.internal.splitting.SplittingSettings;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** The parts of a splitter that are learned. It hands them to the library's plan, and collects their models once that has run. */
public final class LearnedParts {
    /** The names of the models' files. */
    public static final String MODEL = "gan.npz";

    public static final String SCORE = "score.npz";
    public static final String RESTORER = "restorer.npz";

    private final Estimation.Subject system;
    private final LearnedSettings settings;
    private final Optional<ScoreStages> score;
    private final Optional<ValueStages> value;
    private final Optional<GanStages> gan;
    private final Optional<RestorerStages> restorer;

    public LearnedParts(Estimation.Subject system, LearnedSettings settings) {
        this.system = system;
        this.settings = settings;
        ArraySimulator simulator = system.simulator();
        int particles = settings.budget().particles();
        score = settings.weights() instanceof WeightsSettings.Predictive plan
                ? Optional.of(new ScoreStages(system, plan, settings.noise(), settings.original()))
                : Optional.empty();
        value = settings.weights() instanceof WeightsSettings.Valued plan
                ? Optional.of(new ValueStages(system, plan))
                : Optional.empty();
        gan = settings.cloning() instanceof CloningSettings.Learned clones
                ? settings.model().map(source -> new GanStages(simulator, source, clones, particles))
                : Optional.empty();
        restorer = settings.cloning() instanceof CloningSettings.Restored clones
                ? settings.restorer().map(source -> new RestorerStages(simulator, source, clones, settings.model()))
                : Optional.empty();
    }

    /** The models and data that its settings name. */
    public List<NamedFile> sources() {
        return Stream.of(
                        settings.model().flatMap(ModelSource::input),
                        settings.restorer().flatMap(ModelSource::input),
                        settings.weights().input())
                .flatMap(Optional::stream)
                .distinct()
                .toList();
    }

    /** Reads those, so that a bad one stops a run before it has cost anything. */
    public void checkSources() {
        settings.model().ifPresent(source -> check(source, file -> GanTraining.load(file, system)));
        settings.restorer().ifPresent(source -> check(source, file -> RestorerStages.load(file, system.equations())));
        settings.weights().input().ifPresent(file -> {
            score.ifPresent(stages -> ScoreStages.load(file, system));
            value.ifPresent(stages -> ValueStages.load(file, system));
        });
    }

    private void check(ModelSource<?> source, Consumer<NamedFile> load) {
        source.reused().ifPresent(load);
        source.training().ifPresent(plan -> SnapshotStages.checkFile(plan.snapshots(), system.simulator()));
    }

    /** The job for its stages. Work with a GAN's clones is not continued with other kernels; other networks have theirs in their hashes. */
    public Estimation revised(Estimation job) {
        return gan.isPresent() ? job.revised(Devices.arithmetic()) : job;
    }

    /** Adds only the stages of a GAN that needs no splitter, and so no event. */
    public Supplier<Gan> planGan(Estimation job) {
        Train<GanOptions> source = settings.training().orElseThrow();
        SnapshotStages snapshots = new SnapshotStages(job, new Pilot(job, settings.pilot()));
        Supplier<Stored<Gan>> made = new GanTraining(job, source).plan(snapshots.plan(source.snapshots()), "");
        return () -> made.get().value();
    }

    /** All that the library's plan needs. */
    public SplittingSettings settings() {
        return new SplittingSettings(
                settings.budget(),
                settings.shape(),
                settings.weights() instanceof WeightsSettings.Plain plain
                        ? plain.weights()
                        : value.isPresent() ? value.get() : score.orElseThrow(),
                settings.rules(),
                settings.cloning() instanceof CloningSettings.Plain plain
                        ? plain.cloning()
                        : restorer.isPresent() ? restorer.get() : gan.orElseThrow(),
                settings.pilot(),
                settings.compare());
    }

    /** The files of the models that were trained here, and not named by the configuration. */
    public Map<String, Sampler.ModelFile> files() {
        Map<String, Sampler.ModelFile> files = new LinkedHashMap<>();
        if (settings.trainsScore()) {
            score.ifPresent(made -> files.put(SCORE, made.score().archive()::write));
            value.ifPresent(made -> files.put(SCORE, made.score().archive()::write));
        }
        gan().filter(made -> settings.training().isPresent())
                .ifPresent(made -> files.put(MODEL, made.archive()::write));
        restorer.filter(made -> settings.trainsRestorer())
                .ifPresent(made -> files.put(RESTORER, made.archive()::write));
        return files;
    }

    public Optional<Gan> gan() {
        return gan.map(GanStages::model).or(() -> restorer.flatMap(RestorerStages::gan));
    }

    /** Some of the clones, if a GAN has a part in them. */
    public Optional<Cloner.Brood<double[]>> example(Seed seed) {
        return gan.map(GanStages::example).or(() -> restorer.flatMap(made -> made.example(seed)));
    }
}
