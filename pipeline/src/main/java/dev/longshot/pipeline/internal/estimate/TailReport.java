package dev.longshot.pipeline.internal.estimate;

import dev.longshot.models.gan.Assessment;
import dev.longshot.pipeline.internal.config.Config;
import dev.longshot.pipeline.internal.report.Csv;
import dev.longshot.pipeline.internal.report.Figure;
import dev.longshot.pipeline.internal.report.Finding;
import dev.longshot.pipeline.internal.report.Report;
import dev.longshot.pipeline.internal.report.TextTable;
import dev.longshot.pipeline.internal.settings.InputFile;
import dev.longshot.pipeline.internal.store.StageStore;
import dev.longshot.pipeline.internal.support.AtomicFiles;
import dev.longshot.pipeline.internal.support.Json;
import dev.longshot.pipeline.internal.support.Version;
import dev.longshot.sampling.Ancestry;
import dev.longshot.sampling.Clones;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.internal.along.Timing;
import dev.longshot.sampling.internal.emulation.Emulated;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.plan.Bounds;
import dev.longshot.sampling.internal.plan.PairedTest;
import dev.longshot.sampling.internal.plan.Plan;
import dev.longshot.sampling.internal.plan.TailResult;
import dev.longshot.sampling.internal.plan.TailSummary;
import dev.longshot.sampling.internal.plan.Witness;
import dev.longshot.sampling.internal.problem.PosedProblem;
import dev.longshot.sampling.internal.splitting.SplittingPlan;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.DoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** Turns a tail into its page and its files, whichever method found it. */
public record TailReport(Config config, Plan plan, TailResult result) {
    /** How an interval is narrowed, where a budget decides it. */
    public static final String NARROWER = "Four times the work would about halve its sampling error.";

    /**
     * What a method has to add.
     *
     * @param note sentences that end the summary, each after a space
     * @param sources the models and data that its settings name
     * @param gan the quality of the model that made its clones
     */
    public record Extras(
            String note,
            List<String> warnings,
            List<Figure> figures,
            List<TextTable> tables,
            Map<String, AtomicFiles.Content> files,
            List<InputFile> sources,
            Optional<Assessment> gan) {
        public static final Extras NONE = of(Map.of());

        /** Some files alone. */
        public static Extras of(Map<String, AtomicFiles.Content> files) {
            return new Extras("", List.of(), List.of(), List.of(), files, List.of(), Optional.empty());
        }
    }

    /**
     * What depends on the kind of event.
     *
     * @param headline revises the table of the estimates
     * @param event says what happens at a threshold
     * @param plainSteps those of a plain run, by which gains are measured
     * @param timings one for each level, or none
     * @param emulated present if there was an emulator
     */
    public record Reading(
            UnaryOperator<TextTable> headline,
            DoubleFunction<String> event,
            double plainSteps,
            List<Timing> timings,
            Optional<Emulated> emulated) {}

    /** For an event at the horizon. */
    public Method.Publication publication(String title, List<StageStore.Entry> stages, Extras extras) {
        int steps = config.system().simulator().steps();
        return publication(
                title,
                stages,
                extras,
                new Reading(table -> table, atHorizon(config), steps, List.of(), Optional.empty()));
    }

    public Method.Publication publication(String title, List<StageStore.Entry> stages, Extras extras, Reading reading) {
        int steps = config.system().simulator().steps();
        TailSummary summary = result.summary();
        List<String> notes = Stream.of(result.warnings(), extras.warnings(), plan.warnings())
                .flatMap(List::stream)
                .toList();
        List<String> warnings = ResultJson.warnings(stages, result.estimates(), notes);
        ResultJson.Cost cost = ResultJson.Cost.of(steps, summary.steps(), stages, SplittingPlan.COMPARISON::equals)
                .emulating(reading.emulated.map(Emulated::steps).orElse(0L));
        Event.Side side = result.levels().all().side();
        String work = Findings.cost(cost, "trajectories") + rival(reading, cost, stages);
        Finding finding =
                Findings.of(Findings.items(result.estimates(), side, reading.event), stages, notes, NARROWER, work);
        TextTable headline = reading.headline.apply(TextTable.ofEstimates(
                "Q(T)", side, result.estimates(), result.checks().comparison()));
        List<Figure> figures = new ArrayList<>(TailFigures.of(result, reading.plainSteps));
        figures.addAll(PathFigures.of(result));
        figures.addAll(extras.figures());
        List<TextTable> details = new ArrayList<>(
                List.of(witnesses(result.evidence().witnesses()), TextTable.ofStages(stages, steps), clones(summary)));
        details.addAll(extras.tables());
        String yaml = config.resolved().yaml();
        Report report =
                new Report(title, method() + extras.note(), finding, warnings, headline, figures, details, yaml);

        Map<String, AtomicFiles.Content> files = new LinkedHashMap<>(extras.files());
        Optional.ofNullable(summary.ancestry())
                .ifPresent(ancestry -> files.put("mean-paths.csv", AtomicFiles.text(meanPaths(ancestry))));
        files.put("replicates.csv", AtomicFiles.text(Csv.ofReplicates(result.estimates(), summary.replicates())));
        TailJson json = TailJson.of(config, result, extras, reading, stages, warnings, cost, finding);
        return new Method.Publication(
                report,
                files,
                result.evidence().reason(),
                Optional.of(new Method.Answered(
                        result.method(),
                        summary.estimates(),
                        result.levels().thresholds(),
                        reading.timings(),
                        Json.tree(json).getAsJsonObject())));
    }

