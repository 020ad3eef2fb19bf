package dev.longshot.sampling.internal.plan;

import dev.longshot.sampling.Event;
import java.util.Collections;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The levels at which the tail is estimated: the user's thresholds, then evenly spaced ones between them, which cost
 * nothing and let the report draw a curve. A single threshold gets some just short of it.
 */
public record Levels(Event all, int thresholds) {
    private static final int INTERVALS = 16;
    private static final double SINGLE_SPAN = 0.08;

    public static Levels of(Event event) {
        double lowest = Collections.min(event.thresholds());
        double highest = Collections.max(event.thresholds());
        double end = highest > lowest ? highest : lowest - event.side().sign() * SINGLE_SPAN * Math.abs(lowest);
        Stream<Double> between =
                IntStream.range(1, INTERVALS).mapToObj(i -> lowest + (end / INTERVALS - lowest / INTERVALS) * i);
        return new Levels(
                new Event(
                        event.side(),
                        Stream.concat(event.thresholds().stream(), between)
                                .distinct()
                                .toList()),
                event.thresholds().size());
    }

    /**
     * The thresholds, and levels from a common one up to the rarest. A pilot can check the first of those.
     *
     * @param common a level that the pilot reaches often
     */
    public static Levels anchored(Event event, double common) {
        double rarest = rarest(event);
        return event.side().reaches(common, rarest)
                ? of(event)
                : new Levels(
                        new Event(
                                event.side(),
                                Stream.concat(
                                                event.thresholds().stream(),
                                                IntStream.range(0, INTERVALS)
                                                        .mapToObj(i ->
                                                                common + (rarest / INTERVALS - common / INTERVALS) * i))
                                        .distinct()
                                        .toList()),
                        event.thresholds().size());
    }

    /** The thresholds alone. */
    public static Levels bare(Event event) {
        return new Levels(event, event.thresholds().size());
    }

    public static double rarest(Event event) {
        return event.side() == Event.Side.UPPER
                ? Collections.max(event.thresholds())
                : Collections.min(event.thresholds());
    }
}
