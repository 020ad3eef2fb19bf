package dev.longshot.models.internal.nn;

import java.util.List;

/** PyTorch, as a service that is on the class path only where it was asked for. Each method throws a {@link DeviceException} that names the cause. */
public interface Library {
    Device cpu();

    /** All that this process can see, which is at least one. */
    List<Device> gpus();
}
