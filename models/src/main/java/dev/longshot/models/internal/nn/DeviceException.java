package dev.longshot.models.internal.nn;

/** A device cannot be used. The message is a phrase that names the cause. */
public final class DeviceException extends IllegalStateException {
    private static final long serialVersionUID = 1;

    private final boolean absent;

    public DeviceException(String cause) {
        this(cause, false);
    }

    private DeviceException(String cause, boolean absent) {
        super(cause);
        this.absent = absent;
    }

    /** The machine shows no GPU at all, which is a fault only if one was asked for. */
    public static DeviceException noGpu(String cause) {
        return new DeviceException(cause, true);
    }

    public boolean absent() {
        return absent;
    }
}
