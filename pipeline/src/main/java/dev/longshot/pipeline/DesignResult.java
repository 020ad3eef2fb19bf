package dev.longshot.pipeline;

import dev.longshot.models.design.Surrogate;
import dev.longshot.sampling.Estimate;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A design's {@code result.json}. Its fields are a contract: add to them, and never rename or remove one. */
record DesignResult(
        int format,
        boolean complete,
        List<Result.Row> estimates,
        Result.Cost cost,
        List<String> warnings,
        long seed,
        @Nullable String tail,
        Counts runs,
        Fitted surrogate,
        List<Step> convergence,
        List<Result.Input> inputs,
        Result.Versions versions) {

    record Counts(int completed, int pending, int failed) {}

    record Fitted(
            String kernel, boolean logarithmic, Map<String, Double> lengthScales, double noise, LeftOut leaveOneOut) {}

    record LeftOut(double error, double relativeError, double coverage) {}

    record Step(int runs, List<Result.Row> estimates) {}

    static DesignResult of(
            DesignConfig config,
            Study study,
            Optional<Findings> corrected,
            List<StageStore.Entry> stages,
            Map<String, Double> seconds,
            List<InputFile> files) {
        Experiments experiments = study.experiments();
        Surrogate surrogate = study.surrogate();
        Map<String, Double> lengths = new LinkedHashMap<>();
        surrogate.inputs().forEach(name -> lengths.put(name, surrogate.lengthScales()[lengths.size()]));
        List<Estimate> estimates = corrected.map(Findings::estimates).orElse(study.estimates());
        long made = (long) experiments.completed() + experiments.failed().size();
        return new DesignResult(
                Result.FORMAT,
                Result.complete(stages),
                Result.Row.plain(estimates),
                new Result.Cost(
                        1, corrected.map(Findings::steps).orElse(made), corrected.isPresent() ? made : 0, 0, seconds),
                Warnings.after(
                        stages,
                        Stream.concat(Warnings.of(estimates).stream(), study.warnings().stream())
                                .toList()),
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
                        .map(step -> new Step(step.runs(), Result.Row.plain(step.estimates())))
                        .toList(),
                files.stream().map(Result.Input::of).toList(),
                Result.Versions.current(false));
    }
}
