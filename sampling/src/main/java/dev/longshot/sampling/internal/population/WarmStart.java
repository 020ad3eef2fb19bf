package dev.longshot.sampling.internal.population;

import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.Simulator;
import java.util.List;
import java.util.function.IntFunction;

/**
 * A stationary system that skips its uneventful beginning: it starts from a stored state, and stands still until a given
 * step. Its law at the horizon is the stationary one, at a fraction of the cost.
 */
public record WarmStart<S>(Simulator<S> system, List<S> stationary, int firstStep) implements Simulator<S> {
    @Override
    public int steps() {
        return system.steps();
    }

    @Override
    public double timeStep() {
        return system.timeStep();
    }

    @Override
    public S start(Seed seed) {
        return system.copy(stationary.get(seed.random().nextInt(stationary.size())));
    }

    @Override
    public void advance(List<S> states, int from, int to, IntFunction<Seed> noise) {
        if (to > firstStep) {
            system.advance(states, Math.max(from, firstStep), to, noise);
        }
    }

    @Override
    public double observe(S state) {
        return system.observe(state);
    }

    @Override
    public S copy(S state) {
        return system.copy(state);
    }

    @Override
    public void release(S state) {
        system.release(state);
    }
}
