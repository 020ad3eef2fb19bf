package dev.longshot.pipeline.internal.design;

import dev.longshot.pipeline.internal.estimate.Findings;
import dev.longshot.pipeline.internal.estimate.ResultJson;
import dev.longshot.pipeline.internal.estimate.TailReport;
import dev.longshot.pipeline.internal.report.Finding;
import dev.longshot.pipeline.internal.store.StageStore;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.reliability.Level;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** A black box's results in words. */
final class DesignFinding {
    private DesignFinding() {}

    static Finding of(
            DesignConfig config,
            ReliabilityAnswer answer,
            Optional<SurrogateAnalysis> study,
            List<StageStore.Entry> stages,
            ResultJson.Cost cost) {
        Event.Side side = config.question().side();
        List<Findings.Item> items = Stream.concat(
                        answer.levels().stream()
                                .sorted(Comparator.comparingDouble(level -> -level.probability()))
                                .map(level -> item(config.output(), side, level)),
                        Findings.items(answer.estimates(), side, threshold -> event(config, threshold)).stream())
                .toList();
        List<String> notes = Stream.concat(
                        config.variables().warnings().stream(),
                        study.stream().flatMap(found -> found.warnings().stream()))
                .toList();
        String work = Findings.cost(cost, "runs of the black box");
        if (!items.isEmpty()) {
            return Findings.of(
                    items,
                    stages,
                    notes,
                    answer.bySurrogate()
                            ? "It rests on a surrogate, which cannot allow for a feature that no run came near."
                            : TailReport.NARROWER,
                    work);
        }
        return Findings.finished(
                new Finding(
                        "This is the density of " + config.output() + ", from a surrogate of "
                                + Numbers.count(
                                        study.orElseThrow().experiments().completed()) + " runs.",
                        Finding.Verdict.UNJUDGED,
                        "Only a probability is checked. For one, give event.thresholds.",
                        List.of(),
                        notes,
                        work),
                stages);
    }

    private static String event(DesignConfig config, double threshold) {
        return !config.outputs().several()
                ? config.output() + " is "
                        + Findings.beyond(threshold, config.question().side())
                : config.outputs().series()
                        ? "any one of the outputs reaches its limit"
                        : "all the outputs reach their limits";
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
