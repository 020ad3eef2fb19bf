package dev.longshot.models.internal.emulator;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.sampling.internal.emulation.Emulation;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.Setting;
import java.util.Optional;

/** Offers the library a learned emulator. */
public final class EmulatorLearner implements Emulation.Learner {
    /** The network has at most 256 units in a layer, so it could not carry a larger array through. */
    static final int MOST_VALUES = 128;

    /** A larger field would take an hour to learn. */
    private static final int MOST_POINTS = 8_192;

    @Override
    public Optional<Emulation> of(Estimation.Subject subject, Setting key) {
        ArraySimulator system = subject.simulator();
        return system.stateShape().isPresent()
                        || system.dimension() <= (system.symmetry().periodic() ? MOST_POINTS : MOST_VALUES)
                ? Optional.of(LearnedEmulation.of(
                        subject, Optional.empty(), LearnedEmulation.TailRuns.NONE, EmulatorSize.CHOSEN, key))
                : Optional.empty();
    }
}
