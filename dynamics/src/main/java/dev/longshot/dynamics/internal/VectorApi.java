package dev.longshot.dynamics.internal;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;

/** The incubating module that the fast kernels need. */
public final class VectorApi {
    private static final String MODULE = "jdk.incubator.vector";

    private VectorApi() {}

    public static boolean present() {
        try {
            return Class.forName(MODULE + ".Vector", false, VectorApi.class.getClassLoader()) != null;
        } catch (ClassNotFoundException absent) {
            return false;
        }
    }

    /**
     * Loads it into a JVM that was started without it, which spares the warning that {@code --add-modules} prints. That needs
     * {@code --add-exports=java.base/jdk.internal.module=ALL-UNNAMED}, and must come before any system is made.
     *
     * @return whether it is now present
     */
    public static boolean load() {
        try {
            Class.forName("jdk.internal.module.Modules")
                    .getMethod("loadModule", String.class)
                    .invoke(null, MODULE);
            return true;
        } catch (ReflectiveOperationException refused) {
            return present();
        }
    }

    /** Whether the processor has a fused multiply-add. Without one the JDK emulates it, thousands of times as slowly. */
    public static boolean fused() {
        try {
            return Boolean.parseBoolean(ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class)
                    .getVMOption("UseFMA")
                    .getValue());
        } catch (IllegalArgumentException | LinkageError anotherJvm) {
            return true;
        }
    }
}
