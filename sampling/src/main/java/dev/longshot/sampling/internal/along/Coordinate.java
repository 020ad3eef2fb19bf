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

    /** For a splitter whose replicates are too uneven. */
    static final String REMEDY = "raise the budget, or give a better reaction coordinate in estimator.weights";

    /** Makes the function for one replicate. */
    interface Gauge {
        Reading on(PathRules rules, Propagator propagator);
    }

    /** The coordinate's values, for one thread. */
    interface Reading extends ToDoubleFunction<Run> {
        /** Sets {@link Run#coordinate} for each of some runs. */
        default void setAll(List<Run> runs) {
            runs.forEach(run -> run.coordinate = applyAsDouble(run));
        }
    }

    boolean learned() {
        return name.equals(LEARNED);
    }

    /** The user's formula. */
    public static Coordinate of(FormulaWeights formula) {
        return new Coordinate("your formula", List.of("formula", formula.text()), (rules, propagator) -> run -> {
            double[] observables = {run.observable};
            return formula.evaluate(rules.time(run), List.<double[]>of(run.state), observables, Seed.of(0))[0];
        });
    }

    /** The score or forecast of the user's program or class. */
    public static Coordinate of(Guide guide, Setting key) {
        return new Coordinate("your own score", "own", (rules, propagator) -> run -> {
            if (!propagator.affords(guide.guideCost((int) run.at))) {
                return run.coordinate;
            }
            double[] copy = rules.simulator.copy(run.state);
            double value = guide.guide(copy, (int) run.at);
            rules.simulator.release(copy);
            propagator.spend(guide.guideCost((int) run.at));
            if (!Double.isFinite(value)) {
                throw key.error("the system's guide is " + value + " at time " + Numbers.brief(rules.time(run))
                        + "; it must be finite for every state");
            }
            return guide.guideKind() == Guide.Kind.FORECAST ? rules.sign * value : value;
        });
    }

    /**
     * The observable. While the path does not count yet, it is marked down, so that no run is preferred for being too early.
     *
     * @param distance from the observable's common values to the event
     */
    static Coordinate observable(double distance) {
        Gauge gauge = (rules, propagator) -> run -> rules.sign * run.observable - distance * earliness(rules, run);
        return new Coordinate(OBSERVABLE, List.of("observable", distance), gauge);
    }

    /** The same for the margin of the condition that is to be reached. */
    static Coordinate margin(double distance) {
        Gauge gauge = (rules, propagator) -> run -> run.present - distance * earliness(rules, run);
        return new Coordinate("the condition's margin", List.of("margin", distance), gauge);
    }

    /** The height, leaning towards one side. */
    static Coordinate leaning(String name, double[] slopes, double distance) {
        return new Coordinate(name, List.of("leaning", slopes, distance), (rules, propagator) -> run -> {
            double value = (1 + slopes[0]) * run.present - distance * earliness(rules, run);
            for (int j = 1; j < slopes.length; j++) {
                value += slopes[j] * run.state[j - 1];
            }
            return value;
        });
    }

    private static double earliness(PathRules rules, Run run) {
        return run.at < rules.from ? Math.sqrt(1 - run.at / rules.from) : 0;
    }
}
