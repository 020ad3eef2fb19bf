/**
 * The methods that work on a run's normal draws, and so change no system: subset simulation, and importance sampling from a
 * mixture about every route to the event.
 *
 * <p>Both see the observable as a <em>height</em>: Q for an upper tail and −Q for a lower one, so that higher is rarer.
 */
@NullMarked
package dev.longshot.sampling.internal.draws;

import org.jspecify.annotations.NullMarked;
