/**
 * Events along the path: first passages, transitions and means. A {@code PathRules} holds the event's rules, a {@code Propagator} takes runs
 * through it, and each {@code PathAlgorithm} weights them in its own way. What a run has done so far lies outside its state.
 */
@NullMarked
package dev.longshot.sampling.internal.along;

import org.jspecify.annotations.NullMarked;
