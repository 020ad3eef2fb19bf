package dev.longshot.dynamics.internal.replay;

import dev.longshot.dynamics.AdditiveNoise;
import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Model;
import dev.longshot.dynamics.internal.Draws;
import dev.longshot.dynamics.internal.Driven;
import java.util.Optional;

/** Turns a simulator into a function of its draws. */
public final class Replays {
    /** The most draws of one run: 128 MB. */
    static final int MAX_COUNT = 1 << 24;

    private Replays() {}

    /**
     * The draws of a {@link Driven} simulator, an {@link AdditiveNoise} or a {@link Model}, in that order of preference. A
     * model is probed, at the cost of eight runs, so keep the result.
     *
     * @return nothing for any other simulator; for a model that throws, or whose runs are not those of its {@code
     *     start(RandomGenerator)} and {@code step}; and where a run takes no draws, or more than 2²⁴
     */
    public static Optional<Draws> of(ArraySimulator simulator) {
        return offered(simulator).filter(draws -> draws.count() > 0 && draws.count() <= MAX_COUNT);
    }

    private static Optional<Draws> offered(ArraySimulator simulator) {
        if (simulator instanceof Driven driven) {
            return driven.draws();
        }
        if (simulator instanceof AdditiveNoise system) {
            return Optional.of(new AdditiveDraws(system));
        }
        return simulator instanceof Model model ? Probe.draws(model) : Optional.empty();
    }
}
