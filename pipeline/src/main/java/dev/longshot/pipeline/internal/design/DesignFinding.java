package dev.longshot.pipeline.internal.design;

import dev.longshot.pipeline.internal.estimate.Findings;
import dev.longshot.pipeline.internal.estimate.ResultJson;
import dev.longshot.pipeline.internal.estimate.TailReport;
import dev.longshot.pipeline.internal.report.Finding;
import dev.longshot.pipeline.internal.store.StageStore;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.reliability.Level;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** A black box's results in words. */
final class DesignFinding {
    private DesignFinding() {}

    static Finding of(
            DesignConfig config, ReliabilityAnswer answer, List<StageStore.Entry> stages, ResultJson.Cost cost) {

        Event.Side side = config.question().side();
        List<Findings.Item> items = Stream.concat(
                        answer.levels().stream()
                                .sorted(Comparator.comparingDouble(level -> -level.probability()))
                                .map(level -> item(config.output(), side, level)),
                        Findings.items(answer.estimates(), side, threshold -> event(config, threshold)).stream())
                .toList();
        List<String> notes = new ArrayList<>(config.variables().warnings());
        answer.study().ifPresent(found -> notes.addAll(found.warnings()));
        String work = Findings.cost(cost, "runs of the black box");
        if (!items.isEmpty()) {
            String caveat = answer.bySurrogate()
                    ? "It rests on a surrogate, which cannot allow for a feature that no run came near."
                    : TailReport.NARROWER;
            return Findings.of(items, stages, notes, caveat, work);
        }
        String runs = Numbers.count(answer.study().orElseThrow().experiments().completed());
        String density = "This is the density of " + config.output() + ", from a surrogate of " + runs + " runs.";
        String advice = "Only a probability is checked. For one, give event.thresholds.";
        return Findings.finished(
                new Finding(density, Finding.Verdict.UNJUDGED, advice, List.of(), notes, work), stages);
    }

    private static String event(DesignConfig config, double threshold) {
        if (config.onlyFailures()) {
            return "a run fails";
        }
        return (config.outputs().several()
                        ? config.jointEvent()
                        : config.output() + " is "
                                + Findings.beyond(threshold, config.question().side()))
                + (config.failuresCount() ? ", or the run fails," : "");
    }

    private static Findings.Item item(String output, Event.Side side, Level level) {
        boolean found = !Double.isNaN(level.value());
        return new Findings.Item(
                "the level for " + Numbers.probability(level.probability()),
                "The level that " + output + (side == Event.Side.UPPER ? " exceeds" : " falls below")
                        + " with a chance of " + Numbers.probability(level.probability()) + " is "
                        + (found
                                ? (level.doubts().isEmpty() ? "" : "perhaps ") + ReliabilityTables.value(level.value())
                                        + " (95% interval " + ReliabilityTables.value(level.lower()) + " to "
                                        + ReliabilityTables.value(level.upper()) + ")."
                                : "unknown, as no run got there."),
                found,
                level.doubts());
    }
}
