package dev.longshot.pipeline;

import dev.longshot.models.gan.Assessment;
import dev.longshot.sampling.Clones;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Event;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Rows of text under a header, for the terminal and the report. */
record TextTable(String title, List<String> header, List<List<String>> rows) {
    static TextTable ofEstimates(
            String quantity, Event.Side side, List<Estimate> estimates, Optional<List<Estimate>> comparison) {
        List<String> header =
                new ArrayList<>(List.of("threshold", "probability", "standard error", "95% interval", "reliable"));
        comparison.ifPresent(present -> header.add("Monte Carlo, same cost"));
        List<List<String>> rows = new ArrayList<>();
        for (Estimate estimate : estimates) {
            List<String> row = new ArrayList<>(List.of(
                    Numbers.exact(estimate.threshold()),
                    estimate.probability() == 0 ? "not reached" : Numbers.probability(estimate.probability()),
                    Numbers.probability(estimate.standardError()),
                    interval(estimate),
                    estimate.reliable() ? "yes" : "NO"));
            comparison.ifPresent(direct -> row.add(interval(direct.get(rows.size()))));
            rows.add(row);
        }
        return new TextTable(
                "P(" + quantity + (side == Event.Side.UPPER ? " >=" : " <=") + " threshold)", header, rows);
    }

    static TextTable ofStages(List<StageStore.Entry> stages, int stepsPerTrajectory) {
        return new TextTable(
                "Cost",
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

    static TextTable ofModel(Assessment test) {
        return new TextTable(
                "The GAN on held-out snapshots",
                List.of("measure", "error"),
                List.of(
                        List.of("Q, root mean square", Numbers.percent(test.observableError())),
                        List.of("Q before the generator's final stretch", Numbers.percent(test.unstretchedError())),
                        List.of("deviation given Q, worst of 5 classes", Numbers.percent(test.deviationError())),
                        List.of(
                                "spectrum, worst of the modes with 95% of the energy",
                                Numbers.percent(test.spectrumError()))));
    }

    static TextTable ofClones(Findings findings) {
        return new TextTable(
                "Clones",
                List.of("made by", "count", "mean distance from the parent"),
                Arrays.stream(Clones.Origin.values())
                        .map(findings::clones)
                        .filter(clones -> clones.count() > 0)
                        .map(clones -> List.of(
                                describe(clones.origin()),
                                Numbers.count(clones.count()),
                                Numbers.brief(clones.totalDistance() / clones.count())))
                        .toList());
    }

    static String describe(Clones.Origin origin) {
        return switch (origin) {
            case COPY -> "exact copy";
            case NOISE -> "noise";
            case GENERATED -> "the GAN";
            case NOISE_TOO_EARLY -> "noise, before the stationary regime";
            case NOISE_OUT_OF_RANGE -> "noise, outside the trained range of Q";
        };
    }

    /** The title, then the columns aligned with spaces. */
    String text() {
        List<List<String>> lines =
                Stream.concat(Stream.of(header), rows.stream()).toList();
        String format = IntStream.range(0, header.size())
                .mapToObj(column -> "%-"
                        + lines.stream()
                                .mapToInt(line -> line.get(column).length())
                                .max()
                                .orElseThrow() + "s")
                .collect(Collectors.joining("   "));
        return title + "\n"
                + lines.stream()
                        .map(line -> String.format(Locale.ROOT, format, line.toArray())
                                        .stripTrailing() + "\n")
                        .collect(Collectors.joining());
    }

    private static String interval(Estimate estimate) {
        return Numbers.probability(estimate.lower()) + " to " + Numbers.probability(estimate.upper());
    }
}
