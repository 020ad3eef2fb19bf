package dev.longshot.pipeline.internal.splitting;

import dev.longshot.dynamics.Seed;
import dev.longshot.models.gan.Gan;
import dev.longshot.pipeline.internal.config.SystemConfig;
import dev.longshot.pipeline.internal.report.RunFolder;
import dev.longshot.pipeline.internal.settings.Key;
import dev.longshot.pipeline.internal.support.AtomicFiles;
import dev.longshot.sampling.Cloner;
import dev.longshot.sampling.internal.splitting.SplittingSettings;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;

/** The parts of a splitter that are learned. It hands them to the library's plan, and collects their models once that has run. */
public final class LearnedParts {
    private final SplittingConfig settings;
    private final Optional<ScoreStages> score;
    private final Optional<ValueStages> value;
    private final Optional<GanStages> gan;
    private final Optional<RestorerStages> restorer;

    LearnedParts(SystemConfig system, SplittingConfig settings) {
        this.settings = settings;
        score = settings.predictive().map(plan -> new ScoreStages(system, plan, settings.noise(), settings.original()));
        value = settings.weights() instanceof WeightsConfig.Valued plan
                ? Optional.of(new ValueStages(system, plan))
                : Optional.empty();
        gan = settings.cloning() instanceof CloningConfig.Learned clones
                ? Optional.of(new GanStages(
                        system,
                        settings.model().orElseThrow(),
                        clones,
                        settings.budget().particles()))
                : Optional.empty();
        restorer = settings.restorer()
                .map(source -> new RestorerStages(
                        system, source, (CloningConfig.Restored) settings.cloning(), settings.model()));
    }

    /** Restored clones and a score by value iteration, for a run that has only a budget. */
    public static LearnedParts restored(SystemConfig system, long trajectories, Key key) {
        return new LearnedParts(system, SplittingConfig.restored(system, trajectories, key));
    }

    /** All that the library's plan needs. */
    public SplittingSettings settings() {
        return new SplittingSettings(
                settings.budget(),
                settings.shape(),
                settings.weights() instanceof WeightsConfig.Plain plain
                        ? plain.weights()
                        : value.isPresent() ? value.get() : score.orElseThrow(),
                settings.rules(),
                settings.cloning() instanceof CloningConfig.Plain plain
                        ? plain.cloning()
                        : restorer.isPresent() ? restorer.get() : gan.orElseThrow(),
                settings.pilot(),
                settings.compare());
    }

    /** The files of the models that were trained here, and not named by the configuration. */
    public Map<String, AtomicFiles.Content> files() {
        Map<String, AtomicFiles.Content> files = new LinkedHashMap<>();
        if (settings.trainsScore()) {
            files.put(
                    RunFolder.SCORE,
                    value.map(made -> made.score().archive())
                            .orElseGet(() -> score.orElseThrow().score().archive())::write);
        }
        gan().filter(made -> settings.training().isPresent())
                .ifPresent(made -> files.put(RunFolder.MODEL, made.archive()::write));
        restorer.filter(made -> settings.trainsRestorer())
                .ifPresent(made -> files.put(RunFolder.RESTORER, made.archive()::write));
        return files;
    }

    Optional<Gan> gan() {
        return gan.map(GanStages::model).or(() -> restorer.flatMap(RestorerStages::gan));
    }

    /** Some of the clones, if a GAN has a part in them. */
    Optional<Cloner.Brood<double[]>> example(Seed seed) {
        return gan.map(GanStages::example).or(() -> restorer.flatMap(made -> made.example(seed)));
    }
}
