package dev.longshot.dynamics;

import dev.longshot.dynamics.internal.VectorApi;
import java.util.List;

/** The time stepping of a deterministic system. Safe to call from several threads. */
interface Kernel {
    /** Whether this JVM has the Vector API. Without it, no class that names the API may be loaded. */
    boolean VECTORS = VectorApi.present();

    /** Whether the kernels with Fourier transforms can run on it, which need a fused multiply-add too. */
    boolean FUSED_VECTORS = VECTORS && VectorApi.fused();

    void advance(List<double[]> states, int steps);
}
