package dev.longshot.sampling.internal.plan;

import dev.longshot.sampling.Event;
import java.util.Collections;
import java.util.List;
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
        return spaced(event, lowest, end, 1);
    }

    /**
     * The thresholds, and levels from a common one up to the rarest. A pilot can check the first of those.
     *
     * @param common a level that the pilot reaches often
     */
    public static Levels anchored(Event event, double common) {
        double rarest = rarest(event);
        return event.side().reaches(common, rarest) ? of(event) : spaced(event, common, rarest, 0);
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

    /** The thresholds, and the starts of even intervals between two levels, from the interval with the given index on. */
    private static Levels spaced(Event event, double from, double to, int first) {
        Stream<Double> between =
                IntStream.range(first, INTERVALS).mapToObj(i -> from + (to / INTERVALS - from / INTERVALS) * i);
        List<Double> all =
                Stream.concat(event.thresholds().stream(), between).distinct().toList();
        return new Levels(new Event(event.side(), all), event.thresholds().size());
    }
}
