package dev.longshot.sampling.internal.plan;

/** Ends a part of an {@linkplain Stages#inherited inherited} run that the release did not have. */
public final class NotInherited extends RuntimeException {
    private static final long serialVersionUID = 1;

    public NotInherited(String stage) {
        super("the release that began this run left nothing of the stage '" + stage + "'");
    }
}
