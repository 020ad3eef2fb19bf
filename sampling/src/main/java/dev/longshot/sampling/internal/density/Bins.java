package dev.longshot.sampling.internal.density;

import dev.longshot.sampling.Event;
import dev.longshot.sampling.Window;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.plan.Cost;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.Pilot;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** The bins of a density: the user's, or those that span the event and the bulk of the observable. */
public record Bins(List<Double> centres, double width) {
    private static final int USUAL = 60;
    private static final int MOST = 2_000;

    /** The bulk ends where this many pilot runs lie beyond. */
    private static final int OUTLIERS = 5;

    private static final int PILOT = 1_000;
    /** Rounding the width to one digit can shrink it by a third. */
    private static final int MOST_CHOSEN = 3 * USUAL / 2 + 2;

    /** Bins that the settings alone decide. */
    static Optional<Bins> given(Estimation job, DensitySettings settings) {
        return settings.range().isEmpty() ? Optional.empty() : Optional.of(of(job, settings, settings.range()));
    }

    /** How many there will be, if the pilot is to choose them. */
    static Cost count(DensitySettings settings) {
        return Cost.upTo(USUAL, settings.bin().isPresent() ? MOST + 1 : MOST_CHOSEN, "the number of bins");
    }

    /** Adds the pilot that chooses them to the plan. */
    static Supplier<Bins> fromPilot(Estimation job, DensitySettings settings) {
        Pilot pilot = new Pilot(job, PILOT);
        pilot.need();
        return job.plan().then(() -> {
            List<Double> ends = new ArrayList<>(job.event().thresholds());
            Arrays.stream(Event.Side.values())
                    .forEach(side -> ends.add(pilot.get().levelReachedBy(OUTLIERS, side)));
            return of(job, settings, List.of(Collections.min(ends), Collections.max(ends)));
        });
    }

    private static Bins of(Estimation job, DensitySettings settings, List<Double> range) {
        double span = range.get(1) - range.get(0);
        if (!(span > 0)) {
            throw settings.key().error("the observable is " + range.get(0) + " in every run, so it has no density");
        }
        double width = settings.bin()
                .orElseGet(() -> job.choices()
                        .choose("estimator.bin", Numbers.rounded(span / USUAL, 1), "about " + USUAL + " bins"));
        if (span / width > MOST) {
            throw settings.key()
                    .error("that makes " + Math.round(span / width) + " bins, and the limit is " + MOST
                            + "; widen estimator.bin");
        }
        double first = settings.range().isEmpty() ? width * Math.ceil(range.get(0) / width - 1e-9) : range.get(0);
        List<Double> centres = IntStream.rangeClosed(0, (int) Math.max(1, (range.get(1) - first) / width + 1e-9))
                .mapToObj(i -> BigDecimal.valueOf(Numbers.rounded(first, 12))
                        .add(BigDecimal.valueOf(width).multiply(BigDecimal.valueOf(i)))
                        .doubleValue())
                .toList();
        if (settings.range().isEmpty()) {
            List<Double> ends = List.of(centres.get(0), centres.get(centres.size() - 1));
            job.choices().choose("estimator.range", ends, "the event, and the bulk of the pilot");
        }
        return new Bins(centres, width);
    }

    List<Window> windows() {
        return centres.stream().map(centre -> Window.around(centre, width)).toList();
    }
}
