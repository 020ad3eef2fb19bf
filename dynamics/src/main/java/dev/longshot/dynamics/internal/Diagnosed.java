package dev.longshot.dynamics.internal;

import java.util.Optional;

/** A simulator that can say why a run blew up. It may be asked from several threads at once. */
public interface Diagnosed {
    /**
     * Why a state is not finite, or has no finite observable. There is nothing for a sound state.
     *
     * @param state the very array that {@code start} or {@code advance} just left; a copy has lost its history
     */
    Optional<String> fault(double[] state);
}
