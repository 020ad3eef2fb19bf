package dev.longshot.dynamics.internal;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.FloatVector;

/**
 * a × b + c, with one rounding where the processor has that instruction. It suits only small loops: in a large one the compiler stops inlining
 * these calls, and then keeps every vector on the heap.
 */
public final class MultiplyAdd {
    private static final boolean FUSED = VectorApi.fused();

    private MultiplyAdd() {}

    public static DoubleVector fma(DoubleVector a, DoubleVector b, DoubleVector c) {
        return FUSED ? a.fma(b, c) : a.mul(b).add(c);
    }

    public static FloatVector fma(FloatVector a, FloatVector b, FloatVector c) {
        return FUSED ? a.fma(b, c) : a.mul(b).add(c);
    }
}
