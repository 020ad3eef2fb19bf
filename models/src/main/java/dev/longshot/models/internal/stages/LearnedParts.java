package dev.longshot.models.internal.stages;

import dev.longshot.dynamics.Seed;
import dev.longshot.models.gan.Gan;
import dev.longshot.models.internal.engine.Engine;
import dev.longshot.sampling.Cloner;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.Pilot;
import dev.longshot.sampling.internal.problem.Sampler;
import dev.longshot.sampling.internal.splitting.SplittingSettings;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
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
        score = settings.predictive().map(plan -> new ScoreStages(system, plan, settings.noise(), settings.original()));
        value = settings.weights() instanceof WeightsSettings.Valued plan
                ? Optional.of(new ValueStages(system, plan))
                : Optional.empty();
        gan = settings.cloning() instanceof CloningSettings.Learned clones
                ? Optional.of(new GanStages(
                        system,
                        settings.model().orElseThrow(),
                        clones,
                        settings.budget().particles()))
                : Optional.empty();
        restorer = settings.restorer()
                .map(source -> new RestorerStages(
                        system, source, (CloningSettings.Restored) settings.cloning(), settings.model()));
    }

    /** The models and data that its settings name. */
    public List<NamedFile> sources() {
        return Stream.of(
                        settings.model().flatMap(ModelStages::file),
                        settings.restorer().flatMap(RestorerSource::input),
                        settings.weights().input())
                .flatMap(Optional::stream)
                .distinct()
                .toList();
    }

    /** Reads those, so that a bad one stops a run before it has cost anything. */
    public void checkSources() {
        settings.model().ifPresent(model -> ModelStages.checkFiles(model, system));
        settings.restorer().ifPresent(model -> RestorerStages.checkFiles(model, system));
        settings.weights().input().ifPresent(file -> {
            if (settings.predictive().isPresent()) {
                ScoreStages.load(file, system);
            } else {
                ValueStages.load(file, system);
            }
        });
    }

    /** The job for its stages. Work with a GAN's clones is not continued with other kernels; other networks have theirs in their hashes. */
    public Estimation revised(Estimation job) {
        return gan.isPresent() ? job.revised(Engine.cpu().arithmetic()) : job;
    }

    /** Adds only the stages of a GAN that needs no splitter, and so no event. */
    public Supplier<Gan> planGan(Estimation job) {
        Supplier<ModelStages.Trained> made = new ModelStages(job, system, new Pilot(job, settings.pilot()))
                .plan(settings.training().orElseThrow());
        return () -> made.get().gan().value();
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
            files.put(
                    SCORE,
                    value.map(made -> made.score().archive())
                            .orElseGet(() -> score.orElseThrow().score().archive())::write);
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
