package dev.longshot.dynamics.internal;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.FloatVector;

/** a × b + c, with one rounding where the processor has that instruction. Without it the JDK emulates it, thousands of times as slowly. */
public final class MultiplyAdd {
    private static final boolean FUSED = fused();

    private MultiplyAdd() {}

    public static DoubleVector fma(DoubleVector a, DoubleVector b, DoubleVector c) {
        return FUSED ? a.fma(b, c) : a.mul(b).add(c);
    }

    public static FloatVector fma(FloatVector a, FloatVector b, FloatVector c) {
        return FUSED ? a.fma(b, c) : a.mul(b).add(c);
    }

    private static boolean fused() {
        try {
            return Boolean.parseBoolean(ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class)
                    .getVMOption("UseFMA")
                    .getValue());
        } catch (IllegalArgumentException | LinkageError anotherJvm) {
            return true;
        }
    }
}
