package dev.longshot.sampling;

import dev.longshot.sampling.internal.math.Curve;
import java.util.Arrays;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * A recipe for a {@link Score}, which may need a pilot run to complete.
 *
 * @param <S> the state
 */
public interface Weights<S> {
    /**
     * The score for one tail.
     *
     * @param pilot runs the pilot, which is paid for only if it is asked for
     */
    Score<S> score(Event.Side side, Supplier<Histories> pilot);

    /**
     * V = c·Q at every selection. A lower tail needs a negative c.
     *
     * @param c per unit of the observable
     * @throws IllegalArgumentException if it is not finite
     */
    static Weights<Object> fixed(double c) {
        if (!Double.isFinite(c)) {
            throw new IllegalArgumentException("c must be finite, not " + c);
        }
        return (side, pilot) -> new Tilt(Curve.constant(c));
    }

    /** The same with c = (target − mean)/variance at the horizon, which centres a normal population on the target. */
    static Weights<Object> fixedAimedAt(double target) {
        return (side, pilot) -> {
            double[] tilt = towards(Curve.constant(target), pilot.get());
            return new Tilt(Curve.constant(tilt[tilt.length - 1]));
        };
    }

    /**
     * V = C(t)·Q, which pulls the population along the mean path of the pilot runs that end beyond the target.
     *
     * @param target a value of the observable; the score is refused with an IllegalArgumentException if under 5 pilot runs reach it
     */
    static Weights<Object> rarePath(double target) {
        return (side, pilot) -> {
            Histories histories = pilot.get();
            return new Tilt(new Curve(
                    histories.times(), RareMeanPath.of(histories, side, target).tilt(histories)));
        };
    }

    /**
     * The same for a target that the pilot need not reach, by {@link SelfSimilarity}, with |C| growing in time.
     *
     * @param target a value of the observable; the score is refused with an IllegalArgumentException if the pilot has under 50 runs
     */
    static Weights<Object> selfSimilar(double target) {
        return (side, pilot) -> {
            Histories histories = pilot.get();
            RareMeanPath path = SelfSimilarity.of(histories, side).pathTo(target, histories, side);
            return new Tilt(new Curve(histories.times(), path.monotoneTilt(histories)));
        };
    }

    /**
     * V = C(t)·Q, which pulls the population along a given path of Q, such as a fluctuation path known from theory.
     *
     * @param times two or more, increasing, in model time
     * @param path the observable at each
     * @throws IllegalArgumentException if they are not so
     */
    static Weights<Object> along(double[] times, double[] path) {
        if (times.length != path.length
                || times.length < 2
                || IntStream.range(1, times.length).anyMatch(t -> !(times[t] > times[t - 1]))) {
            throw new IllegalArgumentException("a path needs two or more increasing times, and one value for each");
        }
        Curve given = new Curve(times.clone(), path.clone());
        return (side, pilot) -> {
            Histories histories = pilot.get();
            double[] tilt = towards(given, histories);
            // Before its first time the path says nothing.
            Arrays.setAll(tilt, t -> histories.times()[t] < given.times()[0] ? 0 : tilt[t]);
            return new Tilt(new Curve(histories.times(), tilt));
        };
    }

    private static double[] towards(Curve path, Histories pilot) {
        return Tilt.towards(Arrays.stream(pilot.times()).map(path::at).toArray(), pilot);
    }
}
