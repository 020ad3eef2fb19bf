package dev.longshot.pipeline.internal.report;

import dev.longshot.pipeline.internal.store.StageStore;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.plan.Bounds;
import dev.longshot.sampling.internal.plan.Plan;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Rows of text under a header, for the terminal and the report. */
public record TextTable(String title, List<String> header, List<List<String>> rows) {

    public static TextTable ofEstimates(
            String quantity, Event.Side side, List<Estimate> estimates, Optional<List<Estimate>> comparison) {
        List<String> header =
                new ArrayList<>(List.of("threshold", "probability", "standard error", "95% interval", "reliable"));
        comparison.ifPresent(present -> header.add("Monte Carlo, same cost"));
        List<List<String>> rows = new ArrayList<>();
        for (Estimate estimate : estimates) {
            List<String> row = new ArrayList<>(List.of(
                    Numbers.threshold(estimate.threshold()),
                    estimate.probability() == 0 ? "not reached" : Numbers.probability(estimate.probability()),
                    Bounds.only(estimate) ? "unknown" : Numbers.probability(estimate.standardError()),
                    interval(estimate),
                    estimate.reliable() ? "yes" : "NO"));
            comparison.ifPresent(direct -> row.add(interval(direct.get(rows.size()))));
            rows.add(row);
        }
        return new TextTable(
                "P(" + quantity + (side == Event.Side.UPPER ? " >=" : " <=") + " threshold)", header, rows);
    }

    public static TextTable ofStages(List<StageStore.Entry> stages, int stepsPerTrajectory) {
        return new TextTable(
                "Cost by stage",
                List.of("stage", "solver steps", "as trajectories", "seconds", "reused"),
                stages.stream()
                        .map(stage -> List.of(
                                stage.name(),
                                Numbers.count(stage.steps()),
                                Numbers.count(stage.steps() / stepsPerTrajectory),
                                String.format(Locale.ROOT, "%.1f", stage.seconds()),
                                stage.reused() ? "yes" : "no"))
                        .toList());
    }

    /** The title, then the columns aligned with spaces. */
    public String text() {
        List<List<String>> lines = new ArrayList<>(rows);
        lines.add(0, header);
        int[] widths = new int[header.size()];
        lines.forEach(line -> Arrays.setAll(
                widths, column -> Math.max(widths[column], line.get(column).length())));
        String format =
                Arrays.stream(widths).mapToObj(width -> "%-" + width + "s").collect(Collectors.joining("   "));
        return lines.stream()
                .map(line -> String.format(Locale.ROOT, format, line.toArray()).stripTrailing())
                .collect(Collectors.joining("\n", title + "\n", "\n"));
    }

    private static String interval(Estimate estimate) {
        if (Bounds.only(estimate)) {
            double upper = Bounds.honest(estimate).upper();
            return upper < 1 ? "below " + Numbers.probability(upper) : "none";
        }
        return Numbers.probability(estimate.lower()) + " to " + Numbers.probability(estimate.upper());
    }

    /**
     * A plan's steps, and their total.
     *
     * @param unit what costs are counted in
     */
    public static TextTable ofPlan(Plan plan, String unit, int stepsPerTrajectory) {
        return new TextTable(
                "Stages and expected cost",
                List.of("stage", unit, "solver steps", "work"),
                Stream.concat(plan.steps().stream(), Stream.of(new Plan.Step("total", plan.cost(), "")))
                        .map(step -> List.of(
                                step.stage(),
                                Numbers.count(Math.round(step.cost().expected())),
                                Numbers.count(Math.round(step.cost().expected() * stepsPerTrajectory)),
                                step.work()))
                        .toList());
    }
}
