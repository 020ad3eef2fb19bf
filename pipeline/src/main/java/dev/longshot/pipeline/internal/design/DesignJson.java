package dev.longshot.pipeline.internal.design;

import dev.longshot.models.design.Input;
import dev.longshot.models.design.Surrogate;
import dev.longshot.pipeline.internal.estimate.ResultJson;
import dev.longshot.pipeline.internal.report.Finding;
import dev.longshot.pipeline.internal.settings.InputFile;
import dev.longshot.pipeline.internal.store.StageStore;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.internal.doubt.Doubt;
import dev.longshot.sampling.internal.doubt.Doubts;
import dev.longshot.sampling.internal.math.NormalTail;
import dev.longshot.sampling.internal.plan.Stage;
import dev.longshot.sampling.internal.reliability.FailureModes;
import dev.longshot.sampling.internal.reliability.Level;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A black box's {@code result.json}. Its fields are a contract: add to them, and never rename or remove one. */
public record DesignJson(
        int format,
        boolean complete,
        String answer,
        String advice,
        String method,
        List<ResultJson.Row> estimates,
        List<Reliability> reliability,
        List<LevelRow> levels,
        ResultJson.Cost cost,
        List<String> warnings,
        long seed,
        @Nullable String tail,
        @Nullable String correlationType,
        @Nullable Counts runs,
        @Nullable Fitted surrogate,
        @Nullable Map<String, Fitted> surrogates,
        @Nullable Map<String, SobolRow> sobol,
        @Nullable Boolean precisionReached,
        List<Step> convergence,
        List<ResultJson.Trial> trials,
        List<ResultJson.Input> inputs,
        ResultJson.Versions versions) {

    /** How many runs are in each state. */
    public record Counts(int completed, int pending, int failed) {}

    /** One threshold, in an engineer's terms. An index is null where its probability is 0 or 1. */
    public record Reliability(
            double threshold,
            @Nullable Double index,
            List<@Nullable Double> indexInterval,
            @Nullable Double form,
            @Nullable Double sorm,
            Map<String, Double> shares,
            List<Point> designPoints) {}

    /** A design point, by the inputs' values and by their normal scores. A category has its name, and as its value the index of that. */
    public record Point(
            double index,
            boolean smooth,
            double form,
            @Nullable Double sorm,
            Map<String, Double> inputs,
            Map<String, String> categories,
            Map<String, Double> scores) {}

    /** The level for one probability. */
    public record LevelRow(
            double probability,
            @Nullable Double level,
            List<@Nullable Double> interval,
            boolean reliable,
            List<String> doubts,
            List<String> doubtCodes) {}

    record Fitted(
            String kernel, boolean logarithmic, Map<String, Double> lengthScales, double noise, LeftOut leaveOneOut) {}

    /** One input's Sobol indices. */
    public record SobolRow(double first, List<Double> firstInterval, double total, List<Double> totalInterval) {}

    record LeftOut(double error, double relativeError, double coverage) {}

    record Step(int runs, List<ResultJson.Row> estimates) {}

    static DesignJson of(
            DesignConfig config,
            ReliabilityAnswer answer,
            List<StageStore.Entry> stages,
            ResultJson.Cost cost,
            Finding finding,
            List<InputFile> files) {
        Optional<SurrogateAnalysis> study = answer.study();
        Optional<Counts> counts = study.map(SurrogateAnalysis::experiments)
                .map(runs -> new Counts(
                        runs.completed(), runs.pending(), runs.failed().size()));
        List<String> warnings = new ArrayList<>(answer.warnings());
        warnings.addAll(config.variables().warnings());
        study.ifPresent(found -> warnings.addAll(found.warnings()));
        List<Step> convergence = new ArrayList<>();
        for (SurrogateAnalysis.Step step :
                study.map(SurrogateAnalysis::progress).orElse(List.of())) {
            List<Estimate> asked =
                    step.estimates().stream().limit(answer.estimates().size()).toList();
            convergence.add(new Step(step.runs(), ResultJson.Row.plain(asked)));
        }
        return new DesignJson(
                ResultJson.FORMAT,
                ResultJson.complete(stages),
                finding.answer(),
                finding.guidance(),
                answer.method(),
                ResultJson.Row.plain(answer.estimates()),
                answer.estimates().stream()
                        .map(estimate -> reliability(config, estimate, answer.modes(estimate)))
                        .toList(),
                answer.levels().stream().map(DesignJson::row).toList(),
                cost,
                ResultJson.warnings(stages, answer.estimates(), warnings),
                config.seed(),
                config.failure().isPresent() ? word(config.question().side()) : null,
                config.variables().correlation().map(DesignJson::word).orElse(null),
                counts.orElse(null),
                study.map(found -> fitted(config, found.surrogate())).orElse(null),
                study.map(found -> each(config, found.surrogate()))
                        .filter(each -> !each.isEmpty())
                        .orElse(null),
                study.map(DesignJson::sobol)
                        .filter(indices -> !indices.isEmpty())
                        .orElse(null),
                config.strategy()
                        .design()
                        .flatMap(Strategy.Layout::precision)
                        .map(any -> SurrogateAnalysis.precise(config, answer.estimates()))
                        .orElse(null),
                convergence,
                ResultJson.Trial.of(answer.witnesses()),
                files.stream().map(ResultJson.Input::of).toList(),
                ResultJson.Versions.current(false));
    }

    static ResultJson.Cost cost(ReliabilityAnswer answer, List<StageStore.Entry> stages, Map<String, Double> seconds) {
        long made = answer.study()
                .map(SurrogateAnalysis::experiments)
                .map(runs -> runs.completed() + runs.failed().size())
                .orElse(0);
        long tuning = stages.stream()
                .filter(stage -> !List.of("design", Stage.ESTIMATE).contains(stage.name()))
                .mapToLong(StageStore.Entry::steps)
                .sum();
        return answer.bySurrogate()
                ? new ResultJson.Cost(1, made, 0, 0, 0, seconds)
                : new ResultJson.Cost(1, answer.trueRuns(), made + tuning, 0, 0, seconds);
    }

    private static Fitted fitted(DesignConfig config, Surrogate surrogate) {
        LeftOutRuns left = LeftOutRuns.of(surrogate);
        return new Fitted(
                surrogate.kernel(),
                surrogate.logarithmic(),
                named(config, surrogate.lengthScales()),
                surrogate.noise(),
                new LeftOut(left.error(), left.relativeError(), left.coverage()));
    }

    private static Map<String, Fitted> each(DesignConfig config, Surrogate surrogate) {
        Map<String, Fitted> each = new LinkedHashMap<>();
        surrogate.outputs().forEach((name, own) -> each.put(name, fitted(config, own)));
        return each;
    }

    private static Map<String, SobolRow> sobol(SurrogateAnalysis study) {
        Map<String, SobolRow> indices = new LinkedHashMap<>();
        study.sensitivities()
                .forEach(own -> indices.put(
                        own.input(),
                        new SobolRow(
                                own.first().value(),
                                        List.of(own.first().lower(), own.first().upper()),
                                own.total().value(),
                                        List.of(own.total().lower(), own.total().upper()))));
        return indices;
    }

    private static Map<String, String> categories(DesignConfig config, double[] point) {
        Map<String, String> names = new LinkedHashMap<>();
        for (int j = 0; j < point.length; j++) {
            Input input = config.inputs().list().get(j);
            if (!input.categories().isEmpty()) {
                names.put(input.name(), input.categories().get((int) point[j]));
            }
        }
        return names;
    }

    private static Reliability reliability(DesignConfig config, Estimate estimate, FailureModes modes) {
        return new Reliability(
                estimate.threshold(),
                index(estimate.probability()),
                Arrays.asList(index(estimate.upper()), index(estimate.lower())),
                ResultJson.Row.known(modes.firstOrder().orElse(Double.NaN)),
                ResultJson.Row.known(modes.secondOrder().orElse(Double.NaN)),
                named(config, modes.shares()),
                modes.points().stream()
                        .map(point -> new Point(
                                point.index(),
                                point.smooth(),
                                point.firstOrder(),
                                point.secondOrder(),
                                named(config, config.inputs().point(point.draws())),
                                categories(config, config.inputs().point(point.draws())),
                                named(config, config.inputs().correlate(point.draws()))))
                        .toList());
    }

    private static LevelRow row(Level level) {
        return new LevelRow(
                level.probability(),
                ResultJson.Row.known(level.value()),
                Arrays.asList(ResultJson.Row.known(level.lower()), ResultJson.Row.known(level.upper())),
                level.doubts().isEmpty(),
                level.doubts(),
                Doubts.of(level.doubts()).stream().map(Doubt::code).toList());
    }

    private static String word(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT);
    }

    private static @Nullable Double index(double probability) {
        return probability > 0 && probability < 1 ? NormalTail.depth(probability) : null;
    }

    private static Map<String, Double> named(DesignConfig config, double[] values) {
        Map<String, Double> named = new LinkedHashMap<>();
        IntStream.range(0, values.length)
                .forEach(j -> named.put(config.inputs().list().get(j).name(), values[j]));
        return named;
    }
}