    /** The system, the method and the seed. */
    private String method() {
        String reason = result.evidence().reason();
        return "The system is of the type " + config.system().equations() + ". The estimate is from "
                + (result.evidence().onePopulation()
                        ? "one population"
                        : Numbers.count(result.summary().replicates().length) + " replicates")
                + " of " + Numbers.count(result.particles()) + " particles, with the seed " + config.seed()
                + " and Longshot "
                + Version.current() + ". " + (reason.isEmpty() ? "The method is " + result.method() + "." : reason)
                + result.checks().paired().map(TailReport::note).orElse("");
    }

    /** Says that the observable is beyond a threshold at the horizon. */
    public static DoubleFunction<String> atHorizon(Config config) {
        return threshold -> config.observable() + " is "
                + Findings.beyond(threshold, config.event().orElseThrow().side()) + " at time "
                + Findings.time(config.system().horizon());
    }

    /** What plain runs would have cost at the rarest reliable threshold. */
    private String rival(Reading reading, ResultJson.Cost cost, List<StageStore.Entry> stages) {
        double rehearsing = stages.stream()
                .filter(stage -> stage.emulatorSteps() != null)
                .mapToDouble(StageStore.Entry::seconds)
                .sum();
        double each = reading.plainSteps / cost.stepsPerTrajectory();
        return result.estimates().stream()
                .filter(estimate -> estimate.reliable()
                        && estimate.standardError() > 0
                        && estimate.probability() < 1
                        && !result.method().equals(PosedProblem.MONTE_CARLO))
                .min(Comparator.comparingDouble(Estimate::probability))
                .map(estimate -> {
                    double p = estimate.probability();
                    double needed = each * p * (1 - p) / estimate.standardError() / estimate.standardError();
                    return " For the same standard error"
                            + (result.estimates().size() == 1 ? "" : " at " + ResultJson.name(estimate))
                            + ", Monte Carlo would need about " + Findings.about(Math.max(1, needed))
                            + " trajectories."
                            + reading.emulated
                                    .map(emulated -> breakEven(emulated, emulated.seconds() + rehearsing, cost, needed))
                                    .orElse("");
                })
                .orElse("");
    }

    /** @param rival Monte Carlo's trajectories */
    private static String breakEven(Emulated emulated, double seconds, ResultJson.Cost cost, double rival) {
        double saved = rival - (double) (cost.estimatorSteps() + cost.setupSteps()) / cost.stepsPerTrajectory();
        return " The emulator took " + Numbers.brief(Numbers.rounded(seconds, 2)) + " seconds of the time"
                + (saved > 0 && emulated.tries() > 0
                        ? ", so it beats Monte Carlo once a trajectory takes over "
                                + Numbers.brief(Numbers.rounded(seconds / saved, 2)) + " seconds."
                        : ".");
    }

    /** {@code mean-paths.csv}: the mean of the observable given each threshold's event, where that was seen. */
    private String meanPaths(Ancestry ancestry) {
        Stream<double[]> paths = Arrays.stream(ancestry.meanPaths())
                .limit(result.levels().thresholds())
                .map(path -> Arrays.stream(path).allMatch(value -> value == 0)
                        ? Arrays.stream(path).map(value -> Double.NaN).toArray()
                        : path);
        return Csv.ofColumns(
                Csv.header("time", result.estimates()),
                Stream.concat(Stream.of(ancestry.times()), paths).toList());
    }

    private static String note(PairedTest test) {
        return test.blewUp()
                ? ""
                : " In the paired test, restored clones of size " + Numbers.brief(test.size())
                        + " shifted Q towards the event by " + Numbers.brief(test.shift()) + " ± "
                        + Numbers.brief(test.error()) + " deviations. The errors allow for that.";
    }

    private static TextTable clones(TailSummary summary) {
        List<List<String>> rows = new ArrayList<>();
        for (Clones.Origin origin : Clones.Origin.values()) {
            Clones clones = summary.clones(origin);
            if (clones.count() > 0) {
                String distance = Numbers.brief(clones.totalDistance() / clones.count());
                rows.add(List.of(describe(origin), Numbers.count(clones.count()), distance));
            }
        }
        return new TextTable("Clones", List.of("made by", "count", "mean distance from the parent"), rows);
    }

    static String describe(Clones.Origin origin) {
        return switch (origin) {
            case COPY -> "exact copy";
            case NOISE -> "noise";
            case GENERATED -> "a learned model";
            case NOISE_TOO_EARLY -> "noise, before the stationary regime";
            case NOISE_OUT_OF_RANGE -> "noise, outside the trained range of Q";
        };
    }

    /** The short runs beside the answer. */
    public static TextTable witnesses(List<Witness> witnesses) {
        List<List<String>> rows = new ArrayList<>();
        for (Witness witness : witnesses) {
            for (Estimate estimate : witness.estimates()) {
                boolean missed = estimate.probability() == 0;
                rows.add(List.of(
                        witness.name(),
                        Numbers.threshold(estimate.threshold()),
                        missed ? "not reached" : Numbers.probability(estimate.probability()),
                        missed || Bounds.only(estimate) ? "" : Numbers.probability(estimate.standardError())));
            }
        }
        return new TextTable(
                "Trials and checks", List.of("method", "threshold", "probability", "standard error"), rows);
    }
}
