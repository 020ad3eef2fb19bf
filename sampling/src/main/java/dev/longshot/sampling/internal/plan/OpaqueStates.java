package dev.longshot.sampling.internal.plan;

import dev.longshot.sampling.Cloner;

/** A simulator whose arrays are only handles on its states, so that it must perturb its own clones. */
public interface OpaqueStates {
    /** Clones that it perturbs itself, given a size whose meaning is its own. */
    Cloner<double[]> cloner(double size);
}
