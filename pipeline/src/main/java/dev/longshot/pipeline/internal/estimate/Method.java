package dev.longshot.pipeline.internal.estimate;

import dev.longshot.pipeline.internal.config.Config;
import dev.longshot.pipeline.internal.report.Report;
import dev.longshot.pipeline.internal.settings.InputFile;
import dev.longshot.pipeline.internal.settings.Section;
import dev.longshot.pipeline.internal.store.StageStore;
import dev.longshot.pipeline.internal.support.AtomicFiles;
import dev.longshot.sampling.internal.plan.Estimation;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;

/**
 * A way to estimate, with its settings read. Nothing here has a default, so the compiler names whatever a new method lacks. Its
 * {@link Type} is then added to {@code Methods}, and the commands, checkpoints and clusters serve it as they stand.
 */
public interface Method {
    /**
     * A value of {@code estimator.type}.
     *
     * @param keys those that it may read in the {@code estimator} section, beside the type and the budget's
     * @param reader checks its settings in that section, and refuses a system that it cannot serve
     */
    record Type(String name, List<String> keys, BiFunction<Config, Section, Method> reader) {}

    /**
     * What a command publishes: a report, and more files in their order.
     *
     * @param remark for the terminal; it may be empty
     */
    record Publication(Report report, Map<String, AtomicFiles.Content> files, String remark) {}

    /** What a plan will have found. It is asked once the plan has run. */
    interface Results {
        /**
         * The report and the files.
         *
         * @param stages those that were run or reused
         */
        Publication publication(String title, List<StageStore.Entry> stages);
    }

    /** Adds the stages of {@code run} to the plan. It spends nothing. */
    Results plan(Estimation job);

    /** The same for {@code train}; nothing if it has no model to train. */
    Optional<Results> planTraining(Estimation job);

    /** Whether it can do nothing without an event. */
    boolean needsEvent();

    /** The models and data that its settings name. */
    List<InputFile> files();

    /** Reads those, so that a bad one stops a run before it has cost anything. */
    void checkFiles();

    /** Whether it runs networks, whose back end is then started and named first. */
    boolean usesNetworks();
}
