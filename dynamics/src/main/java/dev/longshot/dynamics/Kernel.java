package dev.longshot.dynamics;

import java.util.List;

/** The time stepping of a deterministic system. Safe to call from several threads. */
interface Kernel {
    /** Whether this JVM was started with the Vector API. Without it, no class that names the API may be loaded. */
    boolean VECTORS = ModuleLayer.boot().findModule("jdk.incubator.vector").isPresent();

    void advance(List<double[]> states, int steps);
}
