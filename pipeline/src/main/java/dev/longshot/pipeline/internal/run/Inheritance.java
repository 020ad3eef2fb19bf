package dev.longshot.pipeline.internal.run;

import dev.longshot.pipeline.internal.config.BudgetConfig;
import dev.longshot.pipeline.internal.config.Config;
import dev.longshot.pipeline.internal.design.DesignConfig;
import dev.longshot.pipeline.internal.design.DesignStages;
import dev.longshot.pipeline.internal.settings.Source;
import dev.longshot.pipeline.internal.settings.Yaml;
import dev.longshot.pipeline.internal.store.MissingStage;
import dev.longshot.pipeline.internal.store.ModelVersions;
import dev.longshot.pipeline.internal.store.StageStore;
import dev.longshot.pipeline.internal.support.AtomicFiles;
import dev.longshot.pipeline.internal.support.BadInputException;
import dev.longshot.pipeline.internal.support.Terminal;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.plan.Choices;
import dev.longshot.sampling.internal.plan.Stage;
import dev.longshot.sampling.internal.plan.Stages;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;

/**
 * Recognises a run that version 0.1.0 began, so that it goes on with the defaults that it had. Later versions leave a mark in
 * every folder where they begin a run of their own.
 */
public final class Inheritance {
    private static final String MARK = ".longshot.adaptive";
    private static final String ORIGINAL = "estimator." + BudgetConfig.DEFAULTS + "=original";

    private Inheritance() {}

    /** Whether a folder holds work, and no mark. */
    public static boolean possible(Path folder) {
        return Files.notExists(folder.resolve(MARK))
                && Stream.of(StageStore.FOLDER, StageStore.CHECKPOINTS)
                        .anyMatch(part -> Files.isDirectory(folder.resolve(part)));
    }

    /** Marks a folder. */
    public static void renounce(Path folder) {
        if (Files.notExists(folder.resolve(MARK))) {
            new AtomicFiles()
                    .add(folder.resolve(MARK), "Runs in this folder have the adaptive defaults.\n")
                    .commit();
        }
    }

    /** The configuration with the original defaults, if the folder holds a run of it that is finished or was stopped. */
    public static Optional<Source> of(Source source, Path folder) {
        if (possible(folder) && DesignConfig.describes(source.parse())) {
            return ofDesign(source, folder);
        }
        if (!possible(folder)
                || (source.parse().entries().get("estimator") instanceof Yaml.Mapping estimator
                        && estimator.entries().containsKey(BudgetConfig.DEFAULTS))) {
            return Optional.empty();
        }
        AtomicBoolean held = new AtomicBoolean();
        try {
            SystemJob.open(
                    source.with(ORIGINAL),
                    note -> {},
                    job -> {
                        Config config = job.config();
                        try (config) {
                            held.set(holds(folder, job));
                        }
                    },
                    design -> {});
        } catch (BadInputException otherMethod) {
            return Optional.empty();
        }
        return held.get() ? Optional.of(source.with(ORIGINAL)) : Optional.empty();
    }

    /** A configuration with several outputs as it must be read to go on in a folder that has kept only their excess. */
    public static Optional<Source> ofOutputs(Source source, Path folder) {
        Map<String, Yaml> keys = source.parse().entries();
        if (!keys.containsKey("outputs")
                || !keys.containsKey("blackbox")
                || !Files.isDirectory(folder)
                || !(keys.get("event") instanceof Yaml.Mapping event
                        ? !event.entries().containsKey("fit")
                        : true)) {
            return Optional.empty();
        }
        try {
            Source joined = source.with("event.fit=excess");
            DesignConfig config = DesignConfig.read(joined, joined.parse(), note -> {});
            Stage<?> design =
                    DesignStages.stage(config.estimation(Stages.inMemory(Workers.of(1)), Choices.UNHEARD), config);
            boolean known = config.requiredBox()
                    .outside()
                    .filter(box -> ModelVersions.knows(folder, box.fingerprint()))
                    .isPresent();
            return Optional.of(joined)
                    .filter(same -> known || StageStore.begun(folder, design) || StageStore.finished(folder, design));
        } catch (BadInputException refusedThen) {
            return Optional.empty();
        }
    }

    /** A black box with a budget alone always got a corrected design. */
    private static Optional<Source> ofDesign(Source source, Path folder) {
        if (!(source.parse().entries().get("estimator") instanceof Yaml.Mapping estimator)
                || !estimator.entries().keySet().equals(Set.of("budget"))
                || source.parse().entries().containsKey("design")) {
            return Optional.empty();
        }
        Source corrected = source.with("estimator.type=splitting");
        try {
            DesignConfig config = DesignConfig.read(corrected, corrected.parse(), note -> {});
            Stage<?> design =
                    DesignStages.stage(config.estimation(Stages.inMemory(Workers.of(1)), Choices.UNHEARD), config);
            return Optional.of(corrected)
                    .filter(same -> StageStore.begun(folder, design) || StageStore.finished(folder, design));
        } catch (BadInputException refusedThen) {
            return Optional.empty();
        }
    }

    private static boolean holds(Path folder, SystemJob job) {
        MissingStage missing = new MissingStage();
        StageStore store = new StageStore(folder, missing, Terminal.silent());
        try {
            job.plan(store).plan().run();
            return true;
        } catch (MissingStage e) {
            // Stages that it shares with a finished run of other settings, such as the pilot, do not make it that run.
            boolean otherFinished = Arrays.stream(Objects.requireNonNullElse(
                            folder.resolve(StageStore.FOLDER).toFile().list(), new String[0]))
                    .anyMatch(name -> name.startsWith(Stage.ESTIMATE));
            return StageStore.begun(folder, missing.stage())
                    || store.entries().stream()
                            .anyMatch(stage -> !otherFinished || stage.name().equals(Stage.ESTIMATE));
        }
    }
}
