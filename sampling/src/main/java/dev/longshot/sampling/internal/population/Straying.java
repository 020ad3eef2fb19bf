package dev.longshot.sampling.internal.population;

import java.util.function.Predicate;

/** A cloner that Longshot chose by itself. If it throws a clone off the attractor, that is no error of the user's. */
public interface Straying<S> {
    /** Nothing of the system's own is this many times as large as all that is known of it. */
    double FAR = 100;

    /** A test of whether a state has left for good, though it may still be finite. */
    Predicate<S> astray();
}
