package dev.longshot.pipeline;

import dev.longshot.sampling.Event;
import dev.longshot.sampling.Histories;
import dev.longshot.sampling.Window;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;

/** The bins of a density: the user's, or those that span the event and the bulk of the observable. */
record Bins(List<Double> centres, double width) {
    private static final int USUAL = 60;
    private static final int MOST = 2_000;

    /** The bulk ends where this many pilot runs lie beyond. */
    private static final int OUTLIERS = 5;

    static final int PILOT = 1_000;

    static Bins of(Config config, DensityConfig plan, StageStore store) {
        List<Double> range = plan.range();
        if (range.isEmpty()) {
            Histories pilot = new PilotStage(config, store, PILOT).get();
            List<Double> ends = new ArrayList<>(config.requiredEvent().thresholds());
            Arrays.stream(Event.Side.values()).forEach(side -> ends.add(pilot.levelReachedBy(OUTLIERS, side)));
            range = List.of(Collections.min(ends), Collections.max(ends));
        }
        double span = range.get(1) - range.get(0);
        if (!(span > 0)) {
            throw plan.key().error("the observable is " + range.get(0) + " in every run, so it has no density");
        }
        double width = plan.bin()
                .orElseGet(() -> config.resolved()
                        .choose("estimator.bin", Numbers.rounded(span / USUAL, 1), "about " + USUAL + " bins"));
        if (span / width > MOST) {
            throw plan.key()
                    .error("that makes " + Math.round(span / width) + " bins, and the limit is " + MOST
                            + "; widen estimator.bin");
        }
        double first = plan.range().isEmpty() ? width * Math.ceil(range.get(0) / width - 1e-9) : range.get(0);
        List<Double> centres = IntStream.rangeClosed(0, (int) Math.max(1, (range.get(1) - first) / width + 1e-9))
                .mapToObj(i -> BigDecimal.valueOf(Numbers.rounded(first, 12))
                        .add(BigDecimal.valueOf(width).multiply(BigDecimal.valueOf(i)))
                        .doubleValue())
                .toList();
        if (plan.range().isEmpty()) {
            config.resolved()
                    .choose(
                            "estimator.range",
                            List.of(centres.get(0), centres.get(centres.size() - 1)),
                            "the event, and the bulk of the pilot");
        }
        return new Bins(centres, width);
    }

    List<Window> windows() {
        return centres.stream().map(centre -> Window.around(centre, width)).toList();
    }
}
