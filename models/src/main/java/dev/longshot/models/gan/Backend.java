package dev.longshot.models.gan;

import dev.longshot.models.internal.nn.Matrices;
import dev.longshot.models.internal.nn.Operation;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;
import org.nd4j.nativeblas.NativeOpsHolder;

/** Where ND4J runs the networks. */
public final class Backend {
    private Backend() {}

    /**
     * Starts ND4J, and names its back end and device.
     *
     * @return a phrase for the user
     * @throws IllegalStateException with the cause and the mend, if it cannot be used
     */
    public static String start() {
        boolean cuda = Backend.class.getResource("/org/nd4j/linalg/jcublas/JCublasBackend.class") != null;
        // ND4J prints why a back end failed, as a stack trace, and leaves that out of its exception.
        PrintStream errors = System.err;
        ByteArrayOutputStream printed = new ByteArrayOutputStream();
        System.setErr(new PrintStream(printed, true, StandardCharsets.UTF_8));
        try {
            INDArray one = Matrices.SINGLE.ones(1, 1);
            Operation.product(one, one, 0, Matrices.SINGLE.zeros(1, 1)).run();
            if (!cuda) {
                return "ND4J's native back end on the CPU (" + System.getProperty("os.arch") + "), with OpenBLAS";
            }
            int device = Nd4j.getAffinityManager().getDeviceForCurrentThread();
            return "ND4J's CUDA back end on GPU " + device + ", "
                    + NativeOpsHolder.getInstance().getDeviceNativeOps().getDeviceName(device);
        } catch (RuntimeException | LinkageError e) {
            Throwable cause = e;
            while (cause.getCause() != null) {
                cause = cause.getCause();
            }
            throw new IllegalStateException(
                    (cuda
                                    ? "the GPU cannot be used. This build needs an NVIDIA GPU, its driver, and the libraries of CUDA 11.6 on the library path; check them with nvidia-smi, or use a build for the CPU"
                                    : "ND4J's native libraries cannot be loaded on " + System.getProperty("os.name")
                                            + " " + System.getProperty("os.arch")
                                            + "; build Longshot on this kind of machine")
                            + ". ND4J says: "
                            + (printed.toString(StandardCharsets.UTF_8) + cause.getMessage())
                                    .lines()
                                    .findFirst()
                                    .orElse(""),
                    e);
        } finally {
            System.setErr(errors);
        }
    }
}
