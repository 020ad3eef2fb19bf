package dev.longshot.sampling;

import java.util.function.Supplier;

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

    /** V = c·Q at every selection. A lower tail needs a negative c. */
    static Weights<Object> fixed(double c) {
        if (!Double.isFinite(c)) {
            throw new IllegalArgumentException("c must be finite, not " + c);
        }
        return (side, pilot) -> new Tilt(new Curve(new double[] {0}, new double[] {c}));
    }

    /** V = C(t)·Q, which pulls the population along the mean path of the pilot runs that end beyond the target. */
    static Weights<Object> rarePath(double target) {
        return (side, pilot) -> {
            Histories histories = pilot.get();
            return new Tilt(RareMeanPath.of(histories, side, target).tilt(histories));
        };
    }
}
