package dev.longshot.pipeline.internal.support;

import java.util.Objects;
import java.util.Optional;

/** Which Longshot this is. */
public final class Version {
    private Version() {}

    /** From the jar's manifest. */
    public static String current() {
        return Objects.requireNonNullElse(Version.class.getPackage().getImplementationVersion(), "development");
    }

    /** A warning, if the Python package that started this engine is of another version. The first one did not say which it was. */
    public static Optional<String> mismatch() {
        String python = System.getProperty("longshot.package", "0.1.0");
        return Boolean.getBoolean("longshot.tied")
                        && !python.equals(current())
                        && !current().equals("development")
                ? Optional.of("this engine is Longshot " + current() + ", but the Python package is " + python
                        + "; install both from one wheel, and unset LONGSHOT")
                : Optional.empty();
    }
}
