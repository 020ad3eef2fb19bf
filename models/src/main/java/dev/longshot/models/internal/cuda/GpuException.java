package dev.longshot.models.internal.cuda;

import com.sun.jna.ptr.PointerByReference;

/** A GPU cannot be used, or has failed. The message says why, and what to do. */
public final class GpuException extends IllegalStateException {
    private static final long serialVersionUID = 1;

    public GpuException(String message) {
        super(message);
    }

    /** Throws one unless a call of the driver succeeded. */
    static void check(Driver driver, int status, String what) {
        if (status != 0) {
            throw new GpuException(what + ": " + describe(driver, status));
        }
    }

    static String describe(Driver driver, int status) {
        PointerByReference text = new PointerByReference();
        return (driver.cuGetErrorString(status, text) == 0 ? text.getValue().getString(0) : "unknown error")
                + " (CUDA error " + status + ")";
    }
}
