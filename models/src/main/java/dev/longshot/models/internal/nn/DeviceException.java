package dev.longshot.models.internal.nn;

/** A device cannot be used. The message is a phrase that names the cause. */
public final class DeviceException extends IllegalStateException {
  private static final long serialVersionUID = 1;

  public DeviceException(String cause) { super(cause); }
}
