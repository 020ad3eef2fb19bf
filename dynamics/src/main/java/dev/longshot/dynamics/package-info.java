/**
 * What a simulator is, the random streams that drive one, and the built-in systems.
 *
 * <p>A {@link dev.longshot.dynamics.Simulator} draws a state, advances it to a horizon T and observes one number Q. The
 * estimators in {@code dev.longshot.sampling} ask for P(Q(T) &ge; a).
 */
@NullMarked
package dev.longshot.dynamics;

import org.jspecify.annotations.NullMarked;
