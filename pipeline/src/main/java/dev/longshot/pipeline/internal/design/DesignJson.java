package dev.longshot.pipeline.internal.design;

import dev.longshot.models.design.Surrogate;
import dev.longshot.pipeline.internal.config.Config;
import dev.longshot.pipeline.internal.estimate.ResultJson;
import dev.longshot.pipeline.internal.settings.InputFile;
import dev.longshot.pipeline.internal.store.StageStore;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.internal.plan.TailSummary;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A design's {@code result.json}. Its fields are a contract: add to them, and never rename or remove one. */
public record DesignJson(
        int format,
        boolean complete,
        String method,
        List<ResultJson.Row> estimates,
        ResultJson.Cost cost,
        List<String> warnings,
        long seed,
        @Nullable String tail,
        Counts runs,
        Fitted surrogate,
        List<Step> convergence,
        List<ResultJson.Input> inputs,
        ResultJson.Versions versions) {

    /** How many runs are in each state. */
    public record Counts(int completed, int pending, int failed) {}

    record Fitted(
            String kernel, boolean logarithmic, Map<String, Double> lengthScales, double noise, LeftOut leaveOneOut) {}

    record LeftOut(double error, double relativeError, double coverage) {}

    record Step(int runs, List<ResultJson.Row> estimates) {}

    static DesignJson of(
            DesignConfig config,
            SurrogateAnalysis study,
            Optional<TailSummary> corrected,
            List<StageStore.Entry> stages,
            Map<String, Double> seconds,
            List<InputFile> files) {
        Experiments experiments = study.experiments();
        Surrogate surrogate = study.surrogate();
        Map<String, Double> lengths = new LinkedHashMap<>();
        surrogate.inputs().forEach(name -> lengths.put(name, surrogate.lengthScales()[lengths.size()]));
        List<Estimate> estimates = corrected.map(TailSummary::estimates).orElse(study.estimates());
        long made = (long) experiments.completed() + experiments.failed().size();
        return new DesignJson(
                ResultJson.FORMAT,
                ResultJson.complete(stages),
                corrected.isPresent() ? "corrected-design" : "design",
                ResultJson.Row.plain(estimates),
                new ResultJson.Cost(
                        1,
                        corrected.map(TailSummary::steps).orElse(made),
                        corrected.isPresent() ? made : 0,
                        0,
                        seconds),
                ResultJson.warnings(stages, estimates, study.warnings()),
                config.seed(),
                config.event().map(Config::tail).orElse(null),
                new Counts(
                        experiments.completed(),
                        experiments.pending(),
                        experiments.failed().size()),
                new Fitted(
                        surrogate.kernel(),
                        surrogate.logarithmic(),
                        lengths,
                        surrogate.noise(),
                        new LeftOut(study.leftOutError(), study.relativeError(), study.coverage())),
                study.progress().stream()
                        .map(step -> new Step(step.runs(), ResultJson.Row.plain(step.estimates())))
                        .toList(),
                files.stream().map(ResultJson.Input::of).toList(),
                ResultJson.Versions.current(false));
    }
}
