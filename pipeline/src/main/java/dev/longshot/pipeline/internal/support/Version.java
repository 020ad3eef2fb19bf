package dev.longshot.pipeline.internal.support;

import java.util.Objects;

/** Which Longshot this is. */
public final class Version {
    private Version() {}

    /** From the jar's manifest. */
    public static String current() {
        return Objects.requireNonNullElse(Version.class.getPackage().getImplementationVersion(), "development");
    }
}
