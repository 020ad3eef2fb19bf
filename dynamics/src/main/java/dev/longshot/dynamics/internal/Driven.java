package dev.longshot.dynamics.internal;

import java.util.Optional;

/** A simulator that can offer its runs as a function of their draws. */
public interface Driven {
    /** That function. There is none if a run has no randomness, or more than an array holds. */
    Optional<Draws> draws();
}
