package dev.longshot.pipeline.internal.estimate;

import com.google.gson.JsonObject;
import dev.longshot.pipeline.internal.config.Config;
import dev.longshot.pipeline.internal.report.Figure;
import dev.longshot.pipeline.internal.report.Report;
import dev.longshot.pipeline.internal.report.TextTable;
import dev.longshot.pipeline.internal.settings.InputFile;
import dev.longshot.pipeline.internal.settings.Section;
import dev.longshot.pipeline.internal.store.StageStore;
import dev.longshot.pipeline.internal.support.AtomicFiles;
import dev.longshot.pipeline.internal.support.Version;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.internal.along.Timing;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.problem.Sampler;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;

/** A way to estimate, with its settings read. Every method of the library has one; those with keys of their own have a {@link Type} too. */
public interface Method {
    /**
     * A value of {@code estimator.type}.
     *
     * @param keys those that it may read in the {@code estimator} section, beside the type and the budget's
     * @param reader checks its settings in that section
     */
    record Type(String name, List<String> keys, BiFunction<Config, Section, Method> reader) {}

    /**
     * What a command publishes: a report, and more files in their order.
     *
     * @param remark for the terminal; it may be empty
     */
    record Publication(
            Report report, Map<String, AtomicFiles.Content> files, String remark, Optional<Answered> answered) {
        /** For what has no estimates. */
        public Publication(Report report, Map<String, AtomicFiles.Content> files, String remark) {
            this(report, files, remark, Optional.empty());
        }
    }

    /**
     * The estimates of a publication, for what is added to it whatever its method.
     *
     * @param levels at the thresholds, and then at any other levels
     * @param timings one for each level, or none
     * @param json the content of {@code result.json}, which is not yet among the files
     */
    record Answered(String method, List<Estimate> levels, int thresholds, List<Timing> timings, JsonObject json) {}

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
    default Optional<Results> planTraining(Estimation job) {
        return Optional.empty();
    }

    /** Whether it can do nothing without an event. */
    default boolean needsEvent() {
        return true;
    }

    /** The models and data that its settings name. */
    default List<InputFile> files() {
        return List.of();
    }

    /** Reads those, so that a bad one stops a run before it has cost anything. */
    default void checkFiles() {}

    /** Whether it runs networks, whose back end is then started and named first. */
    default boolean usesNetworks() {
        return false;
    }

    /** The report of {@code train}. */
    static Report training(
            Config config,
            String title,
            TextTable headline,
            List<String> warnings,
            List<Figure> figures,
            List<TextTable> details) {
        String summary =
                config.system().equations() + "; seed " + config.seed() + "; Longshot " + Version.current() + ".";
        return new Report(
                title + ": training",
                summary,
                null,
                warnings,
                headline,
                figures,
                details,
                config.resolved().yaml());
    }

    /** Trained models as files. */
    static Map<String, AtomicFiles.Content> files(Map<String, Sampler.ModelFile> models) {
        Map<String, AtomicFiles.Content> files = new LinkedHashMap<>();
        models.forEach((name, model) -> files.put(name, model::writeTo));
        return files;
    }
}
