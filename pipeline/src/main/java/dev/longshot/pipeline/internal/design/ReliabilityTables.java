package dev.longshot.pipeline.internal.design;

import dev.longshot.models.design.Sensitivity;
import dev.longshot.pipeline.internal.report.TextTable;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.internal.math.Numbers;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The tables that an engineer expects beside a probability of failure. */
final class ReliabilityTables {
    private static final int SHOWN_INPUTS = 15;
    private static final int SHOWN_POINTS = 4;
    private static final String NONE = "-";

    private ReliabilityTables() {}

    /** The reliability index, with FORM and SORM beside the estimate. */
    static TextTable indices(DesignJson result) {
        List<List<String>> rows = new ArrayList<>();
        for (int i = 0; i < result.reliability().size(); i++) {
            DesignJson.Reliability row = result.reliability().get(i);
            boolean smooth = row.designPoints().stream().allMatch(DesignJson.Point::smooth);
            rows.add(List.of(
                    Numbers.threshold(row.threshold()),
                    fixed(row.index()),
                    fixed(row.indexInterval().get(0)) + " to "
                            + fixed(row.indexInterval().get(1)),
                    probability(result.estimates().get(i).probability()),
                    probability(row.form()),
                    probability(row.sorm()),
                    row.designPoints().size() + (smooth ? "" : ", not all smooth")));
        }
        return new TextTable(
                "Reliability index, and the approximations about the design points",
                List.of("threshold", "index", "95% interval", "our estimate", "FORM", "SORM", "design points"),
                rows);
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
        List<String> titles = new ArrayList<>(List.of("input", "share"));
        points.forEach(point -> titles.add("design point, index " + fixed(point.index())));
        List<List<String>> rows = row.shares().entrySet().stream()
                .sorted(Map.Entry.<String, Double>comparingByValue().reversed())
                .limit(SHOWN_INPUTS)
                .map(share -> cells(share.getKey(), share.getValue(), points))
                .toList();
        String which =
                row.shares().size() > SHOWN_INPUTS ? ": the " + SHOWN_INPUTS + " inputs with the largest shares" : "";
        return new TextTable("How " + Numbers.threshold(row.threshold()) + " is reached" + which, titles, rows);
    }

    /** The inputs with the largest Sobol indices. */
    static TextTable sobol(String output, List<Sensitivity> all) {
        Function<Sensitivity.Range, String> cell =
                range -> fixed(range.value()) + " (" + fixed(range.lower()) + " to " + fixed(range.upper()) + ")";
        return new TextTable(
                "Sobol indices: the shares of the variance of " + output + ", with 95% intervals",
                List.of("input", "alone", "in total"),
                EffectFigures.leading(all, SHOWN_INPUTS).stream()
                        .map(own -> List.of(own.input(), cell.apply(own.first()), cell.apply(own.total())))
                        .toList());
    }

    private static List<String> cells(String input, double share, List<DesignJson.Point> points) {
        List<String> cells = new ArrayList<>(List.of(input, Numbers.percent(share)));
        for (DesignJson.Point point : points) {
            cells.add(point.categories()
                    .getOrDefault(
                            input,
                            value(point.inputs().get(input)) + " (score "
                                    + fixed(point.scores().get(input)) + ")"));
        }
        return cells;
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
