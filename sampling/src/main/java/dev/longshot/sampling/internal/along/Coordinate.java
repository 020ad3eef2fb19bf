package dev.longshot.sampling.internal.along;

import dev.longshot.dynamics.Guide;
import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.plan.Setting;
import dev.longshot.sampling.internal.splitting.FormulaWeights;
import java.util.List;
import java.util.function.ToDoubleFunction;

/**
 * A reaction coordinate: a number that grows as a run comes nearer to the event. Only the order of its values matters.
 *
 * @param name how a report calls it
 * @param inputs what decides its values
 */
public record Coordinate(String name, Object inputs, Coordinate.Gauge gauge) {
    /** The name of the observable as a coordinate. */
    public static final String OBSERVABLE = "the observable";

    /** The name of a learned one. */
    public static final String LEARNED = "a learned coordinate";

    /** Makes the function for one replicate. */
    interface Gauge {
        Reading on(Course course, Mover mover);
    }

    /** The coordinate's values, for one thread. */
    interface Reading extends ToDoubleFunction<Run> {
        /** Sets {@link Run#coordinate} for each of some runs. */
        default void setAll(List<Run> runs) {
            runs.forEach(run -> run.coordinate = applyAsDouble(run));
        }
    }

    /** The user's formula. */
    public static Coordinate of(FormulaWeights formula) {
        return new Coordinate(
                "your formula",
                List.of("formula", formula.text()),
                (course, mover) -> run -> formula.evaluate(
                                course.time(run),
                                List.<double[]>of(run.state),
                                new double[] {run.observable},
                                Seed.of(0))[0]);
    }

    /** The score or forecast of the user's program or class. */
    public static Coordinate of(Guide guide, Setting key) {
        return new Coordinate("your own score", "own", (course, mover) -> run -> {
            double[] copy = course.simulator.copy(run.state);
            double value = guide.guide(copy, (int) run.at);
            course.simulator.release(copy);
            mover.spend(guide.guideCost((int) run.at));
            if (!Double.isFinite(value)) {
                throw key.error("the system's guide is " + value + " at time " + Numbers.brief(course.time(run))
                        + "; it must be finite for every state");
            }
            return guide.guideKind() == Guide.Kind.FORECAST ? course.sign * value : value;
        });
    }

    /**
     * The observable. While the path does not count yet, it is marked down, so that no run is preferred for being too early.
     *
     * @param distance from the observable's common values to the event
     */
    static Coordinate observable(double distance) {
        return new Coordinate(
                OBSERVABLE,
                List.of("observable", distance),
                (course, mover) -> run -> course.sign * run.observable - distance * earliness(course, run));
    }

    /** The same for the margin of the condition that is to be reached. */
    static Coordinate margin(double distance) {
        return new Coordinate(
                "the condition's margin",
                List.of("margin", distance),
                (course, mover) -> run -> run.present - distance * earliness(course, run));
    }

    /** The height, leaning towards one side. */
    static Coordinate leaning(String name, double[] slopes, double distance) {
        return new Coordinate(name, List.of("leaning", slopes, distance), (course, mover) -> run -> {
            double value = (1 + slopes[0]) * run.present - distance * earliness(course, run);
            for (int j = 1; j < slopes.length; j++) {
                value += slopes[j] * run.state[j - 1];
            }
            return value;
        });
    }

    private static double earliness(Course course, Run run) {
        return run.at < course.from ? Math.sqrt(1 - run.at / course.from) : 0;
    }
}
