package dev.longshot.sampling;

import dev.longshot.dynamics.Seed;
import java.util.List;

/**
 * How promising each particle is: the logarithm, V, of the factor by which the splitter favours it.
 *
 * @param <S> the state
 */
public interface Score<S> {
    /**
     * One finite score per state. Called from several threads; it must not change the states.
     *
     * @param observables the observable of each state
     * @param seed for a score that needs randomness
     */
    double[] evaluate(double time, List<? extends S> states, double[] observables, Seed seed);
}
