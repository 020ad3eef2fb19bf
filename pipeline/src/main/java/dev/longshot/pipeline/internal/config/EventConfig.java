package dev.longshot.pipeline.internal.config;

import dev.longshot.pipeline.internal.settings.Key;
import dev.longshot.pipeline.internal.settings.Kind;
import dev.longshot.pipeline.internal.settings.Section;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.internal.along.PathEvent;
import dev.longshot.sampling.internal.math.Numbers;
import java.util.List;
import java.util.Optional;

/**
 * The {@code event} section of a configuration with a system.
 *
 * @param path present unless the event is the observable's value at the horizon
 */
record EventConfig(Optional<Event> levels, Optional<PathEvent> path) {
    private static final int MAX_THRESHOLDS = 1_000;
    private static final String ANY_TIME = "any-time";
    private static final String MEAN = "mean";

    /** Whether a value is written as a number. */
    private static final Kind<Boolean> NUMERIC = new Kind<>(
            "a value of the observable, or a condition",
            value -> Optional.of(Kind.NUMBER.parser().apply(value).isPresent()));

    static EventConfig read(Section root, SystemConfig system) {
        if (!root.has("event")) {
            return new EventConfig(Optional.empty(), Optional.empty());
        }
        Section section = root.section("event")
                .knowing("tail", "thresholds", "of", "from", "before", "reach", "return_times", "window");
        String of = section.optional("of", Kind.oneOf("final", ANY_TIME, MEAN)).orElse("final");
        if (section.has("reach") && (section.has("thresholds") || of.equals(MEAN))) {
            String problem = of.equals(MEAN)
                    ? "a mean needs thresholds; for the share of the time that a condition holds, make the condition the observable"
                    : "give a condition to reach or thresholds, not both";
            throw section.key("reach").error(problem);
        }
        Optional<PathEvent.Region> reach =
                section.has("reach") ? Optional.of(region(section, "reach", system)) : Optional.empty();
        Event levels = reach.isPresent()
                ? new Event(Config.side(section), List.of(0.0))
                : Config.thresholds(section, MAX_THRESHOLDS);
        boolean returnTimes = section.optional("return_times", Kind.SWITCH).orElse(false);
        if (section.has("before") && !of.equals(ANY_TIME)) {
            throw section.key("before").error("this ends a run early, so it needs 'of: any-time'");
        }
        if (section.has("window") && !of.equals(ANY_TIME)) {
            throw section.key("window").error("this is a mean that slides along the path, so it needs 'of: any-time'");
        }
        if (of.equals("final")) {
            if (returnTimes || section.has("from")) {
                throw section.key(returnTimes ? "return_times" : "from")
                        .error("this needs an event along the path; add 'of: any-time' or 'of: mean'");
            }
            Optional<PathEvent> atHorizon = reach.map(region -> new PathEvent(
                    PathEvent.Kind.ANY_TIME, levels, system.horizon(), reach, Optional.empty(), false, false, 0));
            return new EventConfig(Optional.of(levels), atHorizon);
        }
        if (returnTimes && section.has("before")) {
            throw section.key("return_times")
                    .error("a return time is of a stationary system, whose runs nothing ends; remove event.before");
        }
        boolean endless =
                !system.names().variables().isEmpty() && !root.section("system").has("horizon");
        PathEvent.Kind kind = of.equals(MEAN) ? PathEvent.Kind.MEAN : PathEvent.Kind.ANY_TIME;
        double from = from(section, endless ? Double.POSITIVE_INFINITY : system.horizon(), kind);
        Optional<Double> window = section.optional("window", Kind.POSITIVE);
        window.ifPresent(
                time -> PathEvent.requireWindow(time, from, system.simulator(), endless, section.key("window")));
        PathEvent path = new PathEvent(
                kind, levels, from, reach, before(section, system, levels), endless, returnTimes, window.orElse(0.0));
        return new EventConfig(Optional.of(levels), Optional.of(path));
    }

    private static double from(Section section, double horizon, PathEvent.Kind kind) {
        double from = section.optional("from", Kind.NOT_NEGATIVE).orElse(0.0);
        if (from > kind.latestStart(horizon)) {
            throw section.key("from")
                    .error("the time " + Numbers.exact(from) + " is " + (kind == PathEvent.Kind.MEAN ? "at or " : "")
                            + "past the horizon, "
                            + Numbers.exact(Numbers.rounded(horizon, 12))
                            + ", so nothing of the path would count; give an earlier time, or lengthen system.horizon");
        }
        return from;
    }

    private static Optional<PathEvent.Region> before(Section section, SystemConfig system, Event levels) {
        Optional<Boolean> numeric = section.optional("before", NUMERIC);
        if (!numeric.orElse(false)) {
            return numeric.map(condition -> region(section, "before", system));
        }
        double value = section.required("before", Kind.NUMBER);
        Event.Side side = levels.side();
        if (!section.has("reach") && levels.thresholds().stream().anyMatch(level -> side.reaches(value, level))) {
            String problem = "this must lie " + (side.sign() > 0 ? "below" : "above")
                    + " every threshold, on the other side of the start; for the other direction, change event.tail";
            throw section.key("before").error(problem);
        }
        return Optional.of(PathEvent.Region.shortOf(value, side));
    }

    private static PathEvent.Region region(Section section, String name, SystemConfig system) {
        String text = section.required(name, Kind.TEXT.where("a condition, such as \"x > 1\"", any -> true));
        Key key = section.key(name);
        int readable = system.opaque() ? 0 : system.simulator().dimension();
        return new PathEvent.Region(text, key.blame(() -> system.names().condition(text, readable, key)));
    }
}
