package dev.longshot.pipeline.internal.design;

import dev.longshot.pipeline.internal.report.TextTable;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.internal.math.Numbers;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The tables that an engineer expects beside a probability of failure. */
final class ReliabilityTables {
    private static final int SHOWN_INPUTS = 15;
    private static final int SHOWN_POINTS = 4;
    private static final String NONE = "-";

    private ReliabilityTables() {}

    /** The reliability index, with FORM and SORM beside the estimate. */
    static TextTable indices(DesignJson result) {
        return new TextTable(
                "Reliability index, and the approximations about the design points",
                List.of("threshold", "index", "95% interval", "our estimate", "FORM", "SORM", "design points"),
                IntStream.range(0, result.reliability().size())
                        .mapToObj(i -> {
                            DesignJson.Reliability row = result.reliability().get(i);
                            return List.of(
                                    Numbers.threshold(row.threshold()),
                                    fixed(row.index()),
                                    fixed(row.indexInterval().get(0)) + " to "
                                            + fixed(row.indexInterval().get(1)),
                                    probability(result.estimates().get(i).probability()),
                                    probability(row.form()),
                                    probability(row.sorm()),
                                    row.designPoints().size()
                                            + (row.designPoints().stream().allMatch(DesignJson.Point::smooth)
                                                    ? ""
                                                    : ", not all smooth"));
                        })
                        .toList());
    }

    /** The answers to the inverse question. */
    static TextTable levels(String output, Event.Side side, DesignJson result) {
        return new TextTable(
                "The level with P(" + output + (side == Event.Side.UPPER ? " >=" : " <=") + " level) = probability",
                List.of("probability", "level", "95% interval", "reliable"),
                result.levels().stream()
                        .map(row -> List.of(
                                probability(row.probability()),
                                value(row.level()),
                                value(row.interval().get(0)) + " to "
                                        + value(row.interval().get(1)),
                                row.reliable() ? "yes" : "NO"))
                        .toList());
    }

    /** The inputs that matter most to one threshold, with their values at its design points. */
    static TextTable inputs(DesignJson.Reliability row) {
        List<DesignJson.Point> points =
                row.designPoints().stream().limit(SHOWN_POINTS).toList();
        return new TextTable(
                "How " + Numbers.threshold(row.threshold()) + " is reached"
                        + (row.shares().size() > SHOWN_INPUTS
                                ? ": the " + SHOWN_INPUTS + " inputs with the largest shares"
                                : ""),
                Stream.concat(
                                Stream.of("input", "share"),
                                points.stream().map(point -> "design point, index " + fixed(point.index())))
                        .toList(),
                row.shares().entrySet().stream()
                        .sorted(Map.Entry.<String, Double>comparingByValue().reversed())
                        .limit(SHOWN_INPUTS)
                        .map(share -> Stream.concat(
                                        Stream.of(share.getKey(), Numbers.percent(share.getValue())),
                                        points.stream()
                                                .map(point -> value(
                                                                point.inputs().get(share.getKey())) + " (score "
                                                        + fixed(point.scores().get(share.getKey())) + ")"))
                                .toList())
                        .toList());
    }

    private static String fixed(@Nullable Double index) {
        return index == null ? NONE : String.format(Locale.ROOT, "%.2f", index);
    }

    private static String probability(@Nullable Double probability) {
        return probability == null ? NONE : Numbers.probability(probability);
    }

    static String value(@Nullable Double value) {
        return value == null ? NONE : Numbers.exact(Numbers.rounded(value, 5));
    }
}
