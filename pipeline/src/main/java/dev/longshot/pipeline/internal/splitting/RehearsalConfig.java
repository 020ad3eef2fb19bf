package dev.longshot.pipeline.internal.splitting;

import dev.longshot.dynamics.Seed;
import dev.longshot.models.internal.stages.CloningSettings;
import dev.longshot.models.internal.stages.LearnedParts;
import dev.longshot.models.internal.stages.ModelSource;
import dev.longshot.models.internal.stages.RehearsedParts;
import dev.longshot.models.internal.stages.WeightsSettings;
import dev.longshot.pipeline.internal.config.Config;
import dev.longshot.pipeline.internal.config.SystemConfig;
import dev.longshot.pipeline.internal.estimate.Method;
import dev.longshot.pipeline.internal.estimate.TailReport;
import dev.longshot.pipeline.internal.settings.InputFile;
import dev.longshot.pipeline.internal.settings.Key;
import dev.longshot.pipeline.internal.settings.Kind;
import dev.longshot.pipeline.internal.settings.Section;
import dev.longshot.pipeline.internal.support.AtomicFiles;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The kicks and the score that a population learns on its emulator, by the same keys as a splitter's. */
public record RehearsalConfig(RehearsedParts parts, SystemConfig system) {
    /** Those of a population's clones, of any type. */
    public static final List<String> CLONING_KEYS = List.of("type", "noise", "size", "mode", "search", "swarm");

    /** Whether a section asks for learned kicks, and so is read here. */
    public static boolean kicks(Section estimator) {
        return List.of("gan", CloningConfig.RESTORED)
                .contains(CloningConfig.given(estimator.aside().section("cloning")));
    }

    /** Nothing if the section asks for neither. */
    public static Optional<RehearsalConfig> read(Config config, Section section) {
        boolean kicks = kicks(section);
        if (!kicks && !(section.has("weights") && config.emulator().isPresent())) {
            return Optional.empty();
        }
        SystemConfig system = config.system();
        Key key = section.find(kicks ? "cloning.type" : "weights");
        if (config.emulator().isEmpty()) {
            throw key.error("a population learns its kicks on an emulator; add one, as in 'emulator: {type: learned}'");
        }
        if (config.path().isPresent() || system.simulator().stochastic()) {
            throw key.error(
                    "a population learns kicks or a score only for an event at the horizon of a deterministic system; leave this out");
        }
        Optional<CloningSettings> cloning =
                kicks ? Optional.of(CloningConfig.rehearsed(section.section("cloning"), system)) : Optional.empty();
        boolean restored = cloning.orElse(null) instanceof CloningSettings.Restored;
        Optional<WeightsSettings> weights = section.has("weights")
                ? Optional.of(WeightsConfig.rehearsed(section.section("weights")))
                : Optional.empty();
        Optional<ModelSource<ModelSource.RestorerOptions>> restorer =
                restored ? Optional.of(ModelConfig.restorer(config.root(), system)) : Optional.empty();
        Optional<ModelSource<ModelSource.GanOptions>> gan =
                kicks && section.section("cloning").optional("type", Kind.TEXT).equals(Optional.of("gan"))
                        ? Optional.of(SplittingConfig.gan(config.root(), system, restored))
                        : Optional.empty();
        return Optional.of(new RehearsalConfig(new RehearsedParts(weights, cloning, gan, restorer, key), system));
    }

    /** The models and data that its settings name. */
    public List<InputFile> files() {
        return parts.unplanned(system.subject()).sources().stream()
                .map(InputFile.class::cast)
                .toList();
    }

    /** Reads those, so that a bad one stops a run before it has cost anything. */
    public void checkFiles() {
        parts.unplanned(system.subject()).checkSources();
    }

    /** What it adds to a report, once the plan has run. The score is not saved, as it holds only for this run's selections. */
    public TailReport.Extras extras(Seed seed) {
        return parts.planned()
                .map(made -> {
                    Map<String, AtomicFiles.Content> files = Method.files(made.files());
                    files.remove(LearnedParts.SCORE);
                    return GanReport.extras(made, Optional.empty(), false, files, files(), seed);
                })
                .orElse(TailReport.Extras.NONE);
    }
}
