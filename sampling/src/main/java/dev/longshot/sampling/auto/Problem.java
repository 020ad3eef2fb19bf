package dev.longshot.sampling.auto;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.internal.along.PathEvent;
import dev.longshot.sampling.internal.math.Counts;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.plan.Setting;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;

/**
 * A question for an {@link Estimator}: an event at a system's horizon, an event along its path, or a black box with random inputs.
 * Instances are immutable.
 */
public final class Problem {
    private final Source source;
    private final Optional<Event> event;

    /** What makes the runs. */
    sealed interface Source {}

    /** @param path how the path counts, unless only the horizon does */
    record Dynamics(ArraySimulator simulator, Optional<Along> path) implements Source {}

    record Along(PathEvent.Kind kind, double from, OptionalDouble before, boolean returnTimes, double window) {}

    record Box(int count, UnaryOperator<double[]> inputs, ToDoubleFunction<double[]> output) implements Source {}

    Problem(Source source, Optional<Event> event) {
        this.source = source;
        this.event = event;
    }

    /** The observable reaches each threshold at the horizon. */
    public static Problem atHorizon(ArraySimulator simulator, Event event) {
        return new Problem(new Dynamics(simulator, Optional.empty()), Optional.of(event));
    }

    /** The observable reaches each threshold at any step up to the horizon. */
    public static Problem firstPassage(ArraySimulator simulator, Event event) {
        return along(simulator, new Along(PathEvent.Kind.ANY_TIME, 0, OptionalDouble.empty(), false, 0), event);
    }

    /** The observable's mean over time reaches each threshold. */
    public static Problem mean(ArraySimulator simulator, Event event) {
        return along(simulator, new Along(PathEvent.Kind.MEAN, 0, OptionalDouble.empty(), false, 0), event);
    }

    /**
     * A black box's output reaches each threshold. Both functions are called from several threads at once.
     *
     * @param count the independent standard normal draws behind one run, from 1
     * @param inputs turns those into the black box's inputs
     * @param output is not finite where a run fails
     * @throws IllegalArgumentException if there are no draws
     */
    public static Problem blackBox(
            int count, UnaryOperator<double[]> inputs, ToDoubleFunction<double[]> output, Event event) {
        return new Problem(new Box(Counts.atLeast(1, "draws", count), inputs, output), Optional.of(event));
    }

    /**
     * The same event along the path, which counts only from a time on.
     *
     * @throws IllegalArgumentException if nothing of the path would count
     * @throws IllegalStateException if this is no event along the path
     */
    public Problem from(double time) {
        Along path = path("a time to count from");
        double horizon = simulator().steps() * simulator().timeStep();
        if (!(time >= 0 && time <= path.kind.latestStart(horizon))) {
            throw new IllegalArgumentException("the path must count from a time between 0 and the horizon, "
                    + Numbers.brief(horizon) + ", not " + time);
        }
        return along(
                simulator(),
                new Along(path.kind, time, path.before, path.returnTimes, path.window),
                event.orElseThrow());
    }

    /**
     * The same first passage of the observable's mean over the last so much time. The first whole window starts when the path begins to count.
     *
     * @throws IllegalStateException if this is no first passage
     */
    public Problem window(double time) {
        Along path = path("a window");
        if (path.kind == PathEvent.Kind.MEAN) {
            throw new IllegalStateException("a mean has no window, as it is over all the time that counts");
        }
        return along(
                simulator(), new Along(path.kind, path.from, path.before, path.returnTimes, time), event.orElseThrow());
    }

    /**
     * The same first passage, whose runs end as a miss once the observable is at a value or short of it.
     *
     * @throws IllegalStateException if this is no first passage, or has return times
     */
    public Problem before(double value) {
        Along path = path("a value that ends a run");
        if (path.kind == PathEvent.Kind.MEAN || path.returnTimes) {
            throw new IllegalStateException("only a first passage without return times can end early");
        }
        return along(
                simulator(),
                new Along(path.kind, path.from, OptionalDouble.of(value), false, path.window),
                event.orElseThrow());
    }

    /**
     * The same event along the path of a stationary system, with each threshold's {@linkplain Answer#returnTime return time}.
     *
     * @throws IllegalStateException if this is no event along the path, or its runs end early
     */
    public Problem withReturnTimes() {
        Along path = path("return times");
        if (path.before.isPresent()) {
            throw new IllegalStateException("a return time is of a stationary system, whose runs nothing ends");
        }
        return along(simulator(), new Along(path.kind, path.from, path.before, true, path.window), event.orElseThrow());
    }

    Source source() {
        return source;
    }

    Optional<Event> event() {
        return event;
    }

    /** Its rules for some thresholds, if it is along the path. */
    Optional<PathEvent> path(Event levels) {
        return ((Dynamics) source).path.map(path -> {
            Optional<Double> before = path.before.stream().boxed().findFirst();
            if (before.filter(value -> !levels.thresholds().stream()
                            .allMatch(level -> levels.side().sign() * (level - value) > 0))
                    .isPresent()) {
                throw new IllegalArgumentException(
                        "the value that ends a run, " + before.get() + ", must lie short of every threshold");
            }
            if (path.window != 0) {
                PathEvent.requireWindow(path.window, path.from, simulator(), false, Setting.named("window"));
            }
            return new PathEvent(
                    path.kind,
                    levels,
                    path.from,
                    Optional.empty(),
                    before.map(value -> PathEvent.Region.shortOf(value, levels.side())),
                    false,
                    path.returnTimes,
                    path.window);
        });
    }

    private static Problem along(ArraySimulator simulator, Along path, Event event) {
        return new Problem(new Dynamics(simulator, Optional.of(path)), Optional.of(event));
    }

    private ArraySimulator simulator() {
        return ((Dynamics) source).simulator;
    }

    private Along path(String wanted) {
        if (source instanceof Dynamics system && system.path.isPresent()) {
            return system.path.get();
        }
        throw new IllegalStateException(
                "only an event along the path has " + wanted + "; make it with firstPassage or mean");
    }
}
